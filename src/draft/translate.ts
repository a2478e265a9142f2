import { existsSync } from 'node:fs';
import * as z from 'zod';
import { basePhrase, resolveAnchors, type Anchored } from '../actions/anchors.js';
import { sceneGraphics } from '../pipeline/graphics.js';
import { loadBuild } from '../pipeline/build.js';
import { withWorkspace } from '../pipeline/workspace.js';
import { openDemo } from '../project/demo.js';
import { hasActions, stepsInScene } from '../scenes/action-map.js';
import { parseNarration } from '../story/narration.js';
import { PERSONAS } from '../story/personas.js';
import { phraseKey } from '../story/phrases.js';
import type { Beat, Narration, StoryScene } from '../story/types.js';
import { wordsAndSilences, wordsOf } from '../story/words.js';
import { InputError, WaitingError } from '../util/errors.js';
import { portablePath, writeNew } from '../util/files.js';
import { headingFor } from '../util/names.js';
import { silentReporter } from '../util/reporter.js';
import { oneLine } from '../util/text.js';
import { inert } from './drafted-demo.js';
import { Model, offerModels } from './model/client.js';
import { promptMessages } from './model/prompt.js';
import type { TranslateOptions, TranslateResult } from './types.js';

const replySchema = z.strictObject({ passages: z.array(z.strictObject({ id: z.string(), text: z.string() })) });

/** The text to translate, by id: the title, each scene's title, and each beat with its tags. */
type Passages = Map<string, string>;

const beatKey = (scene: StoryScene, index: number): string => `${scene.id}/${index + 1}`;
const anchorMark = (phrase: string): string => `[at: ${oneLine(phrase.replace(/[[\]<>［］]/g, ' '))}]`;

/** A scene's beats as text, with a mark before each word that a step lands on. */
function markedBeats(scene: StoryScene, cues: Anchored[][]): string[] {
  const anchors = cues.flatMap((inOrder) => resolveAnchors(inOrder, scene.id, wordsOf(scene)));
  const texts = new Map<Beat, string>(scene.beats.map((beat) => [beat, '']));
  let index = 0;
  let manner = { voice: '', directions: '' };
  for (const item of wordsAndSilences(scene)) {
    const part = item.kind === 'word' ? item.speech : item;
    const beat = scene.beats.find(({ parts }) => parts.includes(part))!;
    const add = (text: string, joined = false): void =>
      void texts.set(beat, `${texts.get(beat)}${joined ? '' : ' '}${text}`);
    if (item.kind === 'silence') {
      add(`[pause: ${item.ms / 1000}s]`);
      continue;
    }
    // Tags last only to the end of their <narration>.
    if (!/\p{L}/u.test(texts.get(beat)!.replace(/\[pause[^\]]*\]/g, ''))) manner = { voice: '', directions: '' };
    const now = {
      voice: item.speech.voice ?? '',
      directions: item.speech.directions.map((each) => `[${each}]`).join(' '),
    };
    if (now.voice && now.voice !== manner.voice) add(`[voice: ${now.voice}]`);
    if (now.directions && now.directions !== manner.directions) add(now.directions);
    manner = now;
    for (const phrase of new Set(anchors.flatMap((anchor) => (anchor?.word === index ? anchor.phrase : []))))
      add(anchorMark(phrase));
    add(item.word, item.joined);
    index++;
  }
  return [...texts.values()].map((text) => text.trim());
}

function splitPassages(narration: Narration, cuesFor: (id: string) => Anchored[][]): Passages {
  const entries = narration.scenes.flatMap((scene): [string, string][] => [
    [scene.id, scene.title],
    ...markedBeats(scene, cuesFor(scene.id)).map((text, i): [string, string] => [beatKey(scene, i), text]),
  ]);
  return new Map([['title', narration.title ?? ''], ...entries]);
}

