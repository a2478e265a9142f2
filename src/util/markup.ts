import { oneLine } from './text.js';

/** For HTML text and WebVTT, which share these entities. */
export function escapeMarkup(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

export function escapeAttribute(text: string): string {
  return escapeMarkup(text).replaceAll('"', '&quot;');
}

export function escapeMarkdown(text: string): string {
  return oneLine(text)
    .replace(/[\\`*_[\]<>#|~$]|&(?=#?\w+;)/g, '\\$&')
    .replace(/^(\d*)([-+=]|(?<=\d)[.)](?= |$))/, '$1\\$2');
}

/** A relative path or file name as part of a URL, safe inside Markdown's round brackets too. */
export function urlPath(path: string): string {
  const encode = (part: string): string => encodeURIComponent(part).replaceAll('(', '%28').replaceAll(')', '%29');
  return path.split('/').map(encode).join('/');
}
