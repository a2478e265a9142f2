import type { ElementHandle, Locator } from '@playwright/test';
import { describeText } from '../../../actions/calls.js';
import { leakError } from '../../../record/privacy.js';
import { DemoflyError } from '../../../util/errors.js';
import type { StepTarget } from '../fixture.js';
import { copyToClipboard, inspectFocus, type Focus } from '../in-page/caret.js';
import type { StepContext } from './context.js';
import { findDateParts, typeDateParts } from './date-parts.js';
import { exampleValues, isDateField, toFieldValue } from './dates.js';
import { showsText } from './expected-text.js';
import { pickFromList } from './form-steps.js';
import { wordsFor } from './locate.js';
import { approach } from './pointer-steps.js';
import { findCaret, Typist, wholeText, type Lost } from './typist.js';

/** How long an app may take to show what it made of a paste. */
const PASTE_MS = 1500;

/** Checked first, or a secret's opening characters would be filmed before the whole could be recognised. */
function refuseSecret({ capture }: StepContext, text: string, field: Focus): void {
  const secret = capture.log && !field.concealed ? capture.privacy.secretIn(text) : undefined;
  if (secret) throw leakError({ kind: secret, element: field.name }, capture.log!.scene.sceneId);
}

const hasFocus = (locator: Locator): Promise<boolean> => locator.evaluate((each) => each.matches(':focus-within'));

async function findFocus({ capture }: StepContext, text: string): Promise<Focus> {
  const mask = capture.privacy.isMasked(text);
  const [field] = await capture.tabs.active.inFrames((frame) => frame.evaluate(inspectFocus, mask));
  return field ?? { name: 'the page', concealed: false };
}

function lostError({ capture }: StepContext, where: string, field: Focus, text: string, lost: Lost): DemoflyError {
  const { privacy } = capture;
  // Part of a secret would not be recognised as one, so nothing is quoted from a text that has any.
  const quotable = !field.concealed && privacy.scrub(text) === text;
  const result =
    lost.shown === undefined
      ? 'it lost the focus'
      : lost.shown.trim() === ''
        ? 'it took none of it'
        : quotable && `it took "${describeText(privacy.scrub(lost.shown))}"`;
  const what = quotable ? `"${describeText(lost.typed)}"` : 'The text';
  return new DemoflyError(`${what} did not arrive in ${where}${result ? `: ${result}` : ''}.`, {
    fix: 'Check that the field is ready and not read-only, and that it allows text of this kind and length.',
  });
}

/** Sets a field that is made of parts, or has no keys at all: a date, a time, a colour or a range. */
async function setValue(
  context: StepContext,
  field: ElementHandle<HTMLInputElement>,
  where: string,
  text: string,
): Promise<void> {
  const { kind, locale } = await field.evaluate(({ type: kind }) => ({ kind, locale: navigator.language }));
  const value = isDateField(kind) ? toFieldValue(kind, text.trim(), locale) : text.trim().toLowerCase();
  const forms = isDateField(kind)
    ? exampleValues(kind, locale)
    : kind === 'color'
      ? '"#4f46e5"'
      : 'a number on its scale';
  const refusal = new DemoflyError(`${where} does not take "${text}".`, { fix: `Write it like ${forms}.` });
  if (value === undefined) throw refusal;
  if (!(await field.isEditable()))
    throw new DemoflyError(`${where} is read-only.`, { fix: 'Click it, and pick the value.' });
  context.hit();
  context.input.notePress();
  await field.fill(value).catch((error: unknown) => {
    throw /Malformed value/.test(String(error)) ? refusal : error;
  });
  await context.capture.tick({ force: true });
  const kept = (): Promise<boolean> =>
    field.evaluate((each, given) => !each.isConnected || each.value === given, value).catch(() => true);
  if (!(await kept()) && !(await context.settling.waitFor(kept, 1000))) {
    throw new DemoflyError(`${where} did not keep "${text}".`, { fix: 'Check that the app allows this value.' });
  }
}

