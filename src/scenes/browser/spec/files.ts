import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { DemoPaths } from '../../../project/paths.js';
import { packageFile } from '../../../util/files.js';
import { readText } from '../../../util/text.js';
import { isPluginSpec, specsIn } from '../../legacy/specs.js';
import { isUntouched, seal } from './writer.js';

/** Whether the user wrote or edited this file. It is not theirs if it is as demofly built it, or one of `built` cut short. */
export function isUsersFile(file: string, built: string[] = []): boolean {
  if (!existsSync(file)) return false;
  const text = readText(file);
  return text.trim() !== '' && !isUntouched(text) && !built.some((whole) => whole.startsWith(text));
}

/** The specs that use the `demo` fixture. */
export function specFilesIn(paths: DemoPaths): string[] {
  return specsIn(paths.scenes).filter((file) => !isPluginSpec(file));
}

function templates(): string[] {
  return ['shared.ts', 'playwright.config.ts'].map((name) =>
    seal(readFileSync(packageFile(`templates/${name}.txt`), 'utf8').replaceAll('\r', '')),
  );
}

/** The files that go with the specs, and the text demofly gives them. */
export function supportFiles(paths: DemoPaths): { file: string; text: string }[] {
  const files = [join(paths.scenes, 'shared.ts'), paths.playwrightConfig];
  return templates().map((text, i) => ({ file: files[i]!, text }));
}

/** Whether the user wrote or edited a file that a spec may import. */
export function isUsersCode(file: string): boolean {
  return isUsersFile(file, templates());
}
