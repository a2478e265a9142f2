import { stripVTControlCharacters } from 'node:util';
import { InputError } from '../util/errors.js';
import { LIMITS } from '../util/limits.js';
import { PERSONA_NAMES, shortPersonaName, type PersonaName } from '../project/settings/index.js';
import { didYouMean } from '../util/suggest.js';
import { oneLine } from '../util/text.js';
import { numberedHeading } from '../story/headings.js';
import { findTargetLength } from '../story/lint/brief.js';
import { withoutComments } from '../story/markdown.js';
import { findHeadings } from '../story/plain-headings.js';
import { PERSONAS } from '../story/personas.js';
import { inert, sceneHeadingText } from './drafted-demo.js';

const ARC = { hook: 'Hook', problem: 'Problem', solution: 'Solution', hero: 'Hero moment', payoff: 'Payoff' };
export type Arc = Record<keyof typeof ARC, string>;

/** Its presence also tells the built-in tour that the arc is a script, and not a writer's notes. */
const SPOKEN_ARC = 'The lines of the arc are spoken as they stand.';
const ADVICE = 'Edit freely before approving: reorder, retitle or remove scenes, move the star, change the times.';

export interface ProposedScene {
  title: string;
  hero: boolean;
  targetMs?: number;
  /** The name or path of a screen. */
  shows?: string;
  purpose?: string;
  /** The author's own words for the scene. */
  says?: string;
  line?: number;
}

export interface Proposal {
  title?: string;
  audience?: string;
  about?: string;
  targetMs?: number;
  persona?: PersonaName;
  arc: Partial<Arc>;
  arcIsSpoken: boolean;
  scenes: ProposedScene[];
}

export function proposalText({
  title = '',
  audience,
  about,
  persona = 'keynote',
  arc,
  arcIsSpoken,
  scenes,
}: Proposal): string {
  const field = (label: string, value?: string): string[] => (value ? [`- **${label}:** ${inert(value)}`] : []);
  const totalS = scenes.reduce((sum, { targetMs = 0 }) => sum + Math.round(targetMs / 1000), 0);
  const blocks = [
    [`# Proposal: ${inert(title)}`],
    [
      `<!-- ${ADVICE}\n${arcIsSpoken ? `${SPOKEN_ARC} ` : ''}Add "Says: …" under a scene to give it your own words. -->`,
    ],
    [
      ...field('About', about),
      ...field('Audience', audience),
      ...field('Target length', `${totalS}s`),
      ...field('Persona', PERSONAS[persona].title),
    ],
    ['## Arc'],
    Object.entries(ARC).flatMap(([key, label]) => field(label, arc[key as keyof Arc])),
    ['## Scenes'],
    ...scenes.flatMap((scene, i) => [
      [`### ${sceneHeadingText({ ...scene, id: `scene-${i + 1}` })}`],
      [...field('Shows', scene.shows), ...field('Purpose', scene.purpose)],
    ]),
  ];
  return `${blocks.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}

const FIELD = /^[\s>*_+•\p{Pd}]*(\p{L}[\p{L} ]{1,20}?)[*_\s]*[:：](?:\*\*|__)?(.*)$/u;

export function personaNamed(written: string, at?: { file: string; line: number }): PersonaName {
  const name = shortPersonaName(written.split(/ \p{Pd}|[(,;]/u)[0]!);
  const persona = PERSONA_NAMES.find((known) => known === name);
  if (persona) return persona;
  throw new InputError(`"${written}" is not a persona.`, { at, fix: didYouMean(name, PERSONA_NAMES) });
}

/** Reads proposal.md as its author left it. Scenes count in the file's order, whatever their numbers. */
export function parseProposal(text: string, file: string): Proposal {
  const body = withoutComments(stripVTControlCharacters(text)).replaceAll('\u00A0', ' ');
  const arcIsSpoken = oneLine(text).includes(SPOKEN_ARC);
  const proposal: Proposal = { targetMs: findTargetLength(body), arc: {}, arcIsSpoken, scenes: [] };
  const lines = body.split('\n');
  const headings = findHeadings(lines, (line) => /^\W*(shows|says|purpose)\W*:/i.test(line));
  let scene: ProposedScene | undefined;
  for (const [index, line] of lines.entries()) {
    const at = { file, line: index + 1 };
    const heading = headings[index];
    if (heading) {
      const label = numberedHeading(heading, at);
      scene = label && { title: label.title, hero: label.hero, targetMs: label.targetMs, line: at.line };
      if (scene) proposal.scenes.push(scene);
      else if (heading.level === 1)
        proposal.title ??= heading.text.replace(/^proposal\s*[:\p{Pd}]*\s*/iu, '') || undefined;
      continue;
    }
    const [, label = '', first = ''] = FIELD.exec(line) ?? [];
    const end = lines.findIndex(
      (each, i) => i > index && (!/^\s*[^\s#*+-]/.test(each) || /^\s*\p{L}+(?: \p{L}+)?:/u.test(each)),
    );
    const value = oneLine([first, ...lines.slice(index + 1, end < 0 ? undefined : end)].join(' '));
    const key = label.toLowerCase();
    const part = Object.entries(ARC).find(([short, long]) => key === short || key === long.toLowerCase())?.[0];
    if (scene && (key === 'shows' || key === 'says' || key === 'purpose')) scene[key] = value || undefined;
    else if (part && !scene) proposal.arc[part as keyof Arc] = value;
    else if (key === 'audience' || key === 'about') proposal[key] = value;
    else if (key === 'persona' && first.trim()) proposal.persona = personaNamed(first.trim(), at);
  }
  const [, second] = proposal.scenes.filter(({ hero }) => hero);
  if (second) {
    throw new InputError('Two scenes are marked as the hero.', {
      at: { file, line: second.line },
      fix: 'Keep ⭐ HERO on the one that viewers should remember.',
    });
  }
  if (proposal.scenes.length > LIMITS.scenes)
    throw new InputError(`There are more than ${LIMITS.scenes} scenes.`, { at: { file }, fix: 'Split the demo.' });
  return proposal;
}
