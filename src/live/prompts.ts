import type { Dialog, FileChooser, Page } from '@playwright/test';
import type { FlowStep } from '../import/flow.js';
import { within } from '../scenes/browser/capture/within.js';
import { asLiteral } from '../util/secrets.js';
import type { InputQueue } from './input-queue.js';
import type { LiveApp } from './live-app.js';
import type { State } from './protocol.js';

/** What a headless browser would put before the person, and cannot: dialogs, the file chooser and its clipboard. */
export class Prompts {
  chooser?: FileChooser;
  /** What the app's clipboard holds, and whether the app put it there. */
  private clipboard = { text: '', isOwn: false };
  private dialog?: Dialog;
  private typed = '';
  private answered?: FlowStep['dialog'];

  constructor(
    private readonly app: LiveApp,
    private readonly queue: InputQueue,
    private readonly onChange: () => void,
  ) {
    const context = app.page.context();
    const listen = (page: Page): unknown =>
      page.on('filechooser', (chooser) => {
        this.chooser = chooser;
        onChange();
      });
    context.pages().forEach(listen);
    context.on('page', listen).on('dialog', (dialog) => {
      [this.dialog, this.typed] = [dialog, ''];
      this.readQueue();
      onChange();
    });
  }

  get state(): Pick<State, 'dialog' | 'chooser'> {
    const { dialog, chooser } = this;
    return {
      dialog: dialog && { type: dialog.type(), message: dialog.message(), text: this.typed || dialog.defaultValue() },
      chooser: chooser && { multiple: chooser.isMultiple() },
    };
  }

  /** A dialog stops the page, and the queue with it. Keys that came before the person's page showed it are its answer. */
  readQueue(): void {
    while (this.dialog) {
      const next = this.queue.takeNext(({ kind }) => kind === 'key');
      if (next?.kind !== 'key') break;
      if (/^(Enter|Escape)$/.test(next.key)) this.answer(next.key === 'Enter', this.typed || undefined);
      else if (next.key.length === 1) this.typed += next.key;
    }
    if (this.queue.has(({ kind }) => /^(finish|replay)$/.test(kind))) this.answer(false);
  }

  answer(accept: boolean, text?: string): void {
    const { dialog } = this;
    if (!dialog) return;
    const reply = text ?? dialog.defaultValue();
    this.dialog = undefined;
    if (dialog.type() !== 'alert')
      this.answered = !accept ? 'dismiss' : dialog.type() === 'prompt' ? { text: asLiteral(reply) } : 'accept';
    void (accept ? dialog.accept(reply) : dialog.dismiss()).catch(() => undefined);
    this.onChange();
  }

  /** The answer that the last step should give, once. */
  takeAnswer(): FlowStep['dialog'] {
    const { answered } = this;
    this.answered = undefined;
    return answered;
  }

  /** What the app has copied since this was last asked. */
  async takeCopied(): Promise<string | undefined> {
    const text = await within(
      300,
      this.app.page.evaluate(() => navigator.clipboard.readText()),
    );
    if (!text || text === this.clipboard.text) return undefined;
    this.clipboard = { text, isOwn: true };
    return text;
  }

  /** The text to paste, which is none for what the app copied itself: that may be more than its text. */
  toPaste(text: string): string {
    if (text && text !== this.clipboard.text) this.clipboard = { text, isOwn: false };
    return this.clipboard.isOwn ? '' : this.clipboard.text;
  }
}
