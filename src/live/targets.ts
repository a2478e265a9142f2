import { formatTarget, type Query, type Target } from '../actions/targets.js';
import { within } from '../scenes/browser/capture/within.js';
import { framePath } from '../scenes/browser/steps/elements.js';
import { locate, type Intent, type Match } from '../scenes/browser/steps/locate.js';
import { locatorFor, targetOn } from '../scenes/browser/steps/perform.js';
import { asLiteral, mapStrings } from '../util/secrets.js';
import type { ElementKind, Facts } from './in-page/types.js';
import type { LiveApp } from './live-app.js';
import type { Spot } from './spots.js';

type Choice = string | Query;

/** A target for a spot, and what the page calls it. */
export interface Named {
  target: Target;
  role?: string;
  /** Undefined when it has no words, and is known only by a selector. */
  name?: string;
}

const [SHORT_NAME, LONGEST_NAME] = [30, 60];
/** A bare name is looked for among other elements in the steps that these get. */
const INTENTS: Partial<Record<ElementKind, Intent>> = {
  line: 'type',
  lines: 'type',
  rich: 'type',
  code: 'type',
  date: 'type',
  select: 'select',
  slider: 'slide',
  toggle: 'check',
};

/** Looks for a target as a step would. */
export function findMatch(app: LiveApp, choice: Choice, intent: Intent): Promise<Match | undefined> {
  return within(5000, locate([app.tab], targetOn(app.page, [mapStrings(choice, asLiteral)]), intent));
}

/** The role and name that Playwright's own locators go by. */
async function readRole({ frame, facts: { path } }: Spot): Promise<{ role?: string; name?: string }> {
  const snapshot = path && (await within(1500, frame.locator(path).ariaSnapshotJSON({ depth: 1, timeout: 1500 })));
  const [node] = (snapshot || []) as unknown as ({ role?: string; name?: string } | string)[];
  return typeof node === 'object' && node.role !== 'text' ? node : {};
}

/** Ways to say which element it is, the most readable first; and of those, the ones that hold if its words change. */
function listChoices(facts: Facts, role?: string, fullName?: string): { all: Choice[]; fallbacks: Query[] } {
  const { text, label, placeholder, testId, identities, sorts, containers } = facts;
  // A field's name may hold its value, and a card's all of its text. A name matches in part, so its start will do.
  const isShort = role !== 'combobox' && (fullName?.length ?? 0) <= SHORT_NAME;
  const start = [label, text].find((each) => each && !isShort && fullName?.startsWith(each) && /\p{L}{2}/u.test(each));
  const cut =
    fullName && fullName.length > LONGEST_NAME ? fullName.slice(0, LONGEST_NAME).replace(/\s+\S*$/, '') : fullName;
  const names = [start, cut].filter((each): each is string => Boolean(each));
  const words = [...names, label, placeholder, text].filter((each): each is string => /\p{L}/u.test(each ?? ''));
  const worded: Query[] = [
    ...(role ? names.map((name) => ({ role, name })) : []),
    ...(label ? [{ label }] : []),
    ...(placeholder ? [{ placeholder }] : []),
    ...(text ? [{ text }] : []),
  ];
  const marked: Query[] = [...(testId ? [{ testId }] : []), ...identities.map((css) => ({ css }))];
  const sorted: Query[] = [...(role ? [{ role }] : []), ...sorts.map((css) => ({ css }))];
  // A bare `div` that is the only one today says nothing about tomorrow.
  const telling = sorted.filter(({ css }) => !/^(div|span)$/.test(css ?? ''));
  const inside = (queries: Query[], places = containers): Query[] =>
    places.flatMap((container) => queries.map((query) => ({ ...query, within: container })));
  const headed = facts.heading ? telling.map((query) => ({ ...query, text: facts.heading })) : [];
  const own = worded.length > 0 ? worded.slice(0, 1) : telling.slice(0, 2);
  const byWords = containers.filter((container) => typeof container === 'string');
  const inRow = facts.kind === 'surface' ? [] : inside(own, byWords);
  // Words are best. With none, the row comes early: the only checkbox today may be one of a list tomorrow.
  const ranked =
    worded.length > 0
      ? [...words, ...worded, ...marked.slice(0, testId ? 1 : 0), ...inRow, ...marked, ...inside(own), ...telling]
      : [...marked, ...inRow, ...telling, ...headed, ...inside(own)];
  // Never one that goes by place or by sort: while the page is still coming, it would find something else.
  const fallbacks = [...marked, ...worded.filter((query) => query.text === undefined)];
  return facts.isInEveryRow
    ? { all: [...inRow, ...ranked, ...inside(sorted.slice(-1))], fallbacks: marked }
    : { all: [...ranked, ...inside(sorted.slice(-1))], fallbacks };
}

