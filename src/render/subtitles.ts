import { oneLine } from '../util/text.js';
import { escapeMarkup } from '../util/markup.js';

export interface Subtitle {
  startMs: number;
  endMs: number;
  lines: string[];
}

export interface Chapter {
  title: string;
  startMs: number;
  endMs: number;
}

/** SubRip has no escapes, so an invisible word joiner breaks up whatever a player would take for markup. */
function escapeSubRip(text: string): string {
  return text.replace(/<(?=\s*[/!a-z])|--(?=>)|\{(?=\\|\w:)|\\(?=[Nnh])|&(?=#?\w+;)/gi, '$&\u2060');
}

function blocks(cues: Subtitle[], decimal: string, escape: (text: string) => string): string[] {
  const clock = (ms: number): string => new Date(Math.round(ms)).toISOString().slice(11, 23).replace('.', decimal);
  return cues.map(({ startMs, endMs, lines }) => {
    const text = lines.map(oneLine).filter(Boolean).map(escape);
    return `${clock(startMs)} --> ${clock(endMs)}\n${text.join('\n')}\n`;
  });
}

export function toSrt(cues: Subtitle[]): string {
  return blocks(cues, ',', escapeSubRip)
    .map((block, index) => `${index + 1}\n${block}\n`)
    .join('');
}

export function toVtt(cues: Subtitle[]): string {
  return ['WEBVTT\n', ...blocks(cues, '.', escapeMarkup)].join('\n');
}

/** A title and chapters in ffmpeg's metadata format. */
export function toFfmetadata(title: string, chapters: Chapter[]): string {
  // ffmpeg takes a line that ends in a backslash, even an escaped one, to carry on.
  const titled = (text: string): string =>
    `title=${oneLine(text)
      .replace(/\\$/, '\\ ')
      .replace(/[=;#\\]/g, '\\$&')}\n`;
  const sections = chapters.map(
    (chapter) =>
      `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${Math.round(chapter.startMs)}\nEND=${Math.round(chapter.endMs)}\n${titled(chapter.title)}`,
  );
  return `;FFMETADATA1\n${titled(title)}${sections.join('')}`;
}
