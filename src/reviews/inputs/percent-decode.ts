/** Unlike decodeURIComponent, this leaves alone a % that starts no valid escape, as in "100%". */
export function percentDecode(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}