/** Whether a step that found `found` would act on `meant`. */
function standsFor(found: Element, meant: Element): boolean {
  const isPart = meant.contains(found) && /control|plain/.test(demoflyLive.classify(meant));
  return found === meant || isPart || (found as HTMLLabelElement).control === meant;
}

async function byPlace(spot: Spot, query: Query): Promise<Query | undefined> {
  const nth = await locatorFor(spot.frame, query)
    .filter({ visible: true })
    .evaluateAll((elements, meant) => elements.findIndex((each) => meant.contains(each)), spot.element)
    .catch(() => -1);
  return nth < 0 ? undefined : { ...query, nth };
}

/** The most readable target that finds the spot and nothing else, with a second way to find it where there is one. */
export async function nameSpot(app: LiveApp, spot: Spot, intent = INTENTS[spot.facts.kind] ?? 'point'): Promise<Named> {
  const { privacy } = app.context.capture;
  const [{ role, name }, masked, frame] = await Promise.all([
    readRole(spot),
    spot.frame.evaluate(() => demoflyInPage.maskedTexts()),
    framePath(spot.frame),
  ]);
  const isSafe = (choice: Choice): boolean =>
    JSON.stringify(mapStrings(choice, (text) => privacy.scrub(text, masked))) === JSON.stringify(choice);
  const finds = async (choice: Choice): Promise<boolean> => {
    if (!isSafe(choice)) return false;
    // Until it is typed into, a field may be clicked.
    const intents = typeof choice === 'string' && intent === 'type' ? (['type', 'point'] as const) : [intent];
    const matches = await Promise.all(intents.map((each) => findMatch(app, choice, each)));
    const isIt = (match?: Match): Promise<boolean> | boolean =>
      match?.count === 1 && match.locator.evaluate(standsFor, spot.element, { timeout: 1000 }).catch(() => false);
    return (await Promise.all(matches.map(async (match) => isIt(match)))).every(Boolean);
  };
  const first = async (choices: (Choice | undefined)[]): Promise<Choice | undefined> => {
    for (const choice of new Map(choices.map((each) => [each && formatTarget(each), each])).values())
      if (choice && (await finds(choice))) return choice;
    return undefined;
  };

  const { all, fallbacks } = listChoices(spot.facts, role, name);
  const framed = (query: Query): Query => (frame.length > 0 ? { ...query, frame } : query);
  const queries = all.filter((choice) => typeof choice !== 'string').filter(isSafe);
  const byNumber = async (): Promise<Choice | undefined> => {
    const bases = [...queries.filter((query) => !query.within).slice(0, 3), { css: spot.facts.sorts.at(-1) }];
    const placed = await Promise.all(bases.map((query) => byPlace(spot, query)));
    return first(placed.map((query) => query && framed(query)));
  };
  const [plain, spare] = await Promise.all([first(all), first(fallbacks)]);
  const best = plain ?? (frame.length > 0 ? await first(queries.map(framed)) : undefined) ?? (await byNumber());
  // An element that the page replaced meanwhile cannot be checked, and the replay will show whether its name holds.
  const chosen = best ?? queries[0] ?? { css: spot.facts.sorts.at(-1) };
  const isSpare = (query?: Choice): boolean => query !== undefined && formatTarget(query) !== formatTarget(chosen);
  const fallback = isSpare(spare) ? spare : spare && (await first(fallbacks.filter(isSpare)));
  const { label, placeholder, text } = spot.facts;
  const called = [typeof chosen === 'string' ? chosen : undefined, name, label, placeholder, text].find(
    (each) => each && isSafe(each),
  );
  return { target: fallback ? [chosen, fallback] : [chosen], role, name: called };
}
