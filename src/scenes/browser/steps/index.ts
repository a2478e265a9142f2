import { readVariable } from '../../../util/secrets.js';
import type { DemoFixture, SceneOptions, StepOptions, StepTarget } from '../fixture.js';
import type { StepFacts } from '../capture/scene-log.js';
import type { StepAction } from '../../../take/format.js';
import type { SessionContext, StepContext } from './context.js';
import { press, select, type, upload } from './form-steps.js';
import { wordsFor } from './locate.js';
import { goto, mark, scroll, wait, watch } from './page-steps.js';
import { click, drag, hover, setChecked } from './pointer-steps.js';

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

/** The `demo` fixture: one line for each kind of step. */
export function fixtureFor(director: StepRunner): DemoFixture {
  const step = (
    action: StepAction,
    target: StepTarget,
    options: StepOptions,
    act: (context: StepContext) => Promise<void>,
  ): Promise<void> => director.step(action, wordsFor(target).phrase, options, act);
  return {
    get page() {
      return director.context.capture.tabs.active.page;
    },
    scene: (id, options) => director.scene(id, options),
    env: (name) => readVariable(name),
    click: (target, o = {}) => step('click', target, o, (context) => click(context, target, o.position)),
    dblclick: (target, o = {}) =>
      step('dblclick', target, o, (context) => click(context, target, o.position, { clickCount: 2 })),
    rightclick: (target, o = {}) =>
      step('rightclick', target, o, (context) => click(context, target, o.position, { button: 'right' })),
    hover: (target, o = {}) => step('hover', target, o, (context) => hover(context, target, o.position)),
    type: (target, text, o = {}) => step('type', target, o, (context) => type(context, target, text)),
    press: (keys, o = {}) => step('press', keys, o, (context) => press(context, keys)),
    select: (target, option, o = {}) =>
      step('select', target, o, (context) =>
        select(context, target, option, (words) =>
          director.stepContext({ action: 'click', target: words, added: true }, context.timeoutMs),
        ),
      ),
    check: (target, o = {}) => step('check', target, o, (context) => setChecked(context, target, true)),
    uncheck: (target, o = {}) => step('uncheck', target, o, (context) => setChecked(context, target, false)),
    drag: (target, to, o = {}) =>
      step('drag', target, o, (context) => drag(context, target, to, o.position, o.toPosition)),
    upload: (target, file, o = {}) => step('upload', target, o, (context) => upload(context, target, [file].flat())),
    scroll: (to, o = {}) =>
      step('scroll', typeof to === 'number' ? `${to}px` : to, o, (context) => scroll(context, to)),
    goto: (url, o = {}) => step('goto', url, o, (context) => goto(context, url)),
    wait: (target, o = {}) => step('wait', target, o, (context) => wait(context, target, o.state ?? 'visible')),
    watch: (ms, o = {}) => step('watch', `${ms}ms`, o, (context) => watch(context, ms)),
    highlight: (target, o = {}) => step('highlight', target, o, (context) => mark(context, target)),
    zoom: (target, o = {}) =>
      step('zoom', target, o, (context) => mark(context, [target].flat()[0] === 'out' ? undefined : target)),
    screenshot: (name, o = {}) => step('screenshot', name, o, (context) => mark(context, o.mark, o.crop)),
  };
}
