import { dirname, join } from 'node:path';
import type { Cut, CutScene, CutStep, CutWord } from '../../edit/cut.js';
import { outlineAtStep } from '../../edit/cut-outline.js';
import { nameThingAt, readsAs } from '../../take/outline-names.js';
import { portablePath, writeAtomic } from '../../util/files.js';
import { namesTarget, verbRow } from '../../take/verbs.js';
import { bareDirection } from '../../actions/conflicts.js';
import type { RenderJob } from '../job.js';
import { escapeMarkdown, urlPath } from '../../util/markup.js';
import { escapePattern } from '../../util/patterns.js';
import { MASKED_TEXT } from '../../take/outline.js';
import { sceneTitle, splitSentences, joinCutWords } from '../story.js';
import { savePng, stillPainter } from './stills.js';

/** A selector, test id or bare role, which means nothing to a reader. */
const UNREADABLE = /^$|^[#.]|[[\]>]|^[a-z][\w.#:()-]*( [#.].*)?$/;

export interface GuideStep {
  number: number;
  /** Such as `Click “New batch”`. */
  instruction: string;
  /** What the narration says from this step until the next; may be empty. */
  text: string;
  words: CutWord[];
  step: CutStep;
}

export interface GuideSection {
  scene: CutScene;
  title: string;
  /** What is said before the first step. */
  intro: string;
  introWords: CutWord[];
  steps: GuideStep[];
}

const nameKeys = (chord: string): string => chord.replace('ControlOrMeta', 'Ctrl/Cmd');

function nameSubject(step: CutStep, scene: CutScene): string {
  const { action, target, box } = step;
  const { kind, takes } = verbRow(action)!;
  if (kind === 'key') return nameKeys(target);
  if (kind === 'navigation') return target;
  if (!namesTarget(takes)) return target ? `“${target}”` : 'the text';
  if (takes === 'targetOrDirection' && bareDirection(target)) return target;
  const name = /^[a-z]+ "(.+)"$/s.exec(target)?.[1] ?? (UNREADABLE.test(target) ? undefined : target);
  const outline = outlineAtStep(scene, step, 'before');
  const seen = outline && box && !readsAs(outline, box, name ?? target) && nameThingAt(outline, box);
  if (seen) return seen;
  // Only a take's outline can tell a name in lower case from a selector, or say what a selector stands for.
  return name || (outline && box && readsAs(outline, box, target)) ? `“${name ?? target}”` : 'the marked item';
}

function writeInstruction(step: CutStep, scene: CutScene): string {
  const { touch, terminal } = scene;
  const { action, target } = step;
  if (terminal && action === 'type') return `Type “${target}”`;
  // In a terminal the target is the text on screen, such as a file's name, or else a pattern.
  if (terminal && action === 'highlight')
    return `Look at ${/^\/.+\/[a-z]*$/s.test(target) ? 'the marked text' : `“${target}”`}`;
  const { guide, touchGuide, options } = verbRow(action)!;
  const words = ((touch ? touchGuide : undefined) ?? guide!)
    .replace(/[%#]/g, (mark) => (mark === '%' ? nameSubject(step, scene) : (step.detail ?? '')))
    .trim();
  const held = options?.modifiers && step.keys;
  return held ? `Hold ${nameKeys(held)} and ${words.charAt(0).toLowerCase()}${words.slice(1)}` : words;
}

/** What a blur hides in the picture is not spelled out beside it. Only quoted text can be the app's. */
function withoutBlurred(instruction: string, { scenes }: Cut): string {
  const texts = scenes.flatMap(({ blurredTexts = [] }) => blurredTexts).filter(({ length }) => length > 2);
  const hide = (quoted: string): string =>
    texts
      .toSorted((a, b) => b.length - a.length)
      .reduce((left, text) => left.replace(new RegExp(escapePattern(text), 'gi'), MASKED_TEXT), quoted);
  return instruction.replace(/“.*”/s, hide);
}

/** Sentences, split at a clause where one speaks of two steps. `anchors` are indexes of words. */
function splitPassages(words: CutWord[], anchors: number[]): CutWord[][] {
  const marked = [...words];
  anchors.slice(1).forEach((anchor, index) => {
    const at = words.findLastIndex(({ breakAfter }, i) => breakAfter && i >= anchors[index]! && i < anchor);
    if (words[at]?.breakAfter !== 'clause') return;
    const [last, next] = [marked[at]!, marked[at + 1]!];
    marked[at] = { ...last, word: last.word.replace(/[,;:]$/, '.'), breakAfter: 'sentence' };
    marked[at + 1] = { ...next, word: next.word.replace(/^\p{Ll}(?=\P{Lu}*$)/u, (letter) => letter.toUpperCase()) };
  });
  return splitSentences(marked);
}

/** Each sentence goes to the first step that it speaks of, or else stays with the step before it. */
export function planGuide(cut: Cut): GuideSection[] {
  let number = 0;
  return cut.scenes.map((scene) => {
    const done = scene.steps.filter((step) => step.index !== undefined && verbRow(step.action)?.guide);
    const stepWord = (step: CutStep): number =>
      step.anchor?.word ?? scene.words.findLastIndex(({ startMs }) => startMs <= step.hitMs);
    const said = new Map<CutStep | undefined, CutWord[]>();
    let first = 0;
    const anchors = done.flatMap(({ anchor }) => anchor?.word ?? []);
    for (const sentence of splitPassages(scene.words, anchors)) {
      const end = first + sentence.length;
      const within = done.filter((step) => stepWord(step) >= first && stepWord(step) < end);
      const owner = within.find(({ anchor }) => anchor) ?? within[0] ?? done.findLast((step) => stepWord(step) < first);
      said.set(owner, [...(said.get(owner) ?? []), ...sentence]);
      first = end;
    }
    const steps = done.map((step) => ({
      number: ++number,
      instruction: withoutBlurred(writeInstruction(step, scene), cut),
      text: joinCutWords(said.get(step) ?? []),
      words: said.get(step) ?? [],
      step,
    }));
    const introWords = said.get(undefined) ?? [];
    return { scene, title: sceneTitle(scene), intro: joinCutWords(introWords), introWords, steps };
  });
}

/** Paints each step's picture into `folder`, and returns the files by step number. */
export async function paintGuide(job: RenderJob, guide: GuideSection[], folder: string): Promise<Map<number, string>> {
  const paint = stillPainter(job);
  const files = new Map<number, string>();
  for (const { scene, steps } of guide) {
    for (const { number, step } of steps) {
      // What was entered is shown afterwards. Anything else is shown just before, while its target is still there.
      const { pictured } = verbRow(step.action)!;
      const ms = pictured ? step[pictured] : step.hitMs - 1000 / job.cut.fps;
      files.set(number, join(folder, `step-${String(number).padStart(2, '0')}.png`));
      await savePng(await paint(scene, ms, { box: step.box, label: step.label, number }), files.get(number)!);
    }
  }
  return files;
}

export async function writeGuide(job: RenderJob, file: string): Promise<string[]> {
  const guide = planGuide(job.cut);
  const images = await paintGuide(job, guide, job.demo.paths.output('guide', ''));
  const item = ({ number, instruction, text }: GuideStep): string => {
    const marker = `${number}. `;
    const image = `![${escapeMarkdown(instruction)}](${urlPath(portablePath(dirname(file), images.get(number)!))})`;
    const paragraphs = [`**${escapeMarkdown(instruction)}**`, escapeMarkdown(text), image].filter(Boolean);
    return marker + paragraphs.join(`\n\n${' '.repeat(marker.length)}`);
  };
  const blocks = guide
    .filter(({ intro, steps }) => intro || steps.length > 0)
    .flatMap(({ title, intro, steps }) => [`## ${escapeMarkdown(title)}`, escapeMarkdown(intro), ...steps.map(item)]);
  writeAtomic(file, `${[`# ${escapeMarkdown(job.cut.title)}`, ...blocks].filter(Boolean).join('\n\n')}\n`);
  return [...images.values()];
}
