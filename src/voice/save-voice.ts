import { existsSync, readFileSync } from 'node:fs';
import { isMap, isScalar, parseDocument, type Document, type Pair, type YAMLMap } from 'yaml';
import { InputError } from '../util/errors.js';
import { writeAtomic } from '../util/files.js';
import { readText } from '../util/text.js';
import { keyForm, withoutFence } from '../util/yaml.js';

export interface VoiceChoice {
  provider: string;
  name?: string;
  speed?: number;
}

/** Settings that are not one provider's own. */
const SHARED = new Set(['provider', 'name', 'speed', 'fallback']);

const pairKey = ({ key }: Pair): string => keyForm(String(isScalar(key) ? key.value : key));
const pairIn = (map: unknown, name: string): Pair | undefined =>
  isMap(map) ? map.items.find((pair) => pairKey(pair) === name) : undefined;

/** Returns the settings of the old provider, which would mislead the new one, as text. */
function edit(document: Document, choice: VoiceChoice): string {
  let pair = pairIn(document.contents, 'voice');
  if (!pair) {
    document.set('voice', null);
    pair = pairIn(document.contents, 'voice')!;
  }
  if (!isMap(pair.value)) pair.value = document.createNode({});
  const voice = pair.value as YAMLMap;
  const written = voice.get(pairIn(voice, 'provider')?.key);
  const was = typeof written === 'string' ? written.toLowerCase() : choice.provider;
  const dropped = was === choice.provider ? [] : voice.items.filter((each) => !SHARED.has(pairKey(each)));
  const aside = document.clone();
  aside.contents = document.createNode({});
  aside.commentBefore = aside.comment = null;
  for (const each of dropped) {
    voice.delete(each.key);
    aside.add(each);
  }
  if (choice.name === undefined) voice.delete(pairIn(voice, 'name')?.key);
  for (const [name, value] of Object.entries(choice)) {
    if (value !== undefined) voice.set(pairIn(voice, name)?.key ?? name, value);
  }
  return dropped.length > 0 ? `Settings of the ${was} voice:\n${aside.toString().trimEnd()}`.replace(/^/gm, '# ') : '';
}

/** The text of a settings file with a choice of voice in it, and the rest as it was typed. */
export function withVoice(source: string, file: string, choice: VoiceChoice): string {
  // YAML would take the braces of a variable for its own.
  const text = withoutFence(source, file).replace(/\$\{(\w+)\}/g, '$\uE000$1\uE001');
  const { contents } = parseDocument(text);
  const pair = pairIn(contents, 'voice') as Pair<{ range: number[] }, { range: number[] } | null> | undefined;
  let [from, to] = [text.length, text.length];
  if (isMap(contents) && (contents.flow || /[^\n]/.test(text[contents.range[0] - 1] ?? ''))) from = 0;
  else if (pair) {
    from = pair.key.range[0]!;
    to = text.indexOf('\n', (pair.value ?? pair.key).range[1]! - 1) + 1 || text.length;
  }
  const document = parseDocument(text.slice(from, to)) as Document;
  if (document.errors.length > 0) {
    throw new InputError('The voice in this file cannot be changed safely.', {
      at: { file },
      fix: `Set voice.provider to ${choice.provider} by hand.`,
    });
  }
  const aside = edit(document, choice);
  const before = text.slice(0, from).replace(/(?<=[^\n])$/, '\n');
  const edited = before + document.toString({ lineWidth: 0 }) + (aside && `${aside}\n`) + text.slice(to);
  return edited.replace(/\$\uE000(\w+)\uE001/g, '$${$1}');
}

export function saveVoice(file: string, choice: VoiceChoice): void {
  const exists = existsSync(file);
  const newline = exists && readFileSync(file).includes('\r') ? '\r\n' : '\n';
  writeAtomic(file, withVoice(exists ? readText(file) : '', file, choice).replaceAll('\n', newline));
}