/** The original's outline around new words. The model never writes a heading. */
function translatedText({ persona, scenes }: Narration, passages: Passages): string {
  const target = (ms?: number): string => (ms ? ` [target: ${ms / 1000}s]` : '');
  const rows = scenes
    .filter(({ velocity, silenceTarget }) => velocity ?? silenceTarget)
    .map(
      ({ id, velocity = '', silenceTarget }) =>
        `| ${id} | ${velocity} | ${silenceTarget === undefined ? '' : `${Math.round(silenceTarget * 100)}%`} |`,
    );
  const blocks = [
    `# Narration: ${inert(passages.get('title')!)}`,
    persona && `**Persona:** ${PERSONAS[persona].title}`,
    rows.length > 0 &&
      ['## Beat Map', '', '| Scene | Velocity | Silence Target |', '|---|---|---|', ...rows].join('\n'),
    ...scenes.flatMap((scene) => [
      `## ${headingFor(scene.id, inert(passages.get(scene.id)!))}${scene.hero ? ' ⭐ HERO' : ''}${target(scene.targetMs)}`,
      ...scene.beats.flatMap((beat, i) => {
        const text = oneLine(passages.get(beatKey(scene, i))!.replace(/[<>]/g, ' '));
        const headed = scene.beats.length > 1 || beat.title !== '';
        return [
          headed &&
            `### Beat ${beat.id.replace(`${scene.id}.`, '')}${beat.title && ` — ${inert(beat.title)}`}${target(beat.targetMs)}`,
          text && `<narration>${text}</narration>`,
        ];
      }),
    ]),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

function problemsIn(text: string, original: Narration, cuesFor: (id: string) => Anchored[][], lang: string): string[] {
  try {
    return parseNarration(text, `narration.${lang}.md`).scenes.flatMap((scene, i) => {
      const [words, cues] = [wordsOf(scene), cuesFor(scene.id)];
      const marks = new Set(words.flatMap((word) => word.marks ?? []).map(phraseKey));
      const unmarked = cues
        .flat()
        .flatMap(({ at }) =>
          at === undefined || marks.has(phraseKey(basePhrase(at))) ? [] : [anchorMark(basePhrase(at))],
        );
      if (unmarked.length > 0) return [`${scene.id} has lost ${unmarked.join(' and ')}.`];
      if (words.length === 0 && wordsOf(original.scenes[i]!).length > 0) return [`${scene.id} has lost its words.`];
      for (const inOrder of cues) resolveAnchors(inOrder, scene.id, words, lang);
      return [];
    });
  } catch (error) {
    if (error instanceof InputError) return [`${error.message} ${error.fix ?? ''}`];
    throw error;
  }
}

/** Drafts narration.<lang>.md with a model, with every step's place marked in the new words. */
export async function translate(name: string, options: TranslateOptions): Promise<TranslateResult> {
  const { cwd, dir, lang, reporter = silentReporter } = options;
  const file = openDemo(name, { cwd, dir, lang }).paths.narration;
  const demo = openDemo(name, { cwd, dir });
  const result = { ok: true, name: demo.name, lang, file: portablePath(demo.project.root, file) } as const;
  if (existsSync(file)) return { ...result, drafted: false };
  const build = loadBuild(demo, {}, reporter);
  // A graphic's phrase need not come after the one before it, so each is looked for alone.
  const cuesFor = (id: string): Anchored[][] =>
    hasActions(demo)
      ? [stepsInScene(build.actions(), id), ...sceneGraphics(build, id).map(({ graphic }) => [graphic])]
      : [];
  const passages = splitPassages(build.narration, cuesFor);
  const model = Model.of(demo, options.model, reporter);
  if (!model) {
    throw new WaitingError('Translating takes a language model, and none is set up.', {
      at: { file },
      fix: `${offerModels()} Or write the file yourself: demofly status ${demo.name} --lang ${lang} --json has the rules.`,
    });
  }
  const spoken = [...passages].filter(([, text]) => /[\p{L}\p{N}]/u.test(text.replace(/\[[^\]]*\]/g, '')));
  reporter.info(`Translating with ${model.name}.`);
  return withWorkspace(demo, reporter, async () => {
    const text: string = await model.ask({
      task: 'translate',
      messages: promptMessages({
        templates: ['translate'],
        brief: { language: lang, persona: build.persona.name },
        data: { passages: spoken.map(([id, words]) => ({ id, text: words })) },
      }),
      schema: replySchema,
      async review(reply) {
        const given = new Map(reply.passages.map(({ id, text: words }) => [id, words.trim()]));
        const missing = spoken.filter(([id]) => !given.get(id)).map(([id]) => `The passage ${id} is missing.`);
        if (missing.length > 0) return { problems: missing };
        const draft = translatedText(
          build.narration,
          new Map([...passages, ...spoken.map(([id]) => [id, given.get(id)!] as const)]),
        );
        const problems = problemsIn(draft, build.narration, cuesFor, lang);
        return problems.length > 0 ? { problems } : { result: draft };
      },
    });
    return { ...result, drafted: writeNew(file, text) };
  });
}
