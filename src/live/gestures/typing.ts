import type { FlowStep } from '../../import/flow.js';
import { inspectFocus, type Caret } from '../../scenes/browser/in-page/caret.js';
import { wholeText } from '../../scenes/browser/steps/typist.js';
import { isKind } from '../../take/verbs.js';
import { asLiteral } from '../../util/secrets.js';
import type { Entry } from '../journal.js';
import { findFocusedSpot, isSameSpot, readValue, type Spot } from '../spots.js';
import { nameSpot, type Named } from '../targets.js';
import { LONG_TEXT, findCaret } from './caret-steps.js';
import { CodeText } from './code-text.js';
import { addLeadIn, type GestureContext } from './context.js';

/** Keys that a text field keeps to itself. */
const EDITING =
  /^(\w+\+)*(Backspace|Delete|ArrowLeft|ArrowRight|Home|End)$|^(Control|ControlOrMeta|Meta)\+(Shift\+)?[axyz]$/i;
const LINE_KEYS = /^(Shift\+)?(ArrowUp|ArrowDown|Enter)$/;
/** Keys that set a list, a slider or a date. */
const SETTING = /^(Shift\+)?(Arrow\w+|Page\w+|Home|End|Backspace|Delete)$/;

/** A stretch of input into one element, which becomes one step. */
interface Run {
  spot: Spot;
  named?: Named;
  /** A field is followed by its value. An editor or a canvas has none to read, and is followed by its keys. */
  by: 'value' | 'keys';
  /** The value when the run began, and now. Followed by keys, it begins empty. */
  first: string;
  text: string;
  caret?: Caret;
  code?: CodeText;
  /** The caret was there already, and no click or Tab has just brought it. */
  wasFocused: boolean;
  entry?: Entry;
}

/** A key, some text or a paste, and how to pass it on. */
export interface Keystroke {
  keys?: string;
  text?: string;
  isPaste?: boolean;
  send: () => Promise<void>;
}

/** Merges keys, and whatever else sets a field, into one step for each field. */
export class Typing {
  private run?: Run;

  constructor(private readonly context: GestureContext) {}

  end(): void {
    if (this.run?.entry) this.context.secrets.hide();
    this.run = undefined;
  }

  /** Goes on with the run if it is in this element and nothing but a wait has come since; or else starts one. */
  async follow(spot: Spot, named?: Named): Promise<Run> {
    const { context, run } = this;
    const { steps, results, leadIn } = context;
    const last = steps.before.findLast((entry) => !leadIn.includes(entry) && entry !== results.entry);
    const goesOn = run && (!run.entry || run.entry === last) && (run.by === 'value' || leadIn.length === 0);
    if (goesOn && run.entry && (await isSameSpot(run.spot, spot))) return run;
    if (goesOn && run.spot === spot && run.by === 'value') return run;
    this.end();
    const { kind } = spot.facts;
    const caret = /line|rich|code/.test(kind) ? await findCaret(spot) : undefined;
    const value = /line|date|select|slider/.test(kind) ? await readValue(spot) : undefined;
    const byKeys = value === undefined || (kind === 'lines' && (!caret || value.length > LONG_TEXT));
    const first = byKeys ? '' : value;
    const code = caret?.kind === 'code' ? new CodeText(caret) : undefined;
    const wasFocused = !leadIn.some(
      ({ recorded }) => recorded!.verb !== 'press' || /Tab/.test(String(recorded!.subject)),
    );
    // Named before it changes, since that is how the step will find it.
    named ??= !byKeys || kind === 'rich' ? await nameSpot(context.app, spot) : undefined;
    return (this.run = { spot, named, by: byKeys ? 'keys' : 'value', first, text: first, caret, code, wasFocused });
  }

