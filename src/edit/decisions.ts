import * as z from 'zod';
import { LIMITS } from '../util/limits.js';

/** Decisions below this are logged and skipped. */
export const MIN_CONFIDENCE = 0.7;

const ms = z.number().min(0).max(LIMITS.videoMs);

export const decisionSchema = z
  .looseObject({
    beatId: z.coerce.string(),
    sceneId: z.string().optional(),
    editType: z.enum([
      'speed_video',
      'slow_video',
      'freeze_frame',
      'trim_silence',
      'pad_silence',
      'insert_crossfade',
      'no_change',
    ]),
    segmentStartMs: ms,
    segmentEndMs: ms,
    targetDurationMs: ms,
    rationale: z.string().default(''),
    confidence: z.number().min(0).max(1).default(1),
  })
  .refine(
    ({ segmentStartMs, segmentEndMs }) => segmentEndMs >= segmentStartMs,
    'A segment cannot end before it starts.',
  );

/**
 * One edit: the segment becomes `targetDurationMs` long. Segments of video are on timing.json's clock; those of
 * `pad_silence` and `trim_silence` are in the scene's audio file.
 */
export type Decision = z.output<typeof decisionSchema>;

/** edit-decisions.json */
export const decisionsSchema = z.looseObject({
  version: z.number().max(1, 'This file was written by a newer demofly; upgrade to read it.').optional(),
  decisions: z.array(decisionSchema),
});

export function editsVoice({ editType }: Decision): boolean {
  return editType === 'pad_silence' || editType === 'trim_silence';
}
