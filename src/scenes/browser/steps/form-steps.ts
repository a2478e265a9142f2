import type { FileChooser } from '@playwright/test';
import { findUserFile } from '../../../project/user-files.js';
import { DemoflyError } from '../../../util/errors.js';
import { didYouMean } from '../../../util/suggest.js';
import type { StepTarget } from '../fixture.js';
import type { StepContext } from './context.js';
import type { Found } from './finder.js';
import { wordsFor } from './locate.js';
import { approach, click } from './pointer-steps.js';

export async function press(context: StepContext, keys: string): Promise<void> {
  context.begin();
  context.hit();
  await context.input.send(() => context.capture.tabs.active.page.keyboard.press(keys));
  await context.capture.tick({ force: true });
}

/** Picks an option if the target is a native select. False if it is not. */
export async function pickFromList(
  context: StepContext,
  { locator, box }: Found,
  target: StepTarget,
  option: string,
): Promise<boolean> {
  const list = await locator.evaluate((element) => {
    const control = element instanceof HTMLLabelElement ? element.control : element;
    if (!(control instanceof HTMLSelectElement)) return undefined;
    const options = [...control.options].map(({ label, value, selected, disabled }) => ({
      label,
      value,
      selected,
      disabled,
    }));
    return {
      options,
      dropsDown: !control.multiple && control.size <= 1,
      masked: demoflyInPage.conceals(control, false),
    };
  });
  if (!list) return false;
  const { options } = list;
  const exact = options.findIndex(({ label, value }) => label === option || value === option);
  const index =
    exact >= 0 ? exact : options.findIndex(({ label }) => label.trim().toLowerCase() === option.trim().toLowerCase());
  if (index < 0) {
    throw new DemoflyError(`${wordsFor(target).phrase} has no option "${option}".`, {
      fix: didYouMean(option, options.map(({ label }) => label).slice(0, 300)),
    });
  }
  context.hit();
  context.input.notePress();
  await locator.focus();
  if (list.dropsDown) await context.native.pick(options, index, box, list.masked);
  await locator.selectOption({ index }, { force: true });
  await context.capture.tick({ force: true });
  return true;
}

/** `added` gives the turn for clicking an option, when the app draws its own list. */
export async function select(
  context: StepContext,
  target: StepTarget,
  option: string,
  added: (words: string) => StepContext,
): Promise<void> {
  const { capture, input, settling } = context;
  if (await pickFromList(context, await approach(context, target, 'select'), target, option)) return;
  context.hit();
  await input.press();
  capture.log?.done();
  await settling.settle();
  await settling.rest();
  await click(added(option), [capture.tabs.active.page.getByRole('option', { name: option }), option]);
}

export async function upload(context: StepContext, target: StepTarget, paths: string[]): Promise<void> {
  const { capture, input, native, job } = context;
  const files = paths.map((path) => findUserFile(job, path));
  const { page } = capture.tabs.active;
  let chooser: FileChooser | undefined;
  const listener = (opened: FileChooser): void => void (chooser = opened);
  page.on('filechooser', listener);
  try {
    const { locator } = await approach(context, target, 'upload');
    const isInput = await locator.evaluate((element) => element.matches('input[type=file]'));
    context.hit();
    if (isInput) input.notePress();
    else await input.press();
    if (
      !isInput &&
      !chooser &&
      !(await context.settling.waitFor(() => chooser !== undefined, Math.min(4000, context.timeoutMs)))
    ) {
      throw new DemoflyError(`Clicking ${wordsFor(target).phrase} opened no file chooser.`, {
        fix: 'Name the file input, or the button that opens it.',
      });
    }
    await native.choose(files);
    await (chooser ? chooser.setFiles(files) : locator.setInputFiles(files));
    await capture.tick({ force: true });
  } finally {
    page.off('filechooser', listener);
  }
}
