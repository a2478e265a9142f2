import { join } from 'node:path';
import type { Demo } from '../project/demo.js';
import { writeNew } from '../util/files.js';
import type { Reporter } from '../util/reporter.js';
import { demoLanguage } from './choose-voice.js';
import { isEnglish } from './provider.js';
import { builtin } from './providers/builtin.js';
import { providerNamed } from './registry.js';
import { isRecorded } from './scene-state.js';
import type { SpeechPlan } from './speech-plan.js';

/** Says what the user should know about the voices that are about to speak. */
export function giveNotices(demo: Demo, scripts: SpeechPlan[], reporter: Reporter): void {
  const requests = scripts.flatMap(({ utterances }) => utterances.map(({ request }) => request));
  const notices = requests.flatMap(({ voice }) => providerNamed(voice.provider).notices?.(voice) ?? []);
  for (const notice of new Set(notices)) reporter.warn(notice);
  const drafted = requests.filter(({ voice }) => voice.provider === builtin.name);
  const lang = demoLanguage(demo);
  const foreign = drafted
    .flatMap(({ words }) => words)
    .find((word) => /(?![\p{sc=Latin}\p{sc=Common}])\p{L}/u.test(word));
  if (drafted.length > 0 && (foreign || !isEnglish(lang))) {
    const outcome = foreign ? `words such as "${foreign}" are captioned but silent` : `"${lang}" will be mispronounced`;
    reporter.warn(
      `The builtin voice speaks only English, so ${outcome}. \`demofly voices list\` shows other providers.`,
    );
  } else if (drafted.length > 0 && writeNew(join(demo.paths.build, 'draft-voice-noticed'), '')) {
    reporter.info('The built-in voice is for drafts. For a natural one, run: demofly voices install kokoro');
  }
  if (demo.settings.voice.speed !== 1 && scripts.some(isRecorded)) {
    reporter.warn('Recordings are played as they were made, so the speed setting does not change them.');
  }
}
