import { join } from 'node:path';
import { finish, startChild } from '../util/children.js';
import type { Project } from '../project/demo.js';
import { DemoflyError } from '../util/errors.js';
import { writeNew } from '../util/files.js';
import type { Reporter } from '../util/reporter.js';
import { loadSettings } from '../project/settings/index.js';
import { chooseNarrator, overlay, settled } from './choose-voice.js';
import { speakSample } from './catalogue.js';
import type { Voice } from './provider.js';
import { findKokoro, kokoroHome } from './providers/kokoro-client.js';
import { saveVoice } from './save-voice.js';

const PACKAGE = 'kokoro-js@1.2';
const INSTALL_MS = 1_200_000;

export function isKokoroInstalled(project: Project): boolean {
  return findKokoro(project.root) !== undefined;
}

async function installPackage(reporter: Reporter): Promise<void> {
  const home = kokoroHome();
  reporter.info(`Installing ${PACKAGE} in ${home}`);
  writeNew(join(home, 'package.json'), '{ "private": true }\n');
  // The install scripts only fetch GPU libraries, which are large and not used.
  const args = ['install', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error', PACKAGE];
  const child = startChild('npm', args, {
    cwd: home,
    stdio: ['ignore', 'ignore', 'pipe'],
    shell: process.platform === 'win32',
  });
  const result = await finish(child, INSTALL_MS).catch(() => undefined);
  if (result?.code === 0) return;
  const cause = !result ? 'npm was not found.' : result.timedOut ? 'npm ran out of time.' : result.stderr.slice(-800);
  throw new DemoflyError(`kokoro-js could not be installed: ${cause}`, {
    fix: 'Check the network and run this again, or add kokoro-js to your project yourself.',
  });
}

/** Installs Kokoro and its model, hears it speak, and only then makes it the project's voice. */
export async function installKokoro(project: Project, reporter: Reporter): Promise<Voice> {
  const choice = loadSettings([project.settingsFile]);
  if (!isKokoroInstalled(project)) await installPackage(reporter);
  const voice = settled(overlay(chooseNarrator(choice).voice, 'kokoro'), 'en');
  await speakSample(choice, voice, 'Ready.', { projectRoot: project.root, cwd: project.root, reporter });
  if (choice.settings.voice.provider !== 'kokoro') saveVoice(project.settingsFile, { provider: 'kokoro' });
  return voice;
}
