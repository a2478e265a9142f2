import type { Reading, Scene } from '../protocol.js';
import { send } from './api.js';
import { el, seconds } from './dom.js';
import type { Part } from './fields.js';

/** A scene's words in large type, a sentence to a line, with the pauses to leave. */
export function prompterLines({ lines, words }: Scene): HTMLElement[] {
  return lines.flatMap(({ parts }) => {
    const sentences = [el('p', { dir: 'auto' })];
    for (const part of parts) {
      const last = sentences.at(-1)!;
      if ('pauseMs' in part) {
        last.append(' ', el('span', { className: 'pause' }, `pause ${seconds(part.pauseMs)}`));
        continue;
      }
      const { word, joined } = words[part.word]!;
      const opens = last.hasChildNodes() && words[part.word - 1]?.endsSentence;
      if (opens) sentences.push(el('p', { dir: 'auto' }, word));
      else last.append(joined || !last.hasChildNodes() ? word : ` ${word}`);
    }
    return sentences;
  });
}

function earlierRow(sceneId: string, { name, url, isVideo, savedAt }: Reading): HTMLElement {
  const when = new Date(savedAt).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'medium' });
  const onclick = (): void => send({ kind: 'use-reading', sceneId, name });
  return el(
    'div',
    { className: 'earlier' },
    el('span', {}, when, isVideo && ' · with camera'),
    el('audio', { src: url, controls: true, preload: 'none', ariaLabel: `The reading of ${when}` }),
    el('button', { className: 'button', ariaLabel: `Use the reading of ${when}`, onclick }, 'Use'),
  );
}

/** The readings that a scene could have in place of its present one, and the choice of none. */
export function earlierParts({ id, reading, earlierReadings }: Scene): Part[] {
  const onclick = (): void => send({ kind: 'use-reading', sceneId: id });
  const aside = (): HTMLElement => el('button', { className: 'button', onclick }, 'Go back to the generated voice');
  return [
    ...earlierReadings.map((each) => ({ shows: each, make: () => earlierRow(id, each) })),
    ...(reading ? [{ shows: id, make: aside }] : []),
  ];
}
