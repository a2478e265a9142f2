import { basename } from 'node:path';
import type { Build } from '../../pipeline/build.js';
import { readActions } from '../../scenes/read.js';
import { readNarration } from '../../story/read.js';
import type { Narration } from '../../story/types.js';
import { wordsOf } from '../../story/words.js';
import { InputError } from '../../util/errors.js';
import { hashOf } from '../../util/hash.js';
import { headingFor } from '../../util/names.js';
import { asLiteral } from '../../util/secrets.js';
import { readText } from '../../util/text.js';
import type { CardFields, SceneEdit } from '../protocol.js';
import { sceneKey, setWording } from './anchors.js';
import { narrationFiles, type Change, type Plan } from './source-file.js';
import { YamlEdit } from './yaml-edit.js';

const CARD_SECONDS = { title: 2.5, chapter: 2, closing: 3 };

const listSpeech = ({ scenes }: Narration): string[][] => scenes.map((scene) => wordsOf(scene).map(({ word }) => word));

/** The line, from 0, before which a scene's section ends: at the next scene, or at a heading as high as its own. */
function sectionEnd(lines: string[], { scenes }: Narration, index: number): number {
  const start = scenes[index]!.line;
  const level = /^#+/.exec(lines[start - 1]!)?.[0].length ?? 2;
  const limit = (scenes[index + 1]?.line ?? lines.length + 1) - 1;
  const next = lines.findIndex((line, i) => i >= start && i < limit && new RegExp(`^#{1,${level}} `).test(line));
  return next < 0 ? limit : next;
}

/** Edits the story and each translation alike, and checks that no other scene's words change. */
function editStories(
  { demo }: Build,
  sceneId: string,
  edit: (lines: string[], story: Narration, index: number) => string[],
): Change[] {
  return narrationFiles(demo).flatMap((file) => {
    const source = readText(file);
    const story = readNarration(file, source);
    const index = story.scenes.findIndex(({ id }) => id === sceneId);
    if (index < 0) return [];
    const lines = edit(source.replace(/\n$/, '').split('\n'), story, index);
    const text = `${lines.join('\n')}\n`;
    const [fewer, more] = [story, readNarration(file, text)].map(listSpeech).sort((a, b) => a.length - b.length);
    if (more!.some((_, i) => hashOf(more!.toSpliced(i, 1)) === hashOf(fewer))) return [{ file, text }];
    throw new InputError(`The scenes of ${basename(file)} cannot be changed safely from here.`, {
      at: { file, line: story.scenes[index]!.line },
      fix: "Add or remove the card's heading there, and its entry in actions.yaml.",
    });
  });
}

function addCard(build: Build, actions: YamlEdit, sceneId: string, { kind, title, subtitle }: CardFields): Change[] {
  const { scenes } = build.narration;
  const taken = new Set(scenes.map(({ id }) => id));
  let id = `${kind}-card`;
  for (let count = 2; taken.has(id); count++) id = `${kind}-card-${count}`;
  const card = { kind, title: asLiteral(title), ...(subtitle && { subtitle: asLiteral(subtitle) }) };
  actions.set([id], { card }, true);
  return editStories(build, sceneId, (lines, story, index) => {
    const start = story.scenes[index]!.line - 1;
    const heading = `${/^#+/.exec(lines[start]!)?.[0] ?? '##'} ${headingFor(id)}`;
    const section = [heading, '', `<narration>[pause: ${CARD_SECONDS[kind]}s]</narration>`];
    const at = kind === 'closing' ? sectionEnd(lines, story, index) : start;
    const [above, below] = [lines[at - 1]?.trim() ? [''] : [], at < lines.length ? [''] : []];
    return lines.toSpliced(at, 0, ...above, ...section, ...below);
  });
}

function removeCard(build: Build, actions: YamlEdit, sceneId: string, key: string): Change[] {
  if (build.narration.scenes.length === 1) throw new InputError('A demo needs at least one scene.');
  actions.remove([key]);
  return editStories(build, sceneId, (lines, story, index) => {
    const [start, end] = [story.scenes[index]!.line - 1, sectionEnd(lines, story, index)];
    const comments =
      lines
        .slice(start, end)
        .join('\n')
        .match(/<!--[^]*?-->/g) ?? [];
    const left = lines.toSpliced(start, end - start, ...comments.flatMap((comment) => [comment, '']));
    while (end === lines.length && left.at(-1) === '') left.pop();
    return left;
  });
}

function editCard(actions: YamlEdit, key: string, { kind, ...words }: Partial<CardFields>, lang?: string): void {
  const path = [key, 'card'];
  const isShort = typeof actions.get(path) !== 'object' && !lang && !kind && !words.subtitle;
  if (isShort) return words.title === undefined ? undefined : actions.set(path, asLiteral(words.title));
  actions.spellOut(path, 'title');
  if (kind) actions.set([...path, 'kind'], kind);
  for (const [field, text] of Object.entries(words)) {
    const isPlain = !lang && typeof actions.get([...path, field]) !== 'object';
    if (text === '' && isPlain) actions.remove([...path, field]);
    else setWording(actions, [...path, field], asLiteral(text), lang);
  }
}

/** Works out a change to a scene's transition or card, or to which cards there are. Writes nothing. */
export function planScene(build: Build, edit: SceneEdit): Plan {
  const { sceneId } = edit;
  const { paths, lang } = build.demo;
  if (!build.narration.scenes.some(({ id }) => id === sceneId)) throw new InputError(`There is no scene "${sceneId}".`);
  if ('card' in edit && edit.card.title === '') throw new InputError('A card needs a title.');
  const actions = new YamlEdit(paths.actions);
  const key = sceneKey(actions, sceneId);
  let stories: Change[] = [];
  if (edit.kind === 'add-card') stories = addCard(build, actions, sceneId, edit.card);
  else if (key === undefined) {
    throw new InputError(`${sceneId} is not in actions.yaml, so it cannot be changed from here.`);
  } else if (edit.kind === 'transition') {
    if (edit.transition) actions.spellOut([key], 'steps');
    if (edit.transition) actions.set([key, 'transition'], edit.transition);
    else actions.remove([key, 'transition'], 1);
  } else if (actions.get([key, 'card']) === undefined) throw new InputError(`${sceneId} is not a card.`);
  else if (edit.kind === 'edit-card') editCard(actions, key, edit.card, lang);
  else stories = removeCard(build, actions, sceneId, key);
  readActions(actions.parsed);
  return {
    changes: [...stories, actions],
    message: `Saved to ${stories.length > 0 ? 'narration.md and ' : ''}actions.yaml.`,
  };
}
