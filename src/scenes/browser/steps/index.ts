import { readVariable } from '../../../util/secrets.js';
import type { DemoFixture, Given, SceneOptions, StepMethods, StepOptions, StepTarget, Subject } from '../fixture.js';
import type { StepFacts } from '../capture/scene-log.js';
import type { StepAction } from '../../../take/format.js';
import type { SessionContext, StepContext } from './context.js';
import { press, select, upload } from './form-steps.js';
import { wordsFor } from './locate.js';
import { goto, history, mark } from './page-steps.js';
import { click, drag, hover, setChecked } from './pointer-steps.js';
import { findConflict } from '../../../actions/conflicts.js';
import { VERBS, verbRow, type Verb } from '../../../take/verbs.js';
import { InputError } from '../../../util/errors.js';
import { isRecord } from '../../../util/validate.js';
import { scroll, wheel } from './scroll-steps.js';
import { selectText } from './select-text.js';
import { slide } from './slider.js';
import { paste, type, write } from './text-steps.js';
import { longpress, swipe } from './touch-steps.js';
import { wait, watch } from './wait-steps.js';
import type { Modifier } from '../../../actions/keys.js';

interface StepRunner {
  context: SessionContext;
  scene(id: string, options?: SceneOptions): Promise<void>;
  step(
    action: StepAction,
    target: string,
    options: StepOptions,
    act: (context: StepContext) => Promise<void>,
  ): Promise<void>;
  stepContext(facts: StepFacts, timeoutMs: number): StepContext;
}

type Work<V extends Verb> = (
  context: StepContext,
  subject: Subject<V>,
  given: Given<V>,
  runner: StepRunner,
) => Promise<void>;

/** What each verb does. */
const WORK: { [V in Verb]: Work<V> } = {
  click: (context, target, { position }) => click(context, target, position),
  dblclick: (context, target, { position }) => click(context, target, position, { clickCount: 2 }),
  rightclick: (context, target, { position }) => click(context, target, position, { button: 'right' }),
  longpress,
  hover: (context, target, { position }) => hover(context, target, position),
  type: (context, target, { text }) => type(context, target, text),
  write,
  paste: (context, target, { text }) => paste(context, target, text),
  press,
  select: (context, target, { option }, runner) =>
    select(context, target, option, (words) =>
      runner.stepContext({ action: 'click', target: words, added: true }, context.timeoutMs),
    ),
  selectText: (context, words, { within }) => selectText(context, words, within),
  check: (context, target) => setChecked(context, target, true),
  uncheck: (context, target) => setChecked(context, target, false),
  drag,
  slide: (context, target, { value }) => slide(context, target, value),
  swipe,
  upload: (context, target, { file }) => upload(context, target, [file].flat()),
  scroll,
  wheel: (context, target, { by, position }) => wheel(context, target, by, position),
  goto,
  history,
  wait: (context, target, { state = 'visible' }) => wait(context, target, state),
  watch,
  highlight: (context, target) => mark(context, target),
  zoom: (context, target) => mark(context, [target].flat()[0] === 'out' ? undefined : target),
  screenshot: (context, _name, given) => mark(context, given.mark, given.crop),
};

/** Names the arguments after the first. Options are a plain object, which no locator or list is. */
function nameArguments(verb: Verb, [next, last]: unknown[]): Record<string, unknown> {
  const { second } = verbRow(verb);
  const omitted = !second || (second.optional && isRecord(next) && !('locator' in next));
  return omitted ? { ...(next as object) } : { ...(last as object), [second.key]: next };
}

function describeSubject(verb: Verb, subject: StepTarget | number): string {
  if (typeof subject !== 'number') return wordsFor(subject).phrase;
  return `${subject}${verbRow(verb).takes === 'duration' ? 'ms' : 'px'}`;
}

/** What the key badge shows for a step other than `press`; empty for nothing. */
function badgeKeys(verb: Verb, subject: unknown, modifiers: Modifier[]): string {
  if (verb === 'paste') return 'ControlOrMeta+v';
  return verb === 'history' ? String(subject) : modifiers.join('+');
}

function withBadge(context: StepContext, keys: string): StepContext {
  const begin: StepContext['begin'] = (box, crop) => {
    context.begin(box, crop);
    const step = context.capture.log?.step;
    if (step && keys) step.keys = keys;
  };
  return { ...context, begin };
}

/** The `demo` fixture: a method for each verb. */
export function fixtureFor(runner: StepRunner): DemoFixture {
  const method =
    (verb: Verb) =>
    (subject: StepTarget | number, ...rest: unknown[]): Promise<void> => {
      const given = nameArguments(verb, rest);
      return runner.step(verb, describeSubject(verb, subject), given, (context) => {
        const fix = findConflict(verb, subject, given);
        if (fix) throw new InputError(`This ${verb} is not valid.`, { fix });
        const modifiers = [(given.modifiers as Modifier[] | undefined) ?? []].flat();
        const work = WORK[verb] as (...args: unknown[]) => Promise<void>;
        const badged = withBadge(context, badgeKeys(verb, subject, modifiers));
        return context.input.holding(modifiers, () => work(badged, subject, given, runner));
      });
    };
  return {
    ...(Object.fromEntries(VERBS.map((verb) => [verb, method(verb)])) as StepMethods),
    get page() {
      return runner.context.capture.tabs.active.page;
    },
    scene: (id, options) => runner.scene(id, options),
    env: (name) => readVariable(name),
  };
}
