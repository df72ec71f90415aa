import type { Document } from '../document.js';
export function renderPage(document: Document): string {
  return document.title;
}
