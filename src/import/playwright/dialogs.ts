import { NoEquivalent, type FlowStep } from '../flow.js';

export type Answer = NonNullable<FlowStep['dialog']>;

interface Handler {
  /** The page that it listens to; none if it listens to the whole context. */
  page?: object;
  /** The test's own function, by which it can be removed. */
  listener: unknown;
  answer: Answer;
  once: boolean;
  /** Lists the statement that added it. */
  note: (reason: string) => void;
}

export const mayOpenDialog = ({ verb }: FlowStep): boolean => /click|press|^select$|check|drag|upload/.test(verb);

/** The dialog handlers of one browser context. */
export class Dialogs {
  private handlers: Handler[] = [];
  /** A handler for one dialog, which was taken to be that of the step after it. */
  private guessed?: Handler;

  add(handler: Handler): void {
    if (this.handlers.some(({ page, once }) => !once && (page ?? handler.page) === handler.page))
      throw new NoEquivalent('An earlier handler answers every dialog first.');
    this.handlers.push(handler);
    this.guessed = undefined;
  }

  /** With no `listener`, all of that page's. */
  remove(page: object | undefined, listener?: unknown): void {
    this.handlers = this.handlers.filter((each) => each.page !== page || (listener ?? each.listener) !== each.listener);
    this.guessed = undefined;
  }

  /** How a dialog that this step opens is answered. The first handler to have been added gets to do it. */
  answerFor(step: FlowStep, page: object): Answer | undefined {
    const isLikely = mayOpenDialog(step);
    if (isLikely) {
      this.guessed?.note(
        'It answers one dialog, taken to be that of the next step. If it is a later one, move `dialog`.',
      );
      this.guessed = undefined;
    }
    const handler = this.handlers.find((each) => (each.page ?? page) === page && (isLikely || !each.once));
    if (handler?.once) {
      this.handlers = this.handlers.filter((each) => each !== handler);
      // A dialog with no handler is dismissed as well, so then it makes no difference.
      if (handler.answer !== 'dismiss' || this.handlers.length > 0) this.guessed = handler;
    }
    return step.verb === 'screenshot' ? undefined : handler?.answer;
  }

  /** Lists the handlers for one dialog that no step came after. */
  finish(): void {
    for (const { once, note } of this.handlers) if (once) note('No click or key follows that could open the dialog.');
  }
}
