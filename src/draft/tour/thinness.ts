import { isKind } from '../../take/verbs.js';
import type { DraftScene } from '../drafted-demo.js';
import { isWished, readWishes } from '../explore/wishes.js';
import type { Subject } from './plan.js';

const FEWEST_ACTIONS = 2;

/** Why a tour is not worth sending, if it is not. */
export function describeThinness(scenes: DraftScene[], { app, about }: Subject): string | undefined {
  const actions = scenes
    .flatMap(({ steps }) => steps)
    .filter(({ verb }) => !isKind({ action: verb }, 'mark', 'observe', 'scroll'));
  if (actions.length < FEWEST_ACTIONS)
    return `The tour found too little for a story: ${actions.length === 0 ? 'nothing' : 'only one thing'} that it can do in the app.`;
  const names = app.views.flatMap(({ name, sections }) => [name, ...sections.map((section) => section.name)]);
  const wishes = readWishes(about);
  const followed = app.trail?.length || wishes.some((wish) => names.some((name) => isWished(name, wish)));
  if (wishes.length === 0 || followed) return undefined;
  return `The tour found too little for a story about “${about}”: no control has a name like that, so it shows other things.`;
}
