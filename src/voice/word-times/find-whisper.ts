import type { Settings } from '../../project/settings/index.js';
import { resolveOptional } from '../../util/optional.js';

export const WHISPER_RUNTIME = '@huggingface/transformers';

/** The endpoint in the settings, or else a local model, or else the endpoint that the environment names. */
export function findWhisper(
  setting: Settings['whisper'],
  projectRoot: string,
): { where: 'local' | 'endpoint'; url?: string } | undefined {
  if (!setting?.baseUrl && resolveOptional(WHISPER_RUNTIME, projectRoot)) return { where: 'local' };
  const url = setting?.baseUrl ?? (process.env.OPENAI_BASE_URL || undefined);
  return url || process.env.OPENAI_API_KEY ? { where: 'endpoint', url } : undefined;
}
