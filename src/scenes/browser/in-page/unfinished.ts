import type { MaskPattern } from '../../../record/privacy-config.js';
import type { InPage, InPageConfig } from './types.js';

/**
 * Finds the start of a masked value that is still being written out. Ordinary words can begin like one, so most pieces are
 * covered only while their line is growing.
 */
export function installUnfinished(inPage: InPage, config: InPageConfig): void {
  interface Piece {
    from: number;
    to: number;
    untilMs: number;
  }
  /** `fresh` is a line that appeared by itself, as the first words of a stream do. */
  type Change = 'growing' | 'fresh' | 'rendered';
  const LEAST_LENGTH = 3;
  /** Short enough for a step to wait for it, so that no held picture has a word covered by mistake. */
  const PAUSE_MS = 600;
  const masks = config.maskPatterns.map((mask) => ({
    ...mask,
    pattern: new RegExp(mask.unfinished.source, mask.unfinished.flags),
  }));
  /** For each root and field, the lines that it last held. */
  const seen = new WeakMap<Node, Map<string, Piece[]>>();
  /** Pieces that could be read, in case one turns out to have been the start of a value. */
  let exposed: string[] = [];
  let grewAtMs = -Infinity;
  let timer: number | undefined;

  /** Where the writing ends, if `line` is `before` with something put in. */
  function writtenUpTo(before: string, line: string): number | undefined {
    let same = 0;
    while (same < before.length && before[same] === line[same]) same++;
    const grew = line.length > before.length && line.endsWith(before.slice(same));
    return grew ? line.length - (before.length - same) : undefined;
  }

  /** How long to cover a piece for, in milliseconds. */
  function coverFor({ isValue }: MaskPattern, piece: string, change: Change): number {
    // Any word is the start of something to a pattern such as /\w+@\w+/.
    if (!isValue) return change === 'growing' && /\d|[^\p{L}\s'’]./u.test(piece) ? PAUSE_MS : 0;
    if (!/^([\p{L} ]{0,11}|[\d.,]{0,5})$/u.test(piece)) return Infinity;
    return change === 'rendered' ? 0 : PAUSE_MS;
  }

  function findPieces(start: string, change: Change, valuesOnly: boolean): Piece[] {
    // An app may draw a caret after what it has written.
    const written = start.replace(/[\s|_…▀-▟●•⬤]{1,4}$/, '');
    const tail = written.slice(-2000);
    return masks.flatMap((mask) => {
      const piece = mask.isValue || !valuesOnly ? mask.pattern.exec(tail)?.[0] : undefined;
      if (!piece || piece.length < LEAST_LENGTH) return [];
      const from = written.length - piece.length;
      const endsAWord = /^\p{L}{1,6}$/u.test(piece) && /\p{L}/u.test(written[from - 1] ?? '');
      const ms = endsAWord ? 0 : coverFor(mask, piece, change);
      if (ms === 0 && change !== 'rendered') exposed = [...exposed.slice(-20), piece];
      return ms > 0 ? [{ from, to: written.length, untilMs: inPage.now() + ms }] : [];
    });
  }

  /** Any change to the document has the masks applied, and the picture taken, again. */
  const lookAgain = (): void => document.appendChild(document.createComment('')).remove();

  inPage.findUnfinished = (owner, text) => {
    const now = inPage.now();
    const before = seen.get(owner) ?? new Map<string, Piece[]>();
    const lines = text.split('\n');
    const after = new Map(lines.map((line) => [line, before.get(line)]));
    const gone = [...before.keys()].filter((line) => line !== '' && !after.has(line));
    const added = [...after.keys()].filter((line) => !before.has(line));
    // A step that types knows its whole text beforehand, and has already masked the field if a pattern matches.
    const typedInto = owner instanceof Element && owner.matches(':focus');
    for (const line of added) {
      const grown = gone.length > 20 ? undefined : gone.map((old) => writtenUpTo(old, line)).find(Boolean);
      if (grown) grewAtMs = now;
      const alone = added.length <= 2 && seen.has(owner);
      const change = grown || (alone && now - grewAtMs < PAUSE_MS) ? 'growing' : alone ? 'fresh' : 'rendered';
      const pieces = findPieces(line.slice(0, grown), change, typedInto || change === 'rendered');
      after.set(line, pieces);
      if (!pieces.some(({ untilMs }) => untilMs < Infinity)) continue;
      window.clearTimeout(timer);
      timer = window.setTimeout(lookAgain, PAUSE_MS + 1);
    }
    const current = new Map<string, Piece[]>();
    for (const [line, pieces = []] of after) {
      for (const { from, to, untilMs } of pieces) if (untilMs <= now) exposed.push(line.slice(from, to));
      current.set(
        line,
        pieces.filter(({ untilMs }) => untilMs > now),
      );
    }
    seen.set(owner, current);
    let start = 0;
    return lines.flatMap((line) => {
      const offset = start;
      start += line.length + 1;
      return current.get(line)!.map(({ from, to }): [number, number] => [offset + from, offset + to]);
    });
  };

  inPage.wasExposed = (value) => {
    const found = exposed.some((piece) => value.startsWith(piece));
    exposed = exposed.filter((piece) => !value.startsWith(piece));
    return found;
  };
}
