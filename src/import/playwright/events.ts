import { NoEquivalent, type FlowStep } from '../flow.js';
import { copyUploads } from './actions.js';
import { mayOpenDialog, type Answer } from './dialogs.js';
import { Place } from './locators.js';
import { Tab, type Browsing, type Session } from './session.js';
import { Handle, Named, UserFunction, nodesIn, type Interpreter } from './values.js';

/** What an event hands over, such as a dialog. */
export class PageEvent extends Handle {
  answer?: Answer;

  constructor(
    readonly kind: string,
    readonly session: Session,
    readonly tab?: Tab,
    /** How long the flow was when the test began to wait for it. Not set in a handler. */
    readonly awaitedFrom?: number,
  ) {
    super();
  }
}

/** Reads a handler now, to learn how it will answer. */
function addDialogHandler(
  interpreter: Interpreter,
  browsing: Browsing,
  dialog: PageEvent,
  listener: unknown,
  once: boolean,
): void {
  const { note, refusal } = browsing;
  browsing.refusal = 'A dialog handler can only answer its dialog.';
  try {
    interpreter.call(listener, [dialog]);
  } finally {
    browsing.refusal = refusal;
  }
  const { answer, session, tab } = dialog;
  if (!answer) throw new NoEquivalent('Its answer is not known. Add `dialog` to the steps that open one.');
  session.dialogs.add({ page: tab, listener, answer, once, note });
}

/** `on`, `waitForEvent` and the like, on a page or a context. */
export function listen(
  interpreter: Interpreter,
  browsing: Browsing,
  source: Tab | Session,
  method: string,
  [event, listener]: unknown[],
): unknown {
  const [tab, session] = source instanceof Tab ? [source, source.session] : [undefined, source];
  if (method === 'waitForEvent') {
    if (event === 'popup' || event === 'page') return new Place(new Tab(session, true));
    if (event === 'dialog' || event === 'filechooser')
      return new PageEvent(event, session, tab, browsing.flow.entries.length);
  } else if (event === 'dialog') {
    if (/^(off|remove)/.test(method))
      return session.dialogs.remove(tab, method === 'removeAllListeners' ? undefined : listener);
    return addDialogHandler(interpreter, browsing, new PageEvent(event, session, tab), listener, method === 'once');
  }
  throw new NoEquivalent('A demo does not listen for this event.');
}

/** The step that set off an event for which the test was waiting. */
function findCause({ flow }: Browsing, { awaitedFrom }: PageEvent): FlowStep | undefined {
  const steps = flow.entries.slice(awaitedFrom).flatMap((entry) => ('step' in entry ? [entry.step] : []));
  return steps.findLast(mayOpenDialog);
}

/** A call on a dialog or a file chooser. */
export function respond(browsing: Browsing, event: PageEvent, method: string, [first]: unknown[]): unknown {
  const cause = event.awaitedFrom === undefined ? undefined : findCause(browsing, event);
  if (event.kind === 'filechooser' && method === 'setFiles' && cause?.verb === 'click') {
    const file = copyUploads(browsing, first);
    return void Object.assign(cause, { verb: 'upload', file, position: undefined, modifiers: undefined });
  }
  if (event.kind !== 'dialog' || !/^(accept|dismiss)$/.test(method))
    throw new NoEquivalent(`There is no step for \`${method}\`.`);
  const answer = method === 'dismiss' ? method : typeof first === 'string' ? { text: first } : 'accept';
  event.answer ??= answer;
  if (cause) cause.dialog = answer;
  else if (event.awaitedFrom !== undefined)
    event.session.dialogs.add({ page: event.tab, listener: event, answer, once: true, note: browsing.note });
  return new Named('answered');
}

/** Whether a function for `page.evaluate` does nothing but put text on the clipboard. */
export function onlyCopies(interpreter: Interpreter, script: unknown): boolean {
  if (!(script instanceof UserFunction)) return false;
  const effects = [...nodesIn(script.node.body)].filter(({ type }) => /(Call|Assignment)Expression$/.test(type));
  return (
    effects.length === 1 && interpreter.sources.sourceText(effects[0]!).startsWith('navigator.clipboard.writeText(')
  );
}
