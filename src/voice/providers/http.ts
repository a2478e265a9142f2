import { DemoflyError, InputError } from '../../util/errors.js';
import { keepSecret } from '../../util/secrets.js';
import type { Answer, Service } from '../../util/service.js';
import type { Voice } from '../provider.js';
import { decodePcm16, type Sound } from '../../audio/wav.js';

export const PCM_RATE = 24_000;

/** How errors name the settings of any voice service. */
export const VOICE_SERVICE = {
  addressSetting: 'voice.baseUrl',
  requestSettings: 'voice.name, voice.model and voice.baseUrl',
  kept: 'speech already fetched',
};

/** The key, which a server of the user's own may do without. */
export function readApiKey({ title, keyVariable }: Service, voice: Voice): string | undefined {
  const key = (voice.apiKey ?? process.env[keyVariable])?.trim();
  if (key) keepSecret(keyVariable, key);
  else if (!voice.baseUrl) {
    throw new InputError(`${title} needs a key, and ${keyVariable} is not set.`, {
      fix: `Set ${keyVariable} and run again.`,
    });
  }
  return key || undefined;
}

export function notSpeech({ title }: Service): DemoflyError {
  return new DemoflyError(`${title} answered with something other than speech.`, { fix: 'Check voice.baseUrl.' });
}

/** Raw samples were asked for, but compatible servers may send a file whatever they are asked. */
export async function soundIn(service: Service, { body, type }: Answer, ffmpeg?: string): Promise<Sound> {
  if (/json|text\//.test(type)) throw notSpeech(service);
  if (!/^(RIFF|OggS|fLaC|ID3)/.test(body.toString('latin1', 0, 4)) && !/mpeg|mp3|aac/.test(type)) {
    return { samples: decodePcm16(body), sampleRate: Number(/rate=(\d+)/.exec(type)?.[1] ?? PCM_RATE) };
  }
  const { decodeSound } = await import('../../audio/read.js');
  const sound = await decodeSound(body, ffmpeg);
  if (!sound) throw notSpeech(service);
  return sound;
}
