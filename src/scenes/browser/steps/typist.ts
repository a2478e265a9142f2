import type { Keyboard } from '@playwright/test';
import { KEY_MS } from '../../../take/quality.js';
import { offerText, readCaret, type Caret } from '../in-page/caret.js';
import type { StepContext } from './context.js';
import { expectAfterBreak, expectAfterKey, letters, LONG_LINE, showsText, type Sides } from './expected-text.js';

/** An editor may answer a correction with more of its own. */
const CORRECTIONS = 4;
const LATE_TEXT_MS = 1000;

const graphemes = (text: string): string[] => Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
export const wholeText = ({ before, selected, after }: Caret): string => before + selected + after;
const isSame = (a: Caret, b: Caret): boolean => a.before === b.before && wholeText(a) === wholeText(b);

export async function findCaret({ capture }: StepContext): Promise<Caret | undefined> {
  if (capture.tabs.inTransit) return undefined;
  return (await capture.tabs.active.inFrames((frame) => frame.evaluate(readCaret)))[0];
}

/** Films the time from one key to the next. True if the page's script did something in it. */
export async function filmKey({ capture }: StepContext): Promise<boolean> {
  const strides = Math.max(1, Math.round(KEY_MS / capture.frameMs));
  let scripted = false;
  for (let i = 0; i < strides; i++)
    if ((await capture.tick({ ms: KEY_MS / strides, force: i === 0 })).scripted) scripted = true;
  return scripted;
}

/** Text that was typed and is not in the field. */
export interface Lost {
  typed: string;
  /** Undefined when no field has the focus any more. */
  shown?: string;
}

/**
 * Types at the caret, a key at a time, and reads the field after each. What an editor adds by itself, such as a closing
 * bracket or an indent, is taken out before the next frame.
 */
export class Typist {
  /** Some field could be read while typing. */
  readBack = false;
  /** The page's script did something while typing. */
  reacted = false;
  private caret?: Caret;
  /** What has been typed since `start`, and has yet to be checked. */
  private pending = '';
  private start?: Caret;
  private changed = false;

  constructor(private readonly context: StepContext) {}

  private get keyboard(): Keyboard {
    return this.context.capture.tabs.active.page.keyboard;
  }

  async type(text: string): Promise<Lost | undefined> {
    // A line break and its indent go in as one.
    const units = text
      .replace(/\r\n?/g, '\n')
      .split(/(\n[ \t]*)/)
      .flatMap((part) => (part.startsWith('\n') ? [part] : graphemes(part)));
    this.restart(await this.read());
    // Editors put a bracket or a quote around a selection, and not in its place.
    if (this.caret?.selected && this.caret.kind !== 'line' && !letters(units[0] ?? '')) {
      await this.keyboard.press('Backspace');
      this.restart(await this.read());
    }
    for (const [i, unit] of units.entries()) {
      const last = i === units.length - 1;
      const lost = unit.startsWith('\n') ? await this.check() : undefined;
      if (lost) return lost;
      await (unit.startsWith('\n') ? this.breakLine(unit.slice(1), last) : this.press(unit, last));
    }
    return this.check();
  }

  private async read(): Promise<Caret | undefined> {
    this.caret = await findCaret(this.context);
    this.readBack ||= this.caret !== undefined;
    return this.caret;
  }

  private restart(start: Caret | undefined): void {
    [this.start, this.pending, this.changed] = [start, '', false];
  }

  private async film(): Promise<void> {
    if (await filmKey(this.context)) this.reacted = true;
  }

  private async press(key: string, last: boolean): Promise<void> {
    const was = this.caret;
    // An emoji of several code points must arrive whole.
    await this.context.input.send(() => (key.length > 1 ? this.keyboard.insertText(key) : this.keyboard.type(key)));
    const correct = async (): Promise<void> => {
      if (was) await this.correct(was, (now) => expectAfterKey(was, key, now));
      else await this.read();
    };
    if (was?.kind === 'code' || !letters(key)) await correct();
    await this.film();
    await correct();

    const now = this.caret;
    const arrived = was !== undefined && this.holds(was);
    this.changed ||= !was || !now || !isSame(was, now);
    // The key opened a field, as in a grid's cell.
    if (!was && now) this.start = { ...now, kind: 'line', before: '', after: '' };
    // The app may take what was typed: a comma makes a tag, and a code's digit moves on to the next box or is sent.
    const emptied = was && now && wholeText(now).length < wholeText(was).length - was.selected.length;
    const movedOn = was && now && now.id !== was.id;
    if (arrived && (movedOn || ((emptied || !now) && (last || !letters(key))))) this.restart(now);
    else this.pending += key;
  }

