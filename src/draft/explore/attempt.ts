import { targetOn } from '../../scenes/browser/steps/perform.js';
import type { Locator } from '@playwright/test';
import type { DraftStep } from '../drafted-demo.js';
import { isSearch, type Task } from './forms.js';
import { readPageState, type PageState } from './page-state.js';
import type { Visit } from './visit.js';

const SECOND_ENTRY = 'Write the announcement';

/** Does a step, and says whether it was harmless. */
type Try = (step: DraftStep, name: string) => Promise<boolean>;

/** Carries on with a list that a lone field adds to, as far as the page lets it. */
async function workList(task: Task, before: PageState, { session }: Visit, harmless: Try): Promise<void> {
  const [{ control, step }] = task.fills as [Task['fills'][number]];
  const first = step.text!;
  const box = { role: 'checkbox', within: first };
  const [boxes] = targetOn(session.demo.page, [box]) as [Locator];
  if ((await boxes.count()) !== 1) return;
  const again = [{ ...step, text: SECOND_ENTRY }, task.submit!];
  for (const each of again) if (!(await harmless(each, control.name))) return;
  task.again = again;
  const tick: DraftStep = { verb: 'check', on: box };
  if (!(await harmless(tick, first))) return;
  task.tick = tick;
  const filter = (await readPageState(session)).controls.find(
    ({ name, avoid }) => !avoid && /^(?:active|open|pending|to.?do|remaining)$/i.test(name),
  );
  if (!filter || before.dialog || !(await harmless({ verb: 'click', on: filter.target }, filter.name))) return;
  const { lines } = await readPageState(session);
  if (lines.includes(SECOND_ENTRY) && !lines.includes(first)) task.filter = filter;
}

/** Tries a task, and keeps as much of it as works without writing. `note` is told of what was held back. */
export async function attempt(
  task: Task,
  before: PageState,
  visit: Visit,
  note: (requests: string[], by: string) => void,
): Promise<Task | undefined> {
  const harmless: Try = async (step, name) => {
    const wrote = await visit.perform(step);
    note(wrote, name);
    return wrote.length === 0;
  };
  for (const { control, step } of task.fills) if (!(await harmless(step, control.name))) return undefined;
  const [{ control, step }] = task.fills as [Task['fills'][number]];
  if (isSearch(control)) {
    const { lines } = await readPageState(visit.session);
    return before.lines.some((line) => !lines.includes(line)) ? task : undefined;
  }
  if (!task.submit) return task;
  const sent = await harmless(task.submit, task.button?.name ?? control.name);
  const after = await readPageState(visit.session);
  const listed = !after.dialog && after.lines.includes(step.text ?? '');
  if (!sent || !(listed || (before.dialog && !after.dialog))) return { ...task, submit: undefined };
  const done = { ...task, listed, notice: after.notice === before.notice ? undefined : after.notice };
  if (listed && task.fills.length === 1 && !before.dialog)
    await workList(done, before, visit, harmless).catch(() => undefined);
  return done;
}
