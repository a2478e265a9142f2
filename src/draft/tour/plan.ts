import type { Persona } from '../../story/personas.js';
import type { Product } from '../context.js';
import type { AppMap, View } from '../explore/app-map.js';
import { isSearch, thingMadeBy } from '../explore/forms.js';
import { readWishes } from '../explore/wishes.js';
import type { Arc, Proposal, ProposedScene } from '../proposal.js';
import { figuresLine, isProse, isWorthDoing, screenLines } from './lines.js';
import { wordStems } from './mentions.js';
import { MANNERS, capital, joinList, lower, sayable, sentence } from './words.js';

export const CLOSING_CARD = 'Closing card';
/** The `Shows:` of the scene that follows `--about` through the app. */
export const TRAIL = 'What was asked for';
const MOST_STOPS = 4;
const HOUSEKEEPING =
  /settings|preferences|account|profile|help|about|contact us|privacy|terms|docs|documentation|status|^faqs?$/i;

/** What a tour is made from. */
export interface Subject {
  app: AppMap;
  product: Product;
  persona: Persona;
  about?: string;
}

const productName = ({ product }: Subject): string => sayable(product.name, 4) ?? 'this app';

/** What the app holds, when its pages are named for it: "invoices", "collections". */
function navigationTopics({ views }: AppMap): string[] {
  return views
    .filter(
      ({ kind, name, entry }) =>
        kind === 'page' && entry?.inNav && /^(?:\p{L}+ )?\p{L}+[^su]s$/u.test(name) && !HOUSEKEEPING.test(name),
    )
    .flatMap(({ name }) => sayable(name) ?? [])
    .slice(0, 3)
    .map(lower);
}

/** A line about the product. `--about` is one unless it is addressed to us, as in "show the export". */
export function findTagline(subject: Subject): string | undefined {
  const { product, about = '' } = subject;
  const isRequest =
    /^(?:please|show|demo|walk|focus|explain|highlight|cover|make|record|how|an? (?:\w+ )?(?:tour|demo|video))/i.test(
      about,
    );
  return (
    (!isRequest && !hasTrail(subject) && about.split(' ').length > 3 ? sayable(about) : undefined) ??
    sayable(product.summary)
  );
}

/** What is said on arriving at a view: its name, and how it describes itself. */
export function arrivalAt(view: View, way: (page: string) => string, subject: Subject): string {
  const thing = thingMadeBy(view.name);
  if (thing && view.task) return MANNERS[subject.persona.name].making(thing);
  if (!view.entry && view.task && isWorthDoing(view) && !isSearch(view.task.fills[0]!.control))
    return 'So, say something comes up.';
  const name = sayable(view.name, 8)?.replace(/[.!?]+$/, '');
  const adds = (text?: string): text is string =>
    text !== undefined && !text.endsWith('?') && wordStems(text).some((stem) => !wordStems(view.name).includes(stem));
  const texts = view.kind === 'panel' && !view.dialog ? [] : [sayable(view.description), sayable(view.heading, 10)];
  const own = texts.find(adds);
  const within = own?.replace(/^\S+/, lower);
  // The steps of a wizard or a deck are not places, and their headings make poor names.
  if (own && (!name || (view.entry && !view.entry.inNav && view.kind === 'page' && isProse(own))))
    return sentence(`${['And', 'Now,', 'Plus,'][subject.app.views.indexOf(view) % 3]} ${within}`);
  // A button's label is not a place, and one word of it is not worth saying.
  const isLabel =
    view.entry !== undefined && !view.entry.inNav && view.entry.role !== 'tab' && name === view.entry.name;
  if (!name || (isLabel && !name.includes(' '))) return own ? sentence(`And ${within}`) : 'One click opens this up.';
  const lead = way(isLabel && view.entry?.role === 'button' ? `“${name}”` : name);
  if (!own) return sentence(lead);
  return own.split(' ').length <= 8 ? sentence(`${lead}: ${within}`) : `${sentence(lead)} ${sentence(own)}`;
}

/** A trail that only leads to a page is better told as a visit to that page. */
const hasTrail = ({ app: { trail = [] } }: Subject): boolean => trail.some(({ kind }) => kind !== 'open');

function writeOpening(subject: Subject): Pick<Arc, 'hook' | 'problem' | 'solution'> {
  if (hasTrail(subject)) return { hook: "Here's how it's done.", problem: '', solution: '' };
  const home = subject.app.views[0]!;
  const manner = MANNERS[subject.persona.name];
  const [name, tagline, topics] = [productName(subject), findTagline(subject), navigationTopics(subject.app)];
  const solution = sentence(manner.solution(name));
  const figures = figuresLine(home)?.say;
  if (figures) {
    const between = topics.length > 1 ? `Between ${joinList(topics)}, ` : '';
    return { hook: figures, problem: sentence(between + manner.problem), solution };
  }
  const anonymous = (text?: string): text is string =>
    text !== undefined && !text.toLowerCase().includes(name.toLowerCase());
  const asked = [home.heading, home.description, ...home.controls.map(({ placeholder }) => placeholder)].map((text) =>
    sayable(text, 10),
  );
  const question = asked.find((text) => anonymous(text) && text.endsWith('?'));
  if (question) return { hook: question, problem: sentence(`Most days, ${manner.problem}`), solution };
  if (topics.length > 1) return { hook: sentence(joinList(topics)), problem: sentence(manner.problem), solution };
  const claim = [tagline, sayable(home.description), sayable(home.heading)].find(
    (text) => anonymous(text) && text.split(' ').length > 2,
  );
  return {
    hook: claim ? sentence(claim) : `What is it like to use ${name}?`,
    problem: 'A description only goes so far.',
    solution: `So here is ${name}, at work.`,
  };
}

