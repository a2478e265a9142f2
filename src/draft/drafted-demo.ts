import { readSteps } from '../actions/read.js';
import type { Step, Verb } from '../actions/schema.js';
import { formatTarget, type Query } from '../actions/targets.js';
import type { Persona } from '../story/personas.js';
import type { Point } from '../util/geometry.js';
import { headingFor } from '../util/names.js';
import { oneLine } from '../util/text.js';
import { parseYaml } from '../util/yaml.js';

/** A drafted step. Its texts are literal: nothing in them is read as a variable. */
export interface DraftStep {
  verb: Verb;
  /** What follows the verb: a target, a key, a path or a duration. */
  on: Query | string;
  text?: string;
  option?: string;
  value?: string;
  to?: Query | string;
  within?: Query | string;
  position?: Point;
  by?: Point;
  style?: 'ring' | 'spotlight';
  hold?: string;
  at?: string;
  /** It only moves about the app, so a write that comes with it is the page's own doing, such as analytics. */
  navigates?: boolean;
}

export interface Opening {
  /** May hold `${VARIABLES}` of the demo's own `url`. */
  start?: string;
  setup?: DraftStep[];
}

export interface DraftScene extends Opening {
  id: string;
  title: string;
  hero: boolean;
  targetMs?: number;
  /** What goes inside each `<narration>`. */
  beats: string[];
  steps: DraftStep[];
  card?: { title: string; subtitle?: string };
  /** Another way in, should carrying on from the scene before not work. */
  afresh?: Opening;
}

/** Text from a page or a model, made unable to act as Markdown or as a narration tag. */
export const inert = (text: string): string =>
  oneLine(text.replace(/[<>[\]［］*_`\\|⭐★🌟]|&#?\w+;|\((?= ?(?:silence|pause|target|hero))/giu, ' '));

function stepLines({ verb, on, text, option, value, to, within, position, by, style, hold, at }: DraftStep): string[] {
  const keys = { [verb]: on, text, option, value, to, within, position, by, style, hold, at };
  return Object.entries(keys).flatMap(([key, given]) =>
    given === undefined ? [] : [`${key}: ${key === 'hold' ? hold : formatTarget(given as Query | string)}`],
  );
}

/** What a step does, on one line. */
export const stepSummary = (step: DraftStep): string => stepLines({ ...step, at: undefined }).join(', ');

/** A step as the pipeline will read it from actions.yaml. */
export function toStep(step: DraftStep): Step {
  const { value } = parseYaml(stepLines(step).join('\n'), 'actions.yaml');
  return readSteps([value], [], () => undefined)[0]!.step;
}

function listLines(key: string, steps: DraftStep[] = []): string[] {
  const items = steps.flatMap((step) => stepLines(step).map((line, i) => `    ${i === 0 ? '-' : ' '} ${line}`));
  return steps.length > 0 ? [`  ${key}:`, ...items] : [];
}

export function actionsText(scenes: DraftScene[]): string {
  const blocks = scenes.map(({ id, start, setup, steps, card }) => {
    const lines = [
      ...(card ? [`  card: ${formatTarget(card as Query)}`] : []),
      ...(start ? [`  start: ${/^\/[\w./-]*$/.test(start) ? start : JSON.stringify(start)}`] : []),
      ...listLines('setup', setup),
      ...listLines('steps', steps),
    ];
    return [`${id}:`, ...(lines.length > 0 ? lines : ['  steps: []'])].join('\n');
  });
  return `${blocks.join('\n\n')}\n`;
}

export function sceneHeadingText({ id, title, hero, targetMs }: Omit<DraftScene, 'beats' | 'steps'>): string {
  const target = targetMs ? ` [target: ${Math.max(1, Math.round(targetMs / 1000))}s]` : '';
  return `${headingFor(id, inert(title).slice(0, 120))}${hero ? ' ⭐ HERO' : ''}${target}`;
}

export function narrationText(title: string, persona: Persona, scenes: DraftScene[]): string {
  const blocks = scenes.flatMap((scene) => [
    `## ${sceneHeadingText(scene)}`,
    ...scene.beats.map((beat) => `<narration>${oneLine(beat.replace(/[<>]/g, ' '))}</narration>`),
  ]);
  return `${[`# Narration: ${inert(title)}`, `**Persona:** ${persona.title}`, ...blocks].join('\n\n')}\n`;
}
