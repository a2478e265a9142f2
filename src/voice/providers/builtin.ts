import { availableParallelism } from 'node:os';
import { checkName, type VoiceInfo, type VoiceProvider } from '../provider.js';

const VOICES: VoiceInfo[] = [
  { name: 'slt', description: 'American, female' },
  { name: 'rms', description: 'American, male' },
  { name: 'awb', description: 'Scottish, male' },
  { name: 'kal16', description: 'American, male; the quickest and most robotic' },
];

export const builtin: VoiceProvider = {
  name: 'builtin',
  summary: 'A draft voice in English that needs no key or download',
  concurrency: Math.min(4, availableParallelism()),
  defaults: () => ({ name: 'slt' }),
  check: (voice) => checkName(voice, VOICES),
  voices: VOICES,
  async speak({ words, voice }, { signal }) {
    const { fliteSpeakAside } = await import('../flite/pool.js');
    return fliteSpeakAside(words, { voice: voice.name?.toLowerCase(), speed: voice.speed }, signal);
  },
};
