import { dirname, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Cut } from '../../edit/cut.js';
import { finish, startChild, stopChild } from '../../util/children.js';
import type { Demo } from '../../project/demo.js';
import { DemoflyError } from '../../util/errors.js';
import { packageFile } from '../../util/files.js';
import { resolveOptional } from '../../util/optional.js';
import type { Reporter } from '../../util/reporter.js';
import { prepareRender } from '../input.js';
import { writeMix } from '../mix/index.js';
import { findLayer } from './layer.js';
import { findRemotion } from './packages.js';
import { stageInput, writeProject } from './project.js';
import { COMPOSITION } from './types.js';

const SOUND = 'demofly/voiceover.wav';
const START_TIMEOUT_MS = 120_000;

export interface StudioOptions {
  reporter: Reporter;
  port?: number;
  /** False leaves the user's browser alone. */
  open?: boolean;
}

export interface Studio {
  url: string;
  stop(): Promise<void>;
}

/** Throws, with the command that installs them, unless Studio's packages are there. */
export function checkStudio(demo: Demo): void {
  findRemotion(demo, 'Remotion Studio', ['@remotion/cli']);
}

/** Serves Remotion Studio on the cut, on loopback, until it is stopped or this process ends. */
export async function startStudio(demo: Demo, cut: Cut, { reporter, port, open }: StudioOptions): Promise<Studio> {
  checkStudio(demo);
  const folder = join(demo.paths.tmp, 'studio');
  const layer = findLayer({ ...demo, settings: { ...demo.settings, renderer: 'remotion' } });
  const entry = writeProject(folder, layer);
  await stageInput(join(folder, 'public'), prepareRender(demo, cut, {}, reporter), layer, { sound: SOUND });
  await writeMix(demo, cut, join(folder, 'public', SOUND));

  const cli = join(dirname(resolveOptional('@remotion/cli/package.json', demo.project.root)!), 'remotion-cli.js');
  const flags = [
    '--rspack',
    '--force-new',
    ...(port ? [`--port=${port}`] : []),
    ...(open === false ? ['--no-open'] : []),
  ];
  const program = packageFile('dist/render/remotion/studio-server.js');
  const child = startChild(process.execPath, [program, cli, 'studio', entry, ...flags], { cwd: folder, stdio: 'pipe' });
  const timer = setTimeout(() => void stopChild(child), START_TIMEOUT_MS);
  let log = '';
  const origin = await new Promise<string>((resolve, reject) => {
    child.stdout!.on('data', (data: Buffer) => {
      log = (log + stripVTControlCharacters(data.toString())).slice(-4000);
      const found = /http:\/\/localhost:\d+(?=\D)/.exec(log);
      if (found) resolve(found[0]);
    });
    finish(child, 2 ** 31 - 1).then(({ stderr }) => {
      const cause = stripVTControlCharacters(stderr || log).replace(/\n\s+at .*/g, '');
      reject(
        new DemoflyError(`Remotion Studio did not start.\n${cause}`, {
          fix: 'If its port is taken, choose one with --port.',
        }),
      );
    }, reject);
  }).finally(() => clearTimeout(timer));
  return { url: `${origin}/${COMPOSITION}`, stop: () => stopChild(child) };
}