  private toStep(run: Run, isPaste: boolean): FlowStep {
    const { app, secrets, leadIn } = this.context;
    const { spot, named, text, first, caret, entry } = run;
    const { target, name } = named ?? {};
    const { kind, secret } = spot.facts;
    const earlier = entry?.recorded?.text ?? String(entry?.recorded?.subject);
    const concealed = (typed: string): string => secrets.conceal(typed, secret, app.context.capture.privacy, earlier);
    if (kind === 'select') return { verb: 'select', target, name, option: asLiteral(text) };
    if (kind === 'slider') return { verb: 'slide', target, name, value: Number(text) };
    if (run.by === 'keys') {
      const replacesAll = kind === 'rich' && caret && (caret.before + caret.after).trim() === '' && !run.wasFocused;
      return replacesAll
        ? { verb: 'type', target, name, text: concealed(text) }
        : { verb: 'write', subject: concealed(text) };
    }
    // Where the app put the caret, as in a cell or on a canvas, a click might take it away again.
    const kept = caret && caret.after === '' && text.startsWith(caret.before) ? caret.before : undefined;
    const stays = run.wasFocused && !secret && (entry ? entry.recorded!.verb === 'write' : leadIn.length === 0);
    if (stays && kept !== undefined && text !== kept && (!name || first !== '') && !isPaste)
      return { verb: 'write', subject: concealed(text.slice(kept.length)) };
    return {
      verb: isPaste && first === '' && !entry && !secret ? 'paste' : 'type',
      target,
      name,
      text: concealed(text),
    };
  }

  /** Puts the run's step in the list, in place of those that it makes needless. */
  private commit(run: Run, isPaste = false): void {
    const { context } = this;
    const { steps, results } = context;
    if (run.entry && results.entry) steps.drop([results.entry]);
    const isUndone = run.text === run.first && (run.by === 'keys' || run.spot.facts.kind !== 'line');
    if (isUndone) {
      steps.drop(run.entry ? [run.entry] : []);
      run.entry = undefined;
      return;
    }
    const step = this.toStep(run, isPaste);
    if (step.verb !== 'write') steps.drop(context.leadIn);
    context.leadIn = [];
    if (run.entry) steps.replace(run.entry, step);
    else run.entry = steps.add(step);
  }

  /** Reads a field again after something that may have set it. True if that did. */
  async refresh(): Promise<boolean> {
    const { run } = this;
    if (run?.by !== 'value') return false;
    await this.context.app.nextFrame();
    return this.take(run, await readValue(run.spot));
  }

  private take(run: Run, value: string | undefined, isPaste = false): boolean {
    if (value === undefined || value === run.text) return false;
    run.text = value;
    this.commit(run, isPaste);
    return true;
  }

  async strike(stroke: Keystroke): Promise<void> {
    const { app } = this.context;
    const { keys, text } = stroke;
    const was = this.run;
    const spot = await findFocusedSpot(app.page.mainFrame(), was?.spot);
    // A first key may open the field that takes the rest, as in a grid.
    const opened = was?.entry && was.entry === this.context.steps.last && was.by === 'keys' && !was.caret;
    const isEdit = text !== undefined || EDITING.test(keys!) || SETTING.test(keys!) || /^(Enter|Tab)$/.test(keys!);
    const isSameField = opened || (await isSameSpot(was?.spot, spot));
    const run = opened ? was : isEdit || isSameField ? await this.follow(spot) : undefined;
    if (run && (await (run.by === 'value' ? this.intoField(run, stroke) : this.intoEditor(run, spot, stroke)))) return;
    await this.press(stroke, spot, isSameField ? was : undefined);
  }

