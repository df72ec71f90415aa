/** A URL without its user name, password and parameters, any of which can be a secret. */
export function publicUrl(url: string): string {
  return url
    .replace(/\/\/([^/?#]*|[^/?#@]*:(?!\d+\/)[^@]*)@/, '//')
    .replace(/([?#]|;\w+=)[^]*/, '');
}
