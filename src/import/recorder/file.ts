import { dirname } from 'node:path';
import { InputError, messageOf } from '../../util/errors.js';
import { readText } from '../../util/text.js';
import { isRecord } from '../../util/validate.js';
import { parseYaml } from '../../util/yaml.js';
import { Flow, NoEquivalent, SECRET_FIELD } from '../flow.js';
import { Conversion, longTimeout } from './conversion.js';
import { stepSchema } from './step.js';

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    // The parser's own message quotes the file, which may hold a password.
    throw new InputError('This is not valid JSON.', {
      at: { file, line: position ? text.slice(0, Number(position)).split('\n').length : undefined },
      fix: "Export it again from Chrome's Recorder, as JSON.",
    });
  }
}

/** Reads a recording that Chrome's DevTools Recorder exported as JSON. */
export function readDevTools(file: string, cwd: string): Flow {
  const text = readText(file);
  const json = parseJson(text, file);
  if (!isRecord(json) || !Array.isArray(json.steps)) {
    throw new InputError('This JSON has no list of "steps", so it is not from the DevTools Recorder.', {
      at: { file },
      fix: 'Export the recording as JSON. For a timing.json, import its video with --markers.',
    });
  }
  // JSON is YAML, whose parser knows lines.
  const { locate } = parseYaml(text.replaceAll('\t', ' '), file);
  const flow = new Flow();
  const { title, steps, timeout, selectorAttribute: _inSelectors, ...others } = json;
  // Chrome names a recording after its date.
  if (typeof title === 'string' && !/^Recording \d|^\s*$/.test(title)) flow.title = title;
  flow.settings.timeout = longTimeout(Number(timeout));
  for (const key of Object.keys(others))
    flow.skippedSettings.push({ line: locate([key]).line, text: key, reason: 'A demo has no such setting.' });

  const conversion = new Conversion(flow, [dirname(file), cwd]);
  const parsed = (steps as unknown[]).map((written) => ({ written, ...stepSchema.safeParse(written) }));
  for (const [i, { written, data, error }] of parsed.entries()) {
    const note = (reason: string): void => {
      const value = isRecord(written) ? written.value : undefined;
      if (typeof value === 'string' && value && SECRET_FIELD.test(JSON.stringify(written))) flow.variableFor(value);
      flow.skip({ line: locate(['steps', i]).line, text: JSON.stringify(written), reason });
    };
    try {
      if (!data)
        throw new NoEquivalent(`Its "${error.issues[0]!.path.join('.') || 'type'}" is not as the Recorder writes it.`);
      const next = parsed.find((each, at) => at > i && !each.data?.type.startsWith('key'));
      conversion.add(data, next?.data, note);
      const unread = Object.keys(written as object).filter((key) => !(key in stepSchema.shape));
      if (unread.length > 0) note(`It was converted without ${unread.join(' and ')}.`);
    } catch (failure) {
      if (!(failure instanceof NoEquivalent)) throw failure;
      note(failure.message);
    }
  }
  conversion.finish();
  return flow;
}