  private async breakLine(indent: string, last: boolean): Promise<void> {
    const was = this.caret;
    // In code, Enter indents, and may pick a completion. At the very end it may be meant to run the code.
    if (was?.kind === 'code' && (!last || was.suggesting || was.after !== '')) await this.insert(`\n${indent}`, was);
    else {
      await this.context.input.send(() => this.keyboard.press('Enter'));
      if (indent) await this.keyboard.insertText(indent);
    }
    const correct = async (): Promise<unknown> =>
      was ? this.correct(was, (now) => expectAfterBreak(was, indent, now)) : this.read();
    await correct();
    await this.film();
    await correct();
    this.restart(this.caret);
  }

  /** Enters text without the keys to which an editor would react. */
  private async insert(text: string, { kind }: Caret): Promise<void> {
    const tab = this.context.capture.tabs.active;
    const taken = kind === 'code' && (await tab.inFrames((frame) => frame.evaluate(offerText, text))).includes(true);
    if (!taken) await this.keyboard.insertText(text);
  }

  private async repeat(key: string, over: string): Promise<void> {
    for (let left = graphemes(over).length; left > 0; left--) await this.keyboard.press(key);
  }

  /** Edits the text on each side of the caret until it is what `expect` says. */
  private async correct(was: Caret, expect: (now: Caret) => Sides): Promise<void> {
    for (let round = 0; ; round++) {
      const now = await this.read();
      if (!now || now.id !== was.id || now.selected || isSame(was, now) || round === CORRECTIONS) return;
      const { before, after } = expect(now);
      if (now.after !== after && now.after.endsWith(after)) {
        await this.repeat('Shift+ArrowRight', now.after.slice(0, now.after.length - after.length));
        await this.keyboard.press('Delete');
      } else if (now.after !== after && after.endsWith(now.after)) {
        const typedOver = after.slice(0, after.length - now.after.length);
        await this.insert(typedOver, now);
        await this.repeat('ArrowLeft', typedOver);
      } else if (now.before !== before) {
        let same = 0;
        while (same < before.length && now.before[same] === before[same]) same++;
        await this.repeat('Shift+ArrowLeft', now.before.slice(same));
        await (same < before.length ? this.insert(before.slice(same), now) : this.keyboard.press('Backspace'));
      } else return;
    }
  }

  /** What the field has gained since `start`. */
  private added(now: Caret): string {
    const { before = '', after = '' } = this.start ?? {};
    const text = wholeText(now);
    const rest = text.startsWith(before) ? text.slice(before.length) : text;
    return rest.endsWith(after) ? rest.slice(0, rest.length - after.length) : rest;
  }

  private holds(now: Caret): boolean {
    const { start, pending } = this;
    // Code is never reformatted, so anything but the very text is wrong.
    if (start?.kind === 'code' && wholeText(now).length < LONG_LINE) return this.added(now).trim() === pending.trim();
    return pending.trim() === '' || (this.changed && showsText(this.added(now), pending));
  }

  private async check(): Promise<Lost | undefined> {
    if (!this.start || this.pending.trim() === '' || (this.caret && this.holds(this.caret))) return undefined;
    const arrives = async (): Promise<boolean> => {
      const now = await this.read();
      this.changed ||= now !== undefined && !isSame(now, this.start!);
      return now !== undefined && this.holds(now);
    };
    if (await this.context.settling.waitFor(arrives, LATE_TEXT_MS)) return undefined;
    return { typed: this.pending, shown: this.caret && this.added(this.caret) };
  }
}
