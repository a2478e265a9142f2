import { readNarration } from '../../story/read.js';
import { parseSpeech } from '../../story/speech.js';
import type { StoryScene } from '../../story/types.js';
import { wordsAndSilences, wordsOf } from '../../story/words.js';
import { DemoflyError, InputError } from '../../util/errors.js';
import type { Line } from '../protocol.js';

const TAG = String.raw`<[ \t]*/?[ \t]*narration\b[^<>\n]*>`;
const PAIR = new RegExp(
  String.raw`(<[ \t]*narration\b[^<>\n]*>\s*)((?:(?!${TAG})[^])*?)\s*\\?<[ \t]*/[ \t]*narration`,
  'gi',
);
const COMMENT = /<!--[^]*?-->/g;
const UNSPOKEN = new RegExp(`${COMMENT.source}|\`${TAG}\``, 'gi');

/** Where the inside of a `<narration>` stands in the file's text. */
export interface Block {
  sceneId: string;
  from: number;
  to: number;
}

/** The parser decides which pairs of tags are spoken, and in which scene: each is given a number to say. */
export function findBlocks(text: string, file: string): Block[] {
  const visible = text.replace(UNSPOKEN, (aside) => '_'.repeat(aside.length));
  const spans = [...visible.matchAll(PAIR)].map(({ index, 1: tag = '', 2: inside = '' }) => ({
    from: index + tag.length,
    to: index + tag.length + inside.length,
  }));
  const numbered = spans.reduceRight(
    (result, { from, to }, i) => `${result.slice(0, from)}block${i}${result.slice(to)}`,
    text,
  );
  try {
    return readNarration(file, numbered).scenes.flatMap((scene) =>
      wordsOf(scene).flatMap(({ word }) => {
        const span = spans[Number(/^block(\d+)$/.exec(word)?.[1])];
        return span ? [{ sceneId: scene.id, ...span }] : [];
      }),
    );
  } catch (error) {
    // A story in an older format has no such tags.
    if (error instanceof DemoflyError) return [];
    throw error;
  }
}

/** A scene's lines. If its words cannot all be traced to the text, it is one line that cannot be reworded. */
export function editableLines(scene: StoryScene, text: string, blocks: Block[]): Line[] {
  let word = 0;
  const lineParts = (told: StoryScene): Line['parts'] =>
    wordsAndSilences(told).map((item) => (item.kind === 'word' ? { word: word++ } : { pauseMs: item.ms }));
  const lines = blocks
    .filter(({ sceneId }) => sceneId === scene.id)
    .map(({ from, to }) => {
      const written = text.slice(from, to);
      const parts = parseSpeech(written.replace(COMMENT, ''), { file: '', line: 1 }, { marks: [] });
      return { text: written, parts: lineParts({ ...scene, beats: [{ ...scene.beats[0]!, parts }] }) };
    });
  if (word === wordsOf(scene).length) return lines;
  word = 0;
  return [{ parts: lineParts(scene) }];
}

/** The file's text with one line reworded. What is typed stays inside its tags. */
export function reworded(text: string, block: Block, typed: string): string {
  const line = typed.replace(/\r\n?/g, '\n').normalize('NFC').trim();
  if (new RegExp(TAG, 'i').test(line) || /<!--|-->/.test(line.replace(COMMENT, ''))) {
    throw new InputError('A line cannot hold a <narration> tag or half of a comment.', {
      fix: 'Type only the words to speak, and tags such as [pause: 0.5s].',
    });
  }
  return text.slice(0, block.from) + line + text.slice(block.to);
}
