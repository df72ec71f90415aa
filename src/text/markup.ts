import { decodeHTMLStrict } from 'entities/decode';

/** What the sites and their exports put into a review's text. `mark` is a cheap test for each. */
export const MARKUP = [
  { mark: '[[', pattern: /\[\[VIDEOID:[^\]]{0,80}\]\]/g, by: '' },
  { mark: '[[', pattern: /\[\[ASIN:\w{1,20} ?([^\]]{0,500})\]\]/g, by: '$1' },
  { mark: '<', pattern: /<(?:br|\/p|\/div|\/li)\s{0,3}\/?>/gi, by: '\n' },
  // Only known tags, so that "x < 3 and y > 2" survives.
  {
    mark: '<',
    pattern:
      /<\/?(?:a|b|i|u|p|em|strong|span|div|ul|ol|li|img|input|font|h[1-6])(?:\s[\w-]{1,20}=[^<>]{0,500})?\s?\/?>/gi,
    by: '',
  },
  { mark: '\\', pattern: /\\{1,4}"/g, by: '"' },
];

/** For SQL, which has no decoder. The ampersand is last, so that nothing is decoded twice. */
export const COMMON_ENTITIES = Object.fromEntries(
  '#34 quot #39 apos lt gt #60 #62 nbsp eacute #8211 #8212 #8216 #8217 #8220 #8221 #8230 #38 amp'
    .split(' ')
    .map((name) => [`&${name};`, decodeHTMLStrict(`&${name};`)]),
);

export function cleanMarkup(text: string): string {
  let clean = text;
  for (const { mark, pattern, by } of MARKUP)
    if (clean.includes(mark)) clean = clean.replace(pattern, by);
  return clean.includes('&') ? decodeHTMLStrict(clean) : clean;
}
