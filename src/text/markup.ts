import { decodeHTMLStrict } from 'entities/decode';

const HAS_MARKUP = /[<&\\]|\[\[/;
const VIDEO = /\[\[VIDEOID:[^\]]{0,80}\]\]/g;
const PRODUCT_LINK = /\[\[ASIN:\w{1,20} ?([^\]]{0,500})\]\]/g;
const LINE_BREAK = /<(?:br|\/p|\/div|\/li)\s{0,3}\/?>/gi;
// Only known tags, so that "x < 3 and y > 2" survives.
const TAG =
  /<\/?(?:a|b|i|u|p|em|strong|span|div|ul|ol|li|img|input|font|h[1-6])(?:\s[^<>]{0,500})?\/?>/gi;
const ESCAPED_QUOTE = /\\{1,4}"/g;

/** Removes what the sites and their exports put into a review's text. */
export function cleanMarkup(text: string): string {
  if (!HAS_MARKUP.test(text)) return text;
  let clean = text;
  if (clean.includes('[[')) clean = clean.replace(VIDEO, '').replace(PRODUCT_LINK, '$1');
  if (clean.includes('<')) clean = clean.replace(LINE_BREAK, '\n').replace(TAG, '');
  if (clean.includes('\\')) clean = clean.replace(ESCAPED_QUOTE, '"');
  return clean.includes('&') ? decodeHTMLStrict(clean) : clean;
}
