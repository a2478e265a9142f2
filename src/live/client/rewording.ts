import { el, problemParts } from '../../preview/client/dom.js';
import type { Reply } from '../../preview/protocol.js';
import type { Edit } from '../protocol.js';

/** A line being reworded in place. It outlives each redrawing of the list. */
export class Rewording {
  readonly form: HTMLFormElement;
  readonly input: HTMLTextAreaElement;
  private readonly refusal = el('div', { className: 'refusal', role: 'alert' });
  private isSent = false;

  constructor(
    readonly place: { sceneId: string; line: number },
    from: string,
    private readonly edit: (edit: Edit) => void,
    private readonly close: () => void,
  ) {
    this.input = el('textarea', {
      defaultValue: from.replaceAll('\n', ' '),
      rows: 4,
      dir: 'auto',
      ariaLabel: 'The words to speak',
    });
    this.form = el(
      'form',
      { className: 'editor' },
      this.input,
      this.refusal,
      el('small', {}, 'Steps stay with their words.'),
      el('button', { type: 'button', className: 'button', onclick: close }, 'Cancel'),
      el('button', { className: 'button primary' }, 'Save'),
    );
    this.form.onsubmit = (event) => {
      event.preventDefault();
      this.save();
    };
    this.input.onkeydown = (event) => {
      if (event.key === 'Escape') close();
      if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      this.save();
    };
  }

  get isChanged(): boolean {
    return this.input.value !== this.input.defaultValue;
  }

  save(): void {
    if (!this.isChanged) return this.close();
    this.isSent = true;
    this.edit({ kind: 'reword', ...this.place, text: this.input.value });
  }

  /** True if the reply was to this. A refusal is shown beside the words, which stay. */
  hear(reply: Reply): boolean {
    if (!this.isSent) return false;
    this.isSent = false;
    if (reply.ok) this.close();
    else this.refusal.replaceChildren(...problemParts(reply));
    return true;
  }
}
