import { InputError, type Location } from '../util/errors.js';
import type { Warning } from '../util/reporter.js';
import { doubtDirection, isButtonName } from './directions.js';
import { lineEnds, plainText, tidySpaces } from './markdown.js';
import { BULLET, withoutEditingMarks } from './pasted-text.js';
import { SILENCE, pauseLength, readTag, type Tag } from './tags.js';
import type { Silence, Speech } from './types.js';

/** Stand-ins that carry tags and paragraph ends through the Markdown parser. */
const TAG = '\uE011';
const PARAGRAPH = '\uE012';

const CODE = /`[^`\n]{1,300}`/;
const BRACKETS = /(?:\\?\[|［)([^[\]［］]{1,300}?)(?:\\?\]|］)(\([^\s()]{0,2000}(?: "[^"\n]{0,200}")?\))?/;
const SSML_BREAK = /<break\s+time=["'“”]?([^"'“”/>]{1,20})["'“”]?\s*\/?>/;
const TOKENS = new RegExp([CODE, BRACKETS, SILENCE, SSML_BREAK].map(({ source }) => source).join('|'), 'giu');
const KEYWORD = /^\s*(?:(?:pause|silence)\b|(?:at|voice|speaker)\s*[:：=])/i;

/** What carries from one `<narration>` to the next within a scene. */
export interface SpeechContext {
  voice?: string;
  /** `[at: …]` tags still waiting for a word. */
  marks: { phrase: string; line: number }[];
}

function withoutBlockMarks(text: string): string {
  const [first, ...rest] = text.split('\n');
  const lines = rest.map((line) => {
    const unquoted = line.replace(/^\s*(?:>\s?)*/, '');
    if (/^(?:[-*_]\s*){3,}$|^$/.test(unquoted)) return PARAGRAPH;
    return unquoted.replace(BULLET, `${PARAGRAPH} `).replace(/^(?:\d{1,2}\\?[.)]|#{1,6})\s+/, `${PARAGRAPH} `);
  });
  // Beside the opening tag, "1." is a list's number only if a second item follows.
  const numbered = /^\s*2\\?[.)]\s/m.test(text) ? first!.replace(/^\s*1\\?[.)]\s/, '') : first!;
  return [numbered.replace(BULLET, ''), ...lines].join('\n').replace(/[\uF000-\uF0FF]/g, ' ');
}

/** Swaps each tag for a stand-in, and returns the tags in order. */
function liftTags(text: string, start: Required<Location>, warnings: Warning[]): { source: string; tags: Tag[] } {
  const tags: Tag[] = [];
  let { line } = start;
  let counted = 0;
  const lift = (all: string, inner?: string, link?: string, silence?: string, ssml?: string, offset = 0): string => {
    line += lineEnds(text.slice(counted, offset)).length;
    counted = offset;
    const at = { file: start.file, line };
    if (inner !== undefined) {
      const asked = KEYWORD.test(inner) || /\d.* (pause|silence)$/i.test(inner);
      const before = text.slice(Math.max(0, offset - 60), offset);
      if (!link && /^[1-9]\d?$/.test(inner) && !all.startsWith('\\')) {
        const fix = `Remove it if it marks a footnote, or write \\[${inner}\\] to keep it.`;
        warnings.push({ cause: `[${inner}] is spoken as a number.`, fix, at });
      }
      // Links, `items[0]` and escaped brackets are text.
      if (link || !(asked || (/^\s*\p{L}/u.test(inner) && !all.startsWith('\\')))) return all;
      const written = inner.replaceAll(PARAGRAPH, '');
      const tag = readTag(written, at);
      const doubt = tag.kind === 'direction' && doubtDirection(tidySpaces(written), before);
      if (doubt) warnings.push({ ...doubt, at });
      if (doubt && isButtonName(written, before)) return inner;
      tags.push(tag);
    } else if (ssml !== undefined || (silence !== undefined && /\d|^[*_]/.test(all))) {
      tags.push({ kind: 'pause', ms: pauseLength(ssml ?? silence!, at) });
    } else return all;
    return TAG + lineEnds(all);
  };
  const source = text.replace(TOKENS, lift);
  const open = source.search(/(?<!`)\[ ?(?:pause|silence|at|voice) ?:/i);
  if (open >= 0) {
    throw new InputError('This tag is never closed.', {
      at: { file: start.file, line: start.line + lineEnds(source.slice(0, open)).length },
      fix: 'Add the closing ].',
    });
  }
  return { source, tags };
}

/** Turns the inside of one `<narration>` into speech and silences. A tag holds until the next of its kind. */
export function parseSpeech(
  text: string,
  start: Required<Location>,
  context: SpeechContext,
  warnings: Warning[] = [],
): (Speech | Silence)[] {
  const cleaned = text.replace(/[\uE010-\uE012]/g, '').replace(/<br ?\/?>/gi, ' ');
  const { source, tags } = liftTags(withoutBlockMarks(withoutEditingMarks(cleaned)), start, warnings);
  const parts: (Speech | Silence)[] = [];
  let { line } = start;
  let { voice } = context;
  let directions: string[] = [];
  let directionsUsed = false;
  let continues: Speech['continues'];
  let nextTag = 0;

  for (const piece of plainText(source).split(/([\uE011\uE012])/)) {
    const tag = piece === TAG ? tags[nextTag++] : undefined;
    if (tag?.kind === 'pause') parts.push({ kind: 'silence', ms: tag.ms, line });
    if (tag?.kind === 'at') context.marks.push({ phrase: tag.value, line });
    if (tag?.kind === 'voice') voice = tag.value;
    if (tag?.kind === 'direction') {
      directions = [...(directionsUsed ? [] : directions.slice(-7)), tag.value];
      directionsUsed = false;
    }
    if (piece === PARAGRAPH || tag?.kind === 'pause' || tag?.kind === 'voice') continues = undefined;
    if (piece === TAG || piece === PARAGRAPH) continue;

    const spoken = tidySpaces(piece);
    if (continues && /^\s/.test(piece)) continues = 'spaced';
    if (spoken) {
      const marks = /[\p{L}\p{N}]/u.test(spoken) ? context.marks.splice(0).map(({ phrase }) => phrase) : [];
      parts.push({
        kind: 'speech',
        text: spoken,
        directions,
        line: line + lineEnds(/^\s*/.exec(piece)![0]).length,
        ...(voice && { voice }),
        ...(marks.length > 0 && { marks }),
        ...(continues && { continues }),
      });
      directionsUsed = true;
      continues = /\s/.test(piece.at(-1)!) ? 'spaced' : 'joined';
    }
    line += lineEnds(piece).length;
  }
  return parts;
}
