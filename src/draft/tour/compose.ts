import { InputError } from '../../util/errors.js';
import { didYouMean } from '../../util/suggest.js';
import { findPhrase } from '../../story/phrases.js';
import { wordsOf } from '../../story/words.js';
import type { View } from '../explore/app-map.js';
import { clickStep } from '../explore/page-state.js';
import type { Arc, Proposal, ProposedScene } from '../proposal.js';
import type { DraftScene, DraftStep, Opening } from '../drafted-demo.js';
import { afterSubmit, follow, highlightStep, openingAt, viewNamed, wayBetween } from './fit.js';
import { figuresLine, isWorthDoing, screenLines, taskLines, type Line } from './lines.js';
import { phraseAround } from './mentions.js';
import { CLOSING_CARD, TRAIL, writeArc, arrivalAt, bestView, findTagline, type Subject } from './plan.js';
import { trailLines } from './trail-lines.js';
import { MANNERS, spokenLength, sceneSaying } from './words.js';

/** A scene of the proposal, with the screen it means. The closing card has none. */
type Stop = ProposedScene & { view?: View; followsTrail?: boolean };

/** About two seconds of speech. */
const EARLY_WORDS = 5;

const unquoted = (text: string): string => text.replace(/^["“]([^"“”]*)["”]$/, '$1');
const said = (say: string, steps: DraftStep[] = [], rank: Line['rank'] = 0): Line[] =>
  say ? [{ say, steps, rank }] : [];

/** What a line points at, however it is put. */
const gist = ({ say, steps }: Line): string => (steps.length > 1 ? steps.map(({ at }) => at).join() : say);

function planStops(proposal: Proposal, subject: Subject, file: string): Stop[] {
  const { app } = subject;
  let last = app.views[0]!;
  const stops = proposal.scenes.map((scene, i): Stop => {
    if (scene.shows?.toLowerCase() === CLOSING_CARD.toLowerCase()) return { ...scene };
    if (scene.shows === TRAIL)
      return { ...scene, view: (last = app.views[0]!), followsTrail: Boolean(app.trail?.length) };
    const view = viewNamed(app, scene.shows ?? scene.title) ?? viewNamed(app, scene.title);
    const staysPut = !scene.shows && (scene.says !== undefined || i === 0 || i === proposal.scenes.length - 1);
    if (view || staysPut) return { ...scene, view: (last = view ?? last) };
    const names = app.views.map(({ name }) => name);
    throw new InputError(`No screen called "${scene.shows ?? scene.title}" was found in the app.`, {
      at: { file, line: scene.line },
      fix: `Name one in this scene's "Shows:" line. ${didYouMean(scene.shows ?? scene.title, names)}`,
    });
  });
  const views = stops.flatMap(({ view }) => view ?? []);
  const best = views.length > 0 && !stops.some(({ hero }) => hero) ? bestView(views, subject) : undefined;
  if (best) stops.findLast(({ view }) => view === best)!.hero = true;
  return stops;
}

/** The proposal's arc where it is a script, and ours elsewhere. */
function spokenArc({ arc, arcIsSpoken }: Proposal, subject: Subject, hero: View): Arc {
  const ours = writeArc(subject, hero);
  // Lines that we drafted, for whichever hero or persona, give way to the ones for today's.
  const drafted = Object.keys(MANNERS).flatMap((name) =>
    subject.app.views.map((view) =>
      writeArc({ ...subject, persona: { ...subject.persona, name: name as keyof typeof MANNERS } }, view),
    ),
  );
  const arcPart = (key: keyof Arc): string => {
    const written = arc[key] ?? '';
    if (drafted.some((each) => each[key] === written)) return ours[key];
    return arcIsSpoken || unquoted(written) !== written ? unquoted(written) : ours[key];
  };
  return {
    hook: arcPart('hook'),
    problem: arcPart('problem'),
    solution: arcPart('solution'),
    hero: arcPart('hero'),
    payoff: arcPart('payoff'),
  };
}

/** Scene times as written, stretched to the target length if they do not add up to it. */
function shareLength({ targetMs: wholeMs, scenes }: Proposal, natural: number[]): number[] {
  const written = scenes.map(({ targetMs }, i) => targetMs ?? natural[i]!);
  const scale = wholeMs ? wholeMs / written.reduce((sum, ms) => sum + ms, 0) : 1;
  return Math.abs(scale - 1) < 0.1 ? written : written.map((ms) => Math.round((ms * scale) / 1000) * 1000);
}

/** Writes the scenes one after another, keeping track of what is on screen. */
class Composer {
  private readonly arc: Arc;
  private current?: View;
  private turns = 0;
  private readonly told = new Set<string>();

  constructor(
    private readonly subject: Subject,
    private readonly stops: Stop[],
    proposal: Proposal,
  ) {
    this.arc = spokenArc(proposal, subject, stops.find(({ hero }) => hero)?.view ?? subject.app.views[0]!);
  }

  /** A scene with every line it could have. */
  compose(stop: Stop, index: number): Omit<DraftScene, 'beats' | 'steps'> & { lines: Line[] } {
    const { view, title, hero, says } = stop;
    const scene = { id: `scene-${index + 1}`, title, hero };
    const payoff = index === this.stops.length - 1 ? said(this.arc.payoff) : [];
    if (!view) {
      this.current = undefined;
      const tagline = findTagline(this.subject);
      const card = {
        title: this.subject.product.name ?? title,
        subtitle: tagline && tagline.length <= 90 ? tagline : undefined,
      };
      return { ...scene, card, lines: says ? said(unquoted(says)) : said(this.arc.payoff) };
    }
    if (stop.followsTrail) {
      const { app } = this.subject;
      this.current = undefined;
      const arc = index === 0 ? [this.arc.hook, this.arc.problem, this.arc.solution] : [];
      const lines = trailLines(app.trail!);
      const told = [...[...arc, this.arc.hero].flatMap((part) => said(part)), ...lines, ...payoff];
      const steps = lines.flatMap((line) => line.steps).map((step) => ({ ...step, at: undefined }));
      return { ...scene, ...openingAt(app, view), lines: says ? said(unquoted(says), steps) : told };
    }
    const { opening, entry } = this.travel(view, index === 0);
    this.current = view;
    const lines = says
      ? this.ownWords(unquoted(says), view, entry)
      : [...this.tell(stop, view, entry, index === 0), ...payoff];
    return { ...scene, ...opening, lines };
  }

  /** Gets to a view by its own control where that is on screen, and otherwise by a cut. */
  private travel(view: View, first: boolean): { opening: Opening & Pick<DraftScene, 'afresh'>; entry?: DraftStep } {
    const { app } = this.subject;
    const { current } = this;
    if (current === view) return { opening: { afresh: openingAt(app, view) } };
    if (first || !view.entry) return { opening: openingAt(app, view) };
    const way = current && wayBetween(app, current, view);
    const afresh = openingAt(app, app.views[view.parent!]!);
    return way ? { opening: { afresh }, entry: clickStep(way) } : { opening: afresh, entry: clickStep(view.entry) };
  }

  private onFirstWords(entry: DraftStep | undefined, say: string): DraftStep[] {
    const words = wordsOf(sceneSaying(say));
    return entry
      ? [{ ...entry, at: phraseAround(words, { start: 0, end: Math.min(3, words.length) }, 0) || undefined }]
      : [];
  }

  private ownWords(say: string, view: View, entry?: DraftStep): Line[] {
    const words = wordsOf(sceneSaying(say));
    const followed = follow(this.subject.app, view, words);
    this.current = followed.view;
    return said(say, [...(entry ? [entry] : []), ...followed.steps]);
  }

  private tell({ hero }: Stop, view: View, entry: DraftStep | undefined, first: boolean): Line[] {
    const { subject, arc } = this;
    const { onward } = MANNERS[subject.persona.name];
    const opened = subject.app.views.flatMap((each) =>
      this.stops.some((stop) => stop.view === each) && each.entry ? [each.entry.name] : [],
    );
    const figures = figuresLine(view);
    const sights =
      figures?.say === arc.hook ? figures.steps : follow(subject.app, view, wordsOf(sceneSaying(arc.hook)), true).steps;
    const lines = first ? [...said(arc.hook, sights), ...said(arc.problem), ...said(arc.solution)] : [];
    const justOpens = first && !hero && !view.entry;
    if (!justOpens && (!first || view.entry || isWorthDoing(view))) {
      // The first way in suits only the first page.
      const way = onward[this.turns === 0 ? 0 : 1 + ((this.turns - 1) % (onward.length - 1))]!;
      const arrival = (hero && arc.hero) || arrivalAt(view, way, subject);
      this.turns++;
      lines.push(...said(arrival, this.onFirstWords(entry, arrival)));
    }
    const task = justOpens || !isWorthDoing(view) || this.told.has(view.name) ? [] : taskLines(view.task!);
    const sightseeing = view.kind === 'panel' && task.length > 0 ? [] : screenLines(view, opened, this.turns + 1);
    const spare = justOpens && this.stops.length > 3;
    for (const line of sightseeing.filter((each) => each.say !== arc.hook && !this.told.has(gist(each)))) {
      lines.push(spare || task.length > 1 ? { ...line, rank: 2 } : line);
      this.told.add(gist(line));
    }
    if (task.length > 0) this.told.add(view.name);
    if (task.length > 0 && view.task!.submit) this.current = afterSubmit(subject.app, view);
    return [...lines, ...task];
  }
}

/** Makes sure that something happens on the first few words: failing an action, what is about to be used is pointed out. */
function withEarlyStep(steps: DraftStep[], text: string, view: View, next?: View): DraftStep[] {
  const words = wordsOf(sceneSaying(text));
  const [first] = steps;
  if (first && (!first.at || (findPhrase(words, first.at, 0)?.start ?? 0) < EARLY_WORDS)) return steps;
  const onPage = ({ name }: { name: string }): boolean => view.controls.some((each) => each.name === name);
  const candidates = [
    typeof first?.on === 'object' && first.on,
    next?.task && next === view && next.task.fills[0]!.control.target,
    view.sections[0]?.target,
    next?.entry && onPage(next.entry) && next.entry.target,
    view.heading && { text: view.heading, nth: 0 },
    view.controls[0]?.target,
  ];
  const target = candidates.find(Boolean);
  const at = phraseAround(words, { start: 0, end: Math.min(2, words.length) }, 0) || undefined;
  return target ? [{ ...highlightStep(target), at }, ...steps] : steps;
}

/** The scenes of a proposal, in the app's own words. Each says as much as its target time has room for. */
export function composeTour(proposal: Proposal, subject: Subject, file: string): DraftScene[] {
  const { persona } = subject;
  const { pause, direction } = MANNERS[persona.name];
  const stops = planStops(proposal, subject, file);
  const composer = new Composer(subject, stops, proposal);
  const versions = stops.map((stop, index) => {
    const { lines, ...scene } = composer.compose(stop, index);
    const byNeed = lines.filter(({ rank }) => rank > 0).sort((a, b) => a.rank - b.rank);
    const version = (count: number): DraftScene & { targetMs: number } => {
      const kept = lines.filter((line) => line.rank === 0 || byNeed.slice(0, count).includes(line));
      const rest = scene.hero || index === stops.length - 1 ? ' [pause: 1s]' : '';
      // Figures need a moment each to sink in.
      const spoken = kept
        .map(({ say }) => say.replace(/(?<=\p{L}\.) (?=\p{Sc}?\d)/gu, ' [pause: 0.4s] '))
        .join(` ${pause} `);
      const text = `${scene.hero ? `${direction} ` : ''}${spoken}${rest}`;
      const own = kept.flatMap((line) => line.steps);
      const steps = index === 0 && stop.view ? withEarlyStep(own, text, stop.view, stops[1]?.view) : own;
      return { ...scene, beats: [text], steps, targetMs: spokenLength(text, steps.length, persona) };
    };
    const all = Array.from({ length: byNeed.length + 1 }, (_, count) => version(count));
    return { all, natural: all[byNeed.filter(({ rank }) => rank === 1).length]! };
  });
  const targets = shareLength(
    proposal,
    versions.map(({ natural }) => natural.targetMs),
  );
  return versions.map(({ all }, i) => {
    const targetMs = targets[i]!;
    return { ...(all.findLast((each) => each.targetMs <= targetMs) ?? all[0]!), targetMs };
  });
}
