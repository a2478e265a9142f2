import type { CreateResult } from '../draft/types.js';
import { shownPath } from '../util/files.js';
import { seconds } from '../util/units.js';
import type { Outcome } from './command.js';

export const MODEL_HELP = 'the language model, or "none" to draft a simple tour without one';

/** What `create` and `approve` print: the video, or else what comes next. */
export async function draftOutcome(result: CreateResult, dir?: string): Promise<Outcome> {
  const { name, video, durationMs = 0, drafted } = result;
  const { phase, next } = (await import('../pipeline/status.js')).status(name, { dir });
  const advice =
    drafted.length > 0
      ? [`This is a first cut. Edit narration.md or actions.yaml, then run: demofly generate ${name}`]
      : [];
  const lines = video
    ? [`${shownPath(video)} (${seconds(durationMs)})`, ...advice]
    : [`Next: ${next.summary}`, `  ${next.command ?? ''}`];
  return { json: { ...result, phase, next }, text: lines.join('\n').trimEnd() };
}
