/** A URL without its user name, password and query, any of which can be a secret. */
export function publicUrl(url: string): string {
  return url.replace(/[?#][^]*/, '').replace(/\/\/[^/]*@/, '//');
}
