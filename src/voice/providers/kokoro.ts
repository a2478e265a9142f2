import { InputError } from '../../util/errors.js';
import { checkName, isEnglish, type VoiceInfo, type VoiceProvider } from '../provider.js';

/** As kokoro-js 1.2 lists them, best first within each kind. */
const VOICES: VoiceInfo[] = Object.entries({
  'af American, female': 'heart bella nicole aoede kore sarah alloy nova sky jessica river',
  'am American, male': 'michael fenrir puck echo eric liam onyx santa adam',
  'bf British, female': 'emma isabella alice lily',
  'bm British, male': 'george fable lewis daniel',
}).flatMap(([kind, names]) =>
  names.split(' ').map((name) => ({ name: `${kind.slice(0, 2)}_${name}`, description: kind.slice(3) })),
);

export const kokoro: VoiceProvider = {
  name: 'kokoro',
  summary: 'Natural English on this machine, after `demofly voices install kokoro`',
  // The model takes 510 phonemes. The rare text that has more at this length is split again before it is spoken.
  maxChars: 300,
  // The first request may fetch the model.
  timeoutMs: 900_000,
  voices: VOICES,
  defaults: (_voice, lang) => ({ name: /^en-gb$/i.test(lang) ? 'bf_emma' : 'af_heart' }),
  check(voice, lang) {
    checkName(voice, VOICES);
    if (isEnglish(lang)) return;
    throw new InputError(`Kokoro speaks only English, and this narration is in "${lang}".`, {
      fix: `Choose a voice for that language in demo.yaml, such as voices: { ${lang}: openai }`,
    });
  },
  async speak({ text, voice }, context) {
    const { askKokoro } = await import('./kokoro-client.js');
    return askKokoro(
      { text, voice: voice.name!.toLowerCase(), speed: voice.speed, model: voice.model, options: voice.options },
      context,
    );
  },
};