export function writeArc(subject: Subject, hero: View): Arc {
  const manner = MANNERS[subject.persona.name];
  const opening = writeOpening(subject);
  const [tagline, topics] = [findTagline(subject), navigationTopics(subject.app)];
  const closing = manner.closing(productName(subject));
  const unsaid = tagline && !opening.hook.toLowerCase().includes(tagline.toLowerCase()) ? ` ${sentence(tagline)}` : '';
  const recap = !unsaid && topics.length > 1 ? `: ${joinList(topics)}, together.` : `.${unsaid}`;
  if (hasTrail(subject)) return { ...opening, hero: '', payoff: `And that's all it takes. ${manner.invitation}` };
  return { ...opening, hero: arrivalAt(hero, manner.hero, subject), payoff: `${closing}${recap} ${manner.invitation}` };
}

/** How much a view deserves a scene: doing beats looking, and what `--about` names beats both. */
function scoreView(view: View, { about = '' }: Subject): number {
  const asked = wordStems(about);
  const wanted = wordStems(view.name).filter((stem) => asked.includes(stem) && stem !== 'new').length;
  const { task } = view;
  const doing = task && isWorthDoing(view) ? (isSearch(task.fills[0]!.control) ? 3 : 6 + (task.submit ? 2 : 0)) : 0;
  const describes = (view.kind === 'page' || view.dialog) && /[^?]$/.test(sayable(view.description) ?? '');
  const telling = Math.min(3, screenLines(view, []).filter(({ rank }) => rank < 2).length) + (describes ? 2 : 0);
  const dull = (HOUSEKEEPING.test(view.name) ? 6 : 0) + (sayable(view.name, 8) ? 0 : 20);
  const bare = view.kind === 'panel' && doing + telling === 0 ? 20 : 0;
  return wanted * 12 - bare + doing + telling + Number(view.kind === 'page' && telling > 0) - dull;
}

export function bestView(views: View[], subject: Subject): View {
  return views.reduce((best, view) => (scoreView(view, subject) > scoreView(best, subject) ? view : best));
}

/** The views in the order a person would meet them: each straight after the one it opens from. */
function walk(app: AppMap, from: View): View[] {
  const children = app.views.filter(({ parent }) => parent !== undefined && app.views[parent] === from);
  const [own, elsewhere] = [
    children.filter(({ entry }) => !entry!.inNav),
    children.filter(({ entry }) => entry!.inNav),
  ];
  return [from, ...[...own, ...elsewhere].flatMap((child) => walk(app, child))];
}

function describePurpose(view: View): string {
  const { task, table, sections } = view;
  if (task && isWorthDoing(view))
    return `Use it: fill in ${joinList(task.fills.map(({ control }) => `“${control.name}”`))}${task.submit ? ', and see the result' : ''}.`;
  const sights = [...(table?.rows ? ['its table'] : []), ...sections.slice(0, 3).map(({ name }) => `“${name}”`)];
  return `Say what it is for${sights.length > 0 ? `, and point out ${joinList(sights)}` : ''}.`;
}

/** The tour that the app suggests, with its times still to be filled in. */
export function planTour(subject: Subject): Proposal {
  const { app, persona } = subject;
  const [home, ...others] = walk(app, app.views[0]!) as [View, ...View[]];
  const candidates = [...(isWorthDoing(home) ? [home] : []), ...others].filter(
    (view) => scoreView(view, subject) > -10,
  );
  const hero = candidates.length > 0 ? bestView(candidates, subject) : home;
  const ranked = candidates
    .filter((view) => view !== hero && scoreView(view, subject) > 0)
    .sort((a, b) => scoreView(b, subject) - scoreView(a, subject));
  const leadsIn = hero.kind === 'panel' && hero.parent ? [app.views[hero.parent]!] : [];
  // Bare names make a thin tour, but better than none.
  const fillers =
    ranked.length < 2 ? candidates.filter((view) => view.kind === 'page' && scoreView(view, subject) === 0) : [];
  const chosen = [...new Set([hero, ...leadsIn, ...ranked, ...fillers])].slice(0, MOST_STOPS);
  const stops = [home, ...others].filter((view) => chosen.includes(view));
  const proposeScene = (view: View): ProposedScene => ({
    title: view === home ? 'In use' : capital(view.name.replace(/ \(\d+\)$/, '')),
    hero: view === hero,
    shows: view.name,
    purpose: describePurpose(view),
  });
  const alone = hero === home && !isWorthDoing(home);
  const name = productName(subject);
  const closing = { title: 'Closing', hero: false, shows: CLOSING_CARD, purpose: 'The payoff.' };
  if (hasTrail(subject)) {
    const title = capital(sayable(readWishes(subject.about)[0]?.words, 10) ?? 'In use');
    const purpose = `Use ${joinList((app.trail ?? []).map(({ control }) => `“${control.name}”`))}.`;
    const scenes = [{ title, hero: true, shows: TRAIL, purpose }, closing];
    const audience = `People who want to do this in ${name}`;
    return { title, audience, persona: persona.name, arc: writeArc(subject, home), arcIsSpoken: true, scenes };
  }
  return {
    title: `A tour of ${name}`,
    audience: `People seeing ${name} for the first time`,
    persona: persona.name,
    arc: writeArc(subject, hero),
    arcIsSpoken: true,
    scenes: [
      { title: 'Opening', hero: alone, shows: home.name, purpose: 'The hook, the problem and the solution.' },
      ...(alone ? [] : stops.map(proposeScene)),
      closing,
    ],
  };
}
