import * as z from 'zod';
import { TRANSITIONS } from '../project/settings/picture.js';
import { ASPECTS, MARK_VERBS, type PageRequest } from './protocol.js';

const place = z.int().min(0);
const revision = z.string();
const sceneId = z.string();
const inScene = { revision, sceneId };
const shortText = z.string().trim().max(500);
const card = z.strictObject({ kind: z.enum(['title', 'chapter', 'closing']), title: shortText, subtitle: shortText });

/** Everything that the page may ask for. */
export const requestSchema: z.ZodType<PageRequest> = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('reword'), ...inScene, line: place, text: z.string() }),
  z.strictObject({ kind: z.literal('move'), ...inScene, action: place, word: place }),
  z.strictObject({
    kind: z.literal('set'),
    revision,
    key: z.string(),
    value: z.union([shortText, z.number(), z.boolean()]).optional(),
  }),
  z.strictObject({ kind: z.literal('set-file'), revision, key: z.string(), upload: z.string(), name: shortText }),
  z.strictObject({ kind: z.literal('aspect'), revision, aspect: z.enum(ASPECTS) }),
  z.strictObject({ kind: z.literal('transition'), ...inScene, transition: z.enum(TRANSITIONS).optional() }),
  z.strictObject({ kind: z.literal('edit-card'), ...inScene, card: card.partial() }),
  z.strictObject({ kind: z.literal('add-card'), ...inScene, card }),
  z.strictObject({ kind: z.literal('remove-card'), ...inScene }),
  z.strictObject({
    kind: z.literal('add-reading'),
    sceneId,
    upload: z.string(),
    container: z.enum(['webm', 'mp4']),
    camera: z.boolean(),
  }),
  z.strictObject({ kind: z.literal('use-reading'), sceneId, name: z.string().optional() }),
  z.strictObject({
    kind: z.literal('add-mark'),
    ...inScene,
    verb: z.enum(MARK_VERBS),
    frame: place,
    box: z.strictObject({ x: z.number(), y: z.number(), width: z.number(), height: z.number() }),
    thing: place.optional(),
    style: z.enum(['spotlight', 'arrow']).optional(),
    label: shortText.optional(),
  }),
  z.strictObject({ kind: z.literal('remove-mark'), ...inScene, index: place }),
  z.strictObject({ kind: z.literal('things'), sceneId, frame: place }),
  z.strictObject({ kind: z.literal('retake'), sceneId }),
  z.strictObject({ kind: z.literal('try-voice'), voice: z.string().optional() }),
  z.strictObject({ kind: z.literal('keep-voice'), revision }),
  z.strictObject({ kind: z.enum(['undo', 'render', 'retry']) }),
]);
