import { InputError } from '../../util/errors.js';
import { RefusedError, callService, endpoint, parseAnswer, type Service } from '../../util/service.js';
import { didYouMean } from '../../util/suggest.js';
import type { ProviderContext, Voice } from '../provider.js';
import { VOICE_SERVICE, notSpeech, readApiKey } from './http.js';

const BASE_URL = 'https://api.elevenlabs.io';
const MAX_PAGES = 20;
const CHOOSE = "Set voice.name to one of the account's voices: demofly voices list --provider elevenlabs";

/**
 * George, one of the Default voices, which end on 2026-12-31 and which newer accounts never had. Stored speech knows
 * the unnamed voice by this id, whichever voice the account supplied.
 */
export const STOCK_VOICE = 'JBFqnCBsd6RMkjVDRZzb';

/** Kinds of voice, best first: those that every plan may use, and last a person's clone. */
const CATEGORIES = ['premade', 'generated', 'high_quality', 'professional'];

export const SERVICE: Service = {
  ...VOICE_SERVICE,
  title: 'ElevenLabs',
  keyVariable: 'ELEVENLABS_API_KEY',
  advise(status, body) {
    if (body.includes('voice_not_found')) return CHOOSE;
    if (status !== 402 || /quota_exceeded|insufficient_credits/.test(body)) return undefined;
    return `This voice may need a paid plan, as those from the Voice Library do, or the account may need credit. ${CHOOSE}`;
  },
};

interface VoicePage {
  voices?: { voice_id: string; name?: string; category?: string; labels?: Record<string, string> }[];
  has_more?: boolean;
  next_page_token?: string | null;
}

interface AccountVoice {
  id: string;
  title: string;
  category: string;
  description: string;
}

export async function ask<T>(voice: Voice, path: string, signal: AbortSignal, json?: object): Promise<T> {
  const key = readApiKey(SERVICE, voice);
  const url = endpoint((voice.baseUrl ?? BASE_URL).replace(/\/v1\/?$/, ''), path);
  const headers: Record<string, string> = key ? { 'xi-api-key': key } : {};
  const answer = parseAnswer<T>(await callService(SERVICE, url, { headers, json, signal }));
  if (!answer) throw notSpeech(SERVICE);
  return answer;
}

export async function fetchAccountVoices(voice: Voice, signal: AbortSignal): Promise<AccountVoice[]> {
  const voices: AccountVoice[] = [];
  for (let page = 0, next = ''; page < MAX_PAGES; page++) {
    const answer = await ask<VoicePage>(voice, `/v2/voices?page_size=100${next}`, signal);
    for (const { voice_id: id, name: title = id, category = '', labels } of answer.voices ?? []) {
      voices.push({ id, title, category, description: [title, ...Object.values(labels ?? {})].join(', ') });
    }
    if (!answer.has_more || !answer.next_page_token) break;
    next = `&next_page_token=${encodeURIComponent(answer.next_page_token)}`;
  }
  return voices;
}

/** Undefined when the key is allowed to speak and not to list. */
function listIfAllowed(voice: Voice, signal: AbortSignal): Promise<AccountVoice[] | undefined> {
  return fetchAccountVoices(voice, signal).catch((error: unknown) => {
    if (error instanceof RefusedError) return undefined;
    throw error;
  });
}

const shortTitle = ({ title }: AccountVoice): string => title.split(' - ')[0]!;

/** The API takes a voice's id; people know it by its name. */
async function findNamed(voice: Voice, signal: AbortSignal): Promise<string> {
  const name = voice.name!;
  if (/^[A-Za-z0-9]{20}$/.test(name)) return name;
  const voices = (await listIfAllowed(voice, signal)) ?? [];
  const found = voices.find((each) =>
    [each.id, each.title, shortTitle(each)].some((form) => form.toLowerCase() === name.toLowerCase()),
  );
  if (found || voices.length === 0) return found?.id ?? name;
  throw new InputError(`This ElevenLabs account has no voice "${name}".`, {
    fix: didYouMean(name, voices.map(shortTitle)),
  });
}

/** Chooses for a user who named no voice. A demo keeps the voice it has, so that no video has two narrators. */
async function chooseUnnamed(voice: Voice, { signal, reporter, unnamedVoice }: ProviderContext): Promise<string> {
  const earlier = unnamedVoice?.recall(voice);
  const voices = await listIfAllowed(voice, signal);
  if (!voices) return earlier ?? STOCK_VOICE;
  const rank = ({ id, category }: AccountVoice): number =>
    id === STOCK_VOICE ? -1 : CATEGORIES.includes(category) ? CATEGORIES.indexOf(category) : CATEGORIES.length;
  const chosen = earlier ? voices.find(({ id }) => id === earlier) : voices.toSorted((a, b) => rank(a) - rank(b))[0];
  if (!chosen && earlier) {
    throw new InputError('The ElevenLabs voice that spoke the rest of this demo is no longer in the account.', {
      fix: `${CHOOSE}. The whole demo is then spoken in the new voice.`,
    });
  }
  if (!chosen) {
    throw new InputError('This ElevenLabs account has no voices.', {
      fix: 'Add one under My Voices at elevenlabs.io, and run again.',
    });
  }
  unnamedVoice?.keep(voice, chosen.id);
  const which = `No ElevenLabs voice is named, so the account's "${shortTitle(chosen)}" speaks`;
  if (chosen.category !== 'premade') reporter.info(`${which}. To keep it, set voice.name to ${chosen.id}.`);
  else reporter.warn(`${which}. It is a Default voice, and those expire on 2026-12-31. ${CHOOSE}`);
  return chosen.id;
}

/** For each run, which has a reporter of its own. */
const found = new WeakMap<object, Map<string, Promise<string>>>();

/** The id of the voice that the settings mean. The account is asked once in a run. */
export function findVoiceId(voice: Voice, context: ProviderContext): Promise<string> {
  const run = context.unnamedVoice ?? context.reporter;
  const known = found.get(run) ?? new Map<string, Promise<string>>();
  const key = JSON.stringify([voice.baseUrl, voice.apiKey, voice.name, voice.unnamed]);
  const id = known.get(key) ?? (voice.unnamed ? chooseUnnamed(voice, context) : findNamed(voice, context.signal));
  found.set(run, known.set(key, id));
  id.catch(() => known.delete(key));
  return id;
}