export async function type(context: StepContext, target: StepTarget, text: string): Promise<void> {
  const { capture, input } = context;
  const where = wordsFor(target).phrase;
  const found = await approach(context, target, 'type');
  if (await pickFromList(context, found, target, text)) return;
  const element = await found.locator.evaluateHandle((each) =>
    each instanceof HTMLLabelElement ? (each.control ?? each) : each,
  );
  const field = await element.evaluate((control, mask) => {
    const kind = control instanceof HTMLInputElement ? control.type : '';
    return { kind, name: demoflyInPage.describe(control), concealed: demoflyInPage.conceals(control, mask) };
  }, capture.privacy.isMasked(text));
  refuseSecret(context, text, field);
  if (isDateField(field.kind) || /^(color|range)$/.test(field.kind))
    return setValue(context, element as ElementHandle<HTMLInputElement>, where, text);
  const parts = text === '' ? undefined : await findDateParts(found.locator);
  if (parts) return typeDateParts(context, parts, where, text);

  const { keyboard } = capture.tabs.active.page;
  // In an editor that has the caret already, a click could land on one of its hints.
  const editing = (await findCaret(context))?.kind === 'code' && (await hasFocus(found.locator));
  if (!editing) await input.press();
  const held = await element.evaluate((each) => {
    let focused = each.ownerDocument.activeElement;
    while (focused?.shadowRoot?.activeElement) focused = focused.shadowRoot.activeElement;
    const editable =
      focused?.matches(':read-write, input, textarea') || (focused as { editContext?: unknown } | null)?.editContext;
    // A code editor keeps its text outside the field that takes the keys.
    return editable ? (focused as HTMLInputElement).value !== '' || focused !== each : undefined;
  });
  if (held === undefined && !(await element.evaluate((each) => each.matches('canvas, iframe, [tabindex]')))) {
    throw new DemoflyError(`${where} does not take text.`, {
      fix: 'Name the field itself, by its label or placeholder.',
    });
  }
  const caret = await findCaret(context);
  const replaces = held === true || caret?.kind === 'code';
  if (replaces) await keyboard.press('ControlOrMeta+a');
  if (replaces && text !== '' && caret && caret.paragraphs > 1) {
    const fix = 'To add to it, click where the text should go and use `write`.';
    capture.warn(`\`type\` replaced the several paragraphs that ${where} held. ${fix}`);
  }
  for (let ms = 0; ms < 120; ms += capture.frameMs) await capture.tick({ force: replaces && ms === 0 });
  context.hit();
  if (text === '') {
    await keyboard.press('Delete');
    await capture.tick({ force: true });
    return;
  }
  const lost = await new Typist(context).type(text);
  if (lost) throw lostError(context, where, field, text, lost);
}

export async function write(context: StepContext, text: string): Promise<void> {
  const { capture } = context;
  const field = await findFocus(context, text);
  refuseSecret(context, text, field);
  context.begin(capture.screen.mobile ? undefined : field.box);
  if (capture.log?.step) capture.log.step.target = field.concealed ? '' : describeText(capture.privacy.scrub(text));
  context.hit();
  const typist = new Typist(context);
  const lost = await typist.type(text);
  if (lost) throw lostError(context, field.name, field, text, lost);
  if (typist.readBack) return;
  // A canvas or a terminal takes keys with no field to read them from.
  const fix = 'Click where the text should go, in the step before. For shortcuts, use `press`.';
  if (field.takesNoText || !typist.reacted)
    throw new DemoflyError(`No field has the caret: the focus is on ${field.name}.`, { fix });
  capture.warn(
    `\`write\` typed into ${field.name}, which cannot be read back. Look at the video to see that it arrived.`,
  );
}

export async function paste(context: StepContext, target: StepTarget, text: string): Promise<void> {
  const { capture, input } = context;
  const where = wordsFor(target).phrase;
  const locator = await context.finder.find(target, { intent: 'type', timeoutMs: context.timeoutMs });
  const { page } = capture.tabs.active;
  // A caret or a selection that an earlier step put there is kept.
  if (await hasFocus(locator)) context.begin((await context.finder.aim(locator, undefined, false))?.box);
  else {
    await approach(context, target, 'type');
    await input.press();
    if (await findCaret(context))
      await page.keyboard.press(process.platform === 'darwin' ? 'Meta+ArrowDown' : 'Control+End');
  }
  const field = await findFocus(context, text);
  refuseSecret(context, text, field);
  if (!(await page.evaluate(copyToClipboard, text)))
    throw new DemoflyError('The browser refused to fill its clipboard.', { fix: 'Use `type` or `write`.' });
  for (let ms = 0; ms < 200; ms += capture.frameMs) await capture.tick();

  const was = await findCaret(context);
  const heard = await locator.evaluateHandle(() => {
    const note: { event?: Event } = {};
    addEventListener('paste', (event) => (note.event = event), { capture: true, once: true });
    return note;
  });
  context.hit();
  await input.send(() => page.keyboard.press('ControlOrMeta+v'));
  let reacted = (await capture.tick({ force: true })).scripted;
  capture.log?.done();
  let shown = '';
  const arrived = async (): Promise<boolean> => {
    const now = await findCaret(context);
    shown = now ? wholeText(now) : '';
    const changed = !was || !now || now.before !== was.before || shown !== wholeText(was);
    // An app that handles the event may make anything of the text: rows, tags, an embed.
    const handled = await heard.evaluate(({ event }) => event?.defaultPrevented === true).catch(() => true);
    if (was && now?.id === was.id && !handled && now.kind !== 'code') return changed && showsText(shown, text);
    return reacted || (was !== undefined && changed);
  };
  for (let ms = 0; !(await arrived()); ms += capture.frameMs) {
    if ((ms > PASTE_MS && !capture.tabs.network.busy) || ms > context.timeoutMs)
      throw lostError(context, where, field, text, {
        typed: text,
        shown: was && shown !== wholeText(was) ? shown : '',
      });
    reacted = (await capture.tick()).scripted || reacted;
  }
}
