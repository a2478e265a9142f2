import { describeSubject, describeText } from '../actions/calls.js';
import { describeTarget } from '../actions/targets.js';
import { stepLines } from '../import/flow-files.js';
import { describeFailure } from '../pipeline/workspace.js';
import type { Problem } from '../preview/protocol.js';
import type { Demo } from '../project/demo.js';
import { headingFor } from '../util/names.js';
import type { Entry, Journal } from './journal.js';
import type { SceneView, StepView } from './protocol.js';
import { isDraft, tellStory } from './sources/story.js';
import { currentScene, readEntry } from './step-list.js';

function describeEntry(entry: Entry): Pick<StepView, 'verb' | 'subject' | 'detail' | 'source'> {
  const step = readEntry(entry);
  const { recorded } = entry;
  const typed = 'text' in step ? step.text : 'option' in step ? step.option : undefined;
  const to = step.verb === 'drag' && step.to ? `to ${describeTarget(step.to)}` : undefined;
  const other = step.verb === 'slide' ? `to ${step.value}` : step.verb === 'upload' ? step.file.join(', ') : to;
  const held = 'modifiers' in step && step.modifiers ? `with ${step.modifiers.join('+')}` : undefined;
  return {
    verb: step.verb,
    subject: describeSubject(step).replace('ControlOrMeta', 'Ctrl'),
    detail: typed === undefined ? (other ?? held) : `“${describeText(typed)}”`,
    source: recorded ? stepLines(recorded, undefined, '').join('\n') : 'From actions.yaml',
  };
}

/** The scenes as the page lists them. `failedKey` is the step at which a replay stopped. */
export function viewScenes(demo: Demo, journal: Journal, failedKey?: number): SceneView[] {
  const story = tellStory(demo, journal);
  const current = currentScene(journal);
  return journal.scenes.map((scene, i) => {
    const { title, words, lines, landings } = story.scenes.get(scene.id)!;
    const isCurrent = scene === current;
    return {
      id: scene.id,
      title: title || headingFor(scene.id),
      fixed: scene.fixed,
      isDraft: isDraft(scene),
      isCurrent,
      nextWord: isCurrent ? journal.nextWord : undefined,
      lines: lines.map(({ text, parts }) => ({
        text,
        words: parts.flatMap((part) =>
          'word' in part ? { index: part.word, word: words[part.word]!.word, joined: words[part.word]!.joined } : [],
        ),
      })),
      steps: scene.entries.map((entry, index) => ({
        key: entry.key,
        ...describeEntry(entry),
        setup: entry.setup === true,
        word: landings.get(entry)?.word,
        ahead: isCurrent ? index >= journal.place.index : i > journal.scenes.indexOf(current),
        failed: entry.key === failedKey,
      })),
    };
  });
}

/** Why a replay stopped. The page itself is in view, so the screenshot of it goes unmentioned. */
export function describeStop(demo: Demo, error: unknown): Problem {
  const [message, ...fix] = describeFailure(demo, error).message.split('\n');
  return {
    message: `The replay stopped. ${message}`,
    fix: fix
      .filter((line) => !line.includes('-failure.'))
      .join('\n')
      .trim(),
  };
}
