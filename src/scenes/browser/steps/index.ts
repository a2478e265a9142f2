import { readVariable } from '../../../util/secrets.js';
import type { DemoFixture, SceneOptions, StepOptions, StepTarget } from '../fixture.js';
import type { StepFacts } from '../capture/scene-log.js';
import type { StepAction } from '../../../take/format.js';
import type { Crew, Turn } from './context.js';
import { press, select, type, upload } from './form-steps.js';
import { wordsFor } from './locate.js';
import { goto, mark, scroll, wait, watch } from './page-steps.js';
import { click, drag, hover, setChecked } from './pointer-steps.js';

interface Director {
  crew: Crew;
  scene(id: string, options?: SceneOptions): Promise<void>;
  step(action: StepAction, target: string, options: StepOptions, act: (turn: Turn) => Promise<void>): Promise<void>;
  turn(facts: StepFacts, timeoutMs: number): Turn;
}

/** The `demo` fixture: one line for each kind of step. */
export function fixtureFor(director: Director): DemoFixture {
  const step = (
    action: StepAction,
    target: StepTarget,
    options: StepOptions,
    act: (turn: Turn) => Promise<void>,
  ): Promise<void> => director.step(action, wordsFor(target).phrase, options, act);
  return {
    get page() {
      return director.crew.camera.tabs.active.page;
    },
    scene: (id, options) => director.scene(id, options),
    env: (name) => readVariable(name),
    click: (target, o = {}) => step('click', target, o, (turn) => click(turn, target, o.position)),
    dblclick: (target, o = {}) =>
      step('dblclick', target, o, (turn) => click(turn, target, o.position, { clickCount: 2 })),
    rightclick: (target, o = {}) =>
      step('rightclick', target, o, (turn) => click(turn, target, o.position, { button: 'right' })),
    hover: (target, o = {}) => step('hover', target, o, (turn) => hover(turn, target, o.position)),
    type: (target, text, o = {}) => step('type', target, o, (turn) => type(turn, target, text)),
    press: (keys, o = {}) => step('press', keys, o, (turn) => press(turn, keys)),
    select: (target, option, o = {}) =>
      step('select', target, o, (turn) =>
        select(turn, target, option, (words) =>
          director.turn({ action: 'click', target: words, added: true }, turn.timeoutMs),
        ),
      ),
    check: (target, o = {}) => step('check', target, o, (turn) => setChecked(turn, target, true)),
    uncheck: (target, o = {}) => step('uncheck', target, o, (turn) => setChecked(turn, target, false)),
    drag: (target, to, o = {}) => step('drag', target, o, (turn) => drag(turn, target, to, o.position, o.toPosition)),
    upload: (target, file, o = {}) => step('upload', target, o, (turn) => upload(turn, target, [file].flat())),
    scroll: (to, o = {}) => step('scroll', typeof to === 'number' ? `${to}px` : to, o, (turn) => scroll(turn, to)),
    goto: (url, o = {}) => step('goto', url, o, (turn) => goto(turn, url)),
    wait: (target, o = {}) => step('wait', target, o, (turn) => wait(turn, target, o.state ?? 'visible')),
    watch: (ms, o = {}) => step('watch', `${ms}ms`, o, (turn) => watch(turn, ms)),
    highlight: (target, o = {}) => step('highlight', target, o, (turn) => mark(turn, target)),
    zoom: (target, o = {}) =>
      step('zoom', target, o, (turn) => mark(turn, [target].flat()[0] === 'out' ? undefined : target)),
    screenshot: (name, o = {}) => step('screenshot', name, o, (turn) => mark(turn, o.mark, o.crop)),
  };
}