  private async intoField(run: Run, { keys, text, isPaste, send }: Keystroke): Promise<boolean> {
    const { kind } = run.spot.facts;
    const isText = /line/.test(kind);
    const isOwn = isText
      ? EDITING.test(keys ?? '') || (kind === 'lines' && LINE_KEYS.test(keys ?? ''))
      : SETTING.test(keys ?? '') || (kind === 'select' && /^(Enter|Escape)$/.test(keys ?? ''));
    if (text === undefined && !isOwn) return false;
    const before = run.text;
    await send();
    if (!isText) await this.context.app.nextFrame();
    const now = await readValue(run.spot);
    const typed = text ?? (/Enter/.test(keys!) ? '\n' : undefined);
    // The app took what was typed: a comma made a tag, or Enter sent the message.
    if (
      isText &&
      typed !== undefined &&
      (now === undefined || (now === '' && (before !== '' || typed === '\n')) || (typed === '\n' && now === before))
    ) {
      if (text === undefined) this.addPress(keys!);
      else
        this.commit(Object.assign(run, { text: (run.entry ? before : (run.caret?.before ?? before)) + text }), isPaste);
      this.end();
    } else if (!this.take(run, now, isPaste) && isText && keys) {
      if (before === '') this.addPress(keys);
      else addLeadIn(this.context, { verb: 'press', subject: keys });
    }
    return true;
  }

  private async intoEditor(run: Run, spot: Spot, { keys = '', text, isPaste, send }: Keystroke): Promise<boolean> {
    const { code } = run;
    if (isPaste) return false;
    if (code) {
      if (text === undefined && !code.takes(keys)) return false;
      await send();
      code.update((await findCaret(spot)) ?? run.caret!, keys);
      run.text = code.text;
    } else if (text !== undefined) {
      // With no field to go to, a key is a shortcut, unless it opens one.
      const focus = run.caret || run.entry ? undefined : await spot.frame.evaluate(inspectFocus, false);
      if (focus?.takesNoText) return false;
      await send();
      if (focus && spot.facts.kind !== 'lines' && !(await this.context.app.nextFrame().then(() => findCaret(spot)))) {
        this.addPress(text === ' ' ? 'Space' : text);
        this.end();
        return true;
      }
      run.text += text;
    } else if (keys === 'Backspace' && run.text !== '') {
      await send();
      run.text = run.text.replace(/[^]$/u, '');
    } else if (keys === 'Enter' && run.caret) {
      const was = await findCaret(spot);
      await send();
      await this.context.app.nextFrame();
      const now = await findCaret(spot);
      if (!was || now?.id !== was.id || wholeText(now).length <= wholeText(was).length - was.selected.length) {
        this.addPress(keys);
        this.end();
        return true;
      }
      run.text += '\n';
    } else return false;
    this.commit(run);
    return true;
  }

  private addPress(keys: string): void {
    const { context } = this;
    // The key that ends some typing needs no words of its own.
    const endsTyping = isKind({ action: context.steps.last?.recorded?.verb ?? '' }, 'typing');
    context.leadIn = [];
    context.steps.add({ verb: 'press', subject: keys, phrase: endsTyping ? '' : undefined });
  }

  /** A key or a paste that is a step of its own. `run` is the one in the field that it goes to. */
  private async press({ keys, text = '', isPaste, send }: Keystroke, spot: Spot, run?: Run): Promise<void> {
    const { context } = this;
    for (const key of run?.entry ? (run.code?.keysBack ?? []) : []) this.addPress(key);
    this.end();
    if (isPaste) {
      const { target, name } = await nameSpot(context.app, spot);
      context.leadIn = [];
      const pasted = context.secrets.conceal(text, spot.facts.secret, context.app.context.capture.privacy);
      context.steps.add({ verb: 'paste', target, name, text: pasted });
      return send();
    }
    const subject = keys ?? (text === ' ' ? 'Space' : text);
    if (!keys && !/^[ -~]$/.test(text)) return send();
    const movesFocus = /^(Shift\+)?Tab$/.test(subject) && !/rich|code/.test(spot.facts.kind);
    if (movesFocus || (subject.endsWith('+a') && spot.facts.kind === 'rich'))
      addLeadIn(context, { verb: 'press', subject });
    else this.addPress(subject);
    await send();
    // Tab may have accepted a suggestion.
    if (movesFocus && run?.by === 'value' && (await readValue(spot)) !== run.text) context.leadIn = [];
  }
}
