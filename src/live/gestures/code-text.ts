import type { Caret } from '../../scenes/browser/in-page/caret.js';

/**
 * What typing has added to a code editor, with the brackets and indents that the editor added itself. `write` undoes
 * those, so its text has to hold them. Such an editor shows only the caret's line, so this follows it line by line.
 */
export class CodeText {
  /** The finished lines, and those that a line break pushed below the caret. */
  private above = '';
  private below = '';
  /** What the caret's line held already, on each side. */
  private head: string;
  private rest: string;

  constructor(private caret: Caret) {
    [this.head, this.rest] = [caret.before, caret.after];
  }

  private get typed(): string {
    const { before } = this.caret;
    return before.startsWith(this.head)
      ? before.slice(this.head.length)
      : before.trimStart().slice(this.head.trimStart().length);
  }

  /** What the editor put after the caret, such as a closing bracket. */
  private get closing(): string {
    const { after } = this.caret;
    return after.endsWith(this.rest) ? after.slice(0, after.length - this.rest.length) : '';
  }

  get text(): string {
    return this.above + this.typed + this.closing + this.below;
  }

  /** Whether a key that types nothing stays within this text. */
  takes(keys: string): boolean {
    if (/^(Backspace|ArrowLeft)$/.test(keys)) return this.typed !== '';
    if (/^(ArrowRight|Delete)$/.test(keys)) return this.closing !== '';
    if (keys === 'End') return this.rest === '' && this.text !== '';
    return /^(Enter|Tab)$/.test(keys) || (this.caret.suggesting && /^(Escape|ArrowUp|ArrowDown)$/.test(keys));
  }

  update(now: Caret, keys: string): void {
    const was = this.caret;
    // Enter may have picked a completion instead.
    if (keys === 'Enter' && now.before.trim() === '') {
      this.above += `${this.typed}\n`;
      this.head = '';
      if (now.after.trim() !== was.after.trim()) {
        this.below = `\n${/^\s*/.exec(was.before)![0]}${this.closing}${this.below}`;
        this.rest = '';
      } else this.rest = this.closing ? this.rest : now.after;
    }
    this.caret = now;
  }

  /** The keys that take the caret from the end of the text back to where it is. */
  get keysBack(): string[] {
    const lines = this.below.split('\n').length - 1;
    const up = lines > 0 ? [...Array<string>(lines).fill('ArrowUp'), 'End'] : [];
    return [...up, ...Array<string>(this.closing.length).fill('ArrowLeft')];
  }
}
