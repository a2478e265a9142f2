import type { Narration, StoryWord } from '../../story/types.js';
import { wordsOf } from '../../story/words.js';
import { routeTo, type AppMap, type View } from '../explore/app-map.js';
import { thingMadeBy } from '../explore/forms.js';
import { clickStep, type Control } from '../explore/page-state.js';
import type { DraftScene, DraftStep, Opening } from '../drafted-demo.js';
import { findMention, phraseAround, wordStems, type WordRange } from './mentions.js';

/** Something that can be done on a screen, and the names by which a story might call for it. */
interface Move {
  names: string[];
  steps: DraftStep[];
  leadsTo?: View;
}

export const highlightStep = (on: DraftStep['on']): DraftStep => ({
  verb: 'highlight',
  on,
  style: 'ring',
  hold: '1.5s',
});

/** The control on one view that opens another, if there is one. */
export function wayBetween(app: AppMap, from: View, to: View): Control | undefined {
  if (to.entry && app.views[to.parent!] === from) return to.entry;
  const unfolded = from.kind === 'panel' && !from.dialog && from.parent === to.parent;
  return from.controls.find(
    ({ inNav, name, path, avoid }) =>
      !avoid &&
      (to.entry ? (unfolded || (inNav && to.entry.inNav)) && name === to.entry.name : inNav && path === to.path),
  );
}

/** Opens a fresh page and goes to a view off camera. */
export function openingAt(app: AppMap, view: View): Opening {
  return { start: app.start, setup: [...app.setup, ...routeTo(app, view)] };
}

/** Where a view leaves the page once its form has been sent. */
export const afterSubmit = (app: AppMap, view: View): View =>
  view.dialog ? (app.views[view.parent ?? 0] ?? view) : view;

function sights(view: View): Move[] {
  return view.sections.map(({ name, figure, target }) => ({
    names: [figure ?? [], name].flat(),
    steps: [highlightStep(target)],
  }));
}

function movesOn(app: AppMap, view: View, done: Set<string>): Move[] {
  const { task } = view;
  const ways = app.views.flatMap((to): Move[] => {
    const way = to === view ? undefined : wayBetween(app, view, to);
    const names = [to.name, to.entry?.name ?? '', thingMadeBy(to.name) ?? ''];
    return way ? [{ names, steps: [clickStep(way)], leadsTo: to }] : [];
  });
  const fills = (task?.fills ?? []).map(({ control, step }) => ({
    names: [control.name, step.option ?? '', ...(step.verb === 'type' ? ['type', 'write', 'enter', 'add'] : [])],
    steps: task!.submit?.verb === 'press' ? [step, task!.submit] : [step],
  }));
  // A form is filled in before it is sent, whether or not the story says so.
  const unfilled = fills.flatMap(({ steps }) => steps).filter((step) => !done.has(stepKey(step)));
  const button = task?.button?.name ?? '';
  const sends =
    task?.button && task.submit
      ? [{ names: [button, button.split(' ')[0]!], steps: [...unfilled, task.submit], leadsTo: afterSubmit(app, view) }]
      : [];
  // A control that exploring did not prove harmless is pointed out, not pressed.
  const others = view.controls
    .filter(({ inNav, name }) => !inNav && !ways.some(({ names }) => names.includes(name)))
    .map(({ name, target }) => ({ names: [name], steps: [highlightStep(target)] }));
  return [...ways, ...fills, ...sends, ...sights(view), ...others];
}

const stepKey = ({ verb, on }: DraftStep): string => JSON.stringify([verb, on]);

/** Follows some words through the app: whatever they name next, of what is on screen by then, is done on that name. */
export function follow(app: AppMap, start: View, words: StoryWord[], stay = false): { steps: DraftStep[]; view: View } {
  const steps: DraftStep[] = [];
  const done = new Set<string>();
  let view = start;
  for (let from = 0; ;) {
    const moves = (stay ? sights(view) : movesOn(app, view, done)).filter(
      (move) => !done.has(stepKey(move.steps.at(-1)!)),
    );
    const spoken = moves.flatMap((move) =>
      move.names.flatMap((name): { move: Move; span: WordRange }[] => {
        const span = findMention(name, words, from);
        return span ? [{ move, span }] : [];
      }),
    );
    const [next] = spoken.sort((a, b) => a.span.start - b.span.start || b.span.end - a.span.end);
    if (!next) return { steps, view };
    const at = phraseAround(words, next.span, from);
    steps.push(...next.move.steps.map((step, i) => (i === 0 ? { ...step, at } : step)));
    for (const step of next.move.steps) done.add(stepKey(step));
    view = next.move.leadsTo ?? view;
    from = next.span.end;
  }
}

/** The view that a title, a name or a path means. */
export function viewNamed({ views }: AppMap, written: string): View | undefined {
  const text = written.replace(/[`*"“”]/g, '').trim();
  const stems = wordStems(text);
  const within = views.filter(
    ({ name }) => wordStems(name).length > 0 && wordStems(name).every((stem) => stems.includes(stem)),
  );
  return (
    views.find(({ name }) => name.toLowerCase() === text.toLowerCase()) ??
    views.find(({ path }) => path === text) ??
    within.sort((a, b) => b.name.length - a.name.length)[0]
  );
}

/** Steps for a narration that someone else wrote. */
export function fitActions(app: AppMap, narration: Narration): DraftScene[] {
  let current: View | undefined;
  return narration.scenes.map((scene) => {
    const words = wordsOf(scene);
    const here = current ?? app.views[0]!;
    const titled = viewNamed(app, scene.title);
    const clicks = (view: View): number => follow(app, view, words).steps.length;
    // It carries on where it is, unless the scene is plainly about another screen that its words do not lead to.
    const reached = !titled || titled === here || follow(app, here, words).steps.some(({ verb }) => verb === 'click');
    const richest = app.views.reduce((best, view) => (clicks(view) > clicks(best) ? view : best), here);
    const behind = here.dialog && clicks(here) === 0 ? afterSubmit(app, here) : here;
    const opening = !reached ? titled : clicks(here) === 0 && clicks(richest) > 0 ? richest : behind;
    const { steps, view } = follow(app, opening, words);
    const afresh = openingAt(app, opening);
    const drafted = { id: scene.id, title: scene.title, hero: scene.hero, beats: [], steps };
    const carriesOn = opening === current;
    current = view;
    return carriesOn ? { ...drafted, afresh } : { ...drafted, ...afresh };
  });
}
