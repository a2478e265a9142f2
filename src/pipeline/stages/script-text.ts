import { resolveAnchors } from '../../actions/anchors.js';
import type { WrittenStep } from '../../actions/written-step.js';
import { stepsInScene, type ActionMap } from '../../scenes/action-map.js';
import type { Narration } from '../../story/types.js';
import { wordsOf } from '../../story/words.js';
import { headingFor } from '../../util/names.js';
import { seconds } from '../../util/units.js';
import type { Timestamps } from '../../voice/word-times/timestamps.js';

export const SCRIPT_MARK = '<!-- Built by demofly. To change it, edit the narration or the actions. -->';
export const SCRIPT_END = '<!-- End of script. -->';

function cell(text: string): string {
  return text.replace(/\s+/g, ' ').replace(/[\\|`*_[\]<>&]/g, '\\$&');
}

/** script.md: each step beside its phrase and the time at which the voice reaches it. */
export function writeScript(
  narration: Narration,
  map: ActionMap,
  timestamps: Timestamps,
  leadInMs: number,
  lang?: string,
  names: Map<WrittenStep, string> = new Map(),
): string {
  const sections = narration.scenes.map((scene) => {
    const times = timestamps.scenes.find(({ sceneId }) => sceneId === scene.id);
    const writtenSteps = stepsInScene(map, scene.id);
    const anchors = resolveAnchors(writtenSteps, scene.id, wordsOf(scene), lang);
    const rows = writtenSteps.map((written, i) => {
      const anchor = anchors[i];
      const wordMs = anchor && times?.words[anchor.word]?.startMs;
      const when = wordMs === undefined ? ['', 'follows'] : [`${wordMs} ms`, `${wordMs + leadInMs} ms`];
      return `| ${[i + 1, cell(`${written.action} ${names.get(written) ?? written.subject}`), cell(anchor?.phrase ?? ''), ...when].join(' | ')} |`;
    });
    const target = scene.targetMs ? `, against a target of ${seconds(scene.targetMs)}` : '';
    return [
      `## ${cell(headingFor(scene.id, scene.title))}`,
      `Audio budget: ${times?.durationMs ?? 0} ms for ${times?.words.length ?? 0} words${target}.`,
      rows.length > 0
        ? ['| # | Step | Phrase | Word at | Acts at |', '|---|---|---|---|---|', ...rows].join('\n')
        : 'No steps.',
    ].join('\n\n');
  });
  const heading = `# Script${narration.title ? `: ${cell(narration.title)}` : ''}`;
  const note = `Times are in each scene's audio. A step acts ${leadInMs} ms after its phrase begins.`;
  return `${[SCRIPT_MARK, heading, note, ...sections, SCRIPT_END].join('\n\n')}\n`;
}
