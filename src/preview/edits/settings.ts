import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Demo } from '../../project/demo.js';
import { loadSettings, type LoadedSettings } from '../../project/settings/index.js';
import { resolveStyle } from '../../render/look/style.js';
import { InputError } from '../../util/errors.js';
import { writeAtomic } from '../../util/files.js';
import { hashOf } from '../../util/hash.js';
import { asLiteral } from '../../util/secrets.js';
import { valueAt } from '../../util/validate.js';
import { chooseVoice } from '../../voice/choose-voice.js';
import { withVoice, type VoiceChoice } from '../../voice/save-voice.js';
import type { SettingValue } from '../protocol.js';
import { findControl } from './controls.js';
import type { Addition, Plan } from './source-file.js';
import { YamlEdit } from './yaml-edit.js';

/** The settings that the files would give with this text as demo.yaml. They are read in layers, so it is tried as one. */
export function trySettings(demo: Demo, text: string): LoadedSettings {
  const trial = join(demo.paths.tmp, `settings-${process.pid}.yaml`);
  try {
    writeAtomic(trial, text);
    return loadSettings([demo.project.settingsFile, trial]);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.message, { at: { file: demo.paths.settings }, fix: error.fix });
  } finally {
    rmSync(trial, { force: true });
  }
}

/** Refuses to save a setting where it would have no effect on what is shown. */
export function checkNotOverridden(demo: Demo, path: string[]): void {
  const { settings } = loadSettings([demo.project.settingsFile, demo.paths.settings]);
  if (hashOf(valueAt(settings, path)) === hashOf(valueAt(demo.settings, path))) return;
  const at = demo.locate(path);
  throw new InputError(`${path.join('.')} is set by ${at ? `the variant ${demo.variant}` : 'a flag'}.`, {
    at,
    fix: at ? 'Change it under `variants`.' : 'Start the preview without that flag.',
  });
}

/** Sets one of the page's controls in demo.yaml, or without a value takes it away. `added` is the file that it names. */
export function planSetting(demo: Demo, key: string, value: SettingValue | undefined, added?: Addition): Plan {
  const control = findControl(demo, key);
  const path = key.split('.');
  checkNotOverridden(demo, path);
  if (control.kind === 'file' && value && !added && !control.files.includes(String(value)))
    throw new InputError(`There is no file "${value}" among the demo's.`, { fix: 'Upload it.' });

  const yaml = new YamlEdit(demo.paths.settings);
  const isCleared = value === undefined || value === '';
  const written = typeof value === 'string' ? asLiteral(value) : value;
  if (path[0] === 'music') setMusic(demo, yaml, path[1]!, isCleared ? undefined : written);
  else if (isCleared) yaml.remove(path);
  else yaml.set(path, written);

  const tried = trySettings(demo, yaml.text);
  if (isCleared && control.kind !== 'swatches' && valueAt(tried.settings, path) !== undefined) {
    const fix = 'Choose another here, or remove it there.';
    throw new InputError(`${key} is set for every demo, in ${basename(demo.project.settingsFile)}.`, {
      at: tried.locate(path),
      fix,
    });
  }
  // A file that is being added has been checked, and is not there yet.
  if (!added) resolveStyle({ ...demo, settings: tried.settings }, demo.settings.video.size);
  return { changes: [...(added ? [added] : []), yaml], message: `Saved to demo.yaml.` };
}

/** Music is a file's name, `false` or a map, and a name hides all of the map in demofly.yaml. */
function setMusic({ settings: { music }, project }: Demo, yaml: YamlEdit, key: string, value?: SettingValue): void {
  const own = yaml.get(['music']);
  if (value === undefined && key === 'file') {
    if (loadSettings([project.settingsFile]).settings.music) yaml.set(['music'], false);
    else yaml.remove(['music']);
  } else if (value === undefined) yaml.remove(['music', key]);
  else if (key === 'file' && (!own || typeof own === 'string')) yaml.set(['music'], value);
  else {
    if (!own && music) yaml.set(['music'], { file: asLiteral(music.file) });
    yaml.spellOut(['music'], 'file');
    yaml.set(['music', key], value);
  }
}

export function planVoice(demo: Demo, { provider, name }: VoiceChoice): Plan {
  const file = demo.paths.settings;
  if (demo.variant)
    throw new InputError("A variant's voice is not saved from here.", {
      at: { file },
      fix: 'Set it under `variants`.',
    });
  const text = withVoice(new YamlEdit(file).text, file, { provider, name });
  const heard = chooseVoice(trySettings(demo, text));
  const which = demo.settings.ownVoice ? ' in the scenes that you have not read' : '';
  if (!demo.lang && heard.provider === provider && heard.name === name)
    return { changes: [{ file, text }], message: `Saved to demo.yaml. The voice is now ${name}${which}.` };
  throw new InputError('The voice for one language goes under `voices` in the settings.', {
    at: { file },
    fix: `Add: voices: { ${demo.lang ?? demo.settings.language}: "${provider}:${name}" }`,
  });
}
