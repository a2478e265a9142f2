import { existsSync } from 'node:fs';
import { loadBuild, type Build } from '../pipeline/build.js';
import { loadCut } from '../pipeline/cut.js';
import { generate } from '../pipeline/generate.js';
import { isUsable, checkFreshness } from '../pipeline/freshness.js';
import { assembleStage } from '../pipeline/stages/assemble.js';
import { STAGES } from '../pipeline/stages/index.js';
import { openDemo, type Demo, type DemoOptions } from '../project/demo.js';
import type { FormatName } from '../project/settings/output.js';
import { InputError } from '../util/errors.js';
import { portablePath } from '../util/files.js';
import type { Reporter } from '../util/reporter.js';
import { listExtraImages } from '../render/formats/extra-images.js';
import { listOutputs, outputFile } from '../render/outputs.js';
import { chooseDestination, publish, type Published } from './publish.js';

export interface PushOptions extends DemoOptions {
  /** False when the video was made with no sound track. */
  audio?: boolean;
  /** Says what would be published, and sends nothing. */
  dryRun?: boolean;
  /** In a folder, replaces files that demofly did not put there. */
  force?: boolean;
  reporter?: Reporter;
}

/** Nobody has seen a video that is yet to be built, so it is not built and published in one go. */
function requireFinished(build: Build): void {
  const { demo } = build;
  for (const artifact of STAGES.flatMap((stage) => stage.plan(build))) {
    const verdict = checkFreshness(artifact, demo.dir);
    if (isUsable(verdict)) continue;
    const why = `${portablePath(demo.dir, artifact.file)} is ${verdict.state}${verdict.reason ? ` (${verdict.reason})` : ''}`;
    throw new InputError(`The video is not up to date: ${why}.`, {
      fix: `Run demofly generate ${demo.name} first. If you built it with flags such as --voice or --base-url, give push the same ones.`,
    });
  }
}

/** A click-through that was made with `--format` alone is published too, for as long as it matches the video. */
function hasClickThrough(demo: Demo, { audio, reporter }: PushOptions): boolean {
  const file = outputFile(demo, 'interactive');
  if (!existsSync(file)) return false;
  const planned = assembleStage.plan(loadBuild(demo, { audio })).find((artifact) => artifact.file === file)!;
  if (isUsable(checkFreshness(planned, demo.dir))) return true;
  reporter?.warn('The click-through is out of date, so it is not pushed. Make it again with --format interactive.');
  return false;
}

/** Publishes a finished demo's outputs with a player, which it makes if need be. Nothing else ever uploads them. */
export async function push(name: string, options: PushOptions = {}): Promise<Published> {
  const { audio, dryRun, force, reporter, ...where } = options;
  const asked = openDemo(name, where);
  const destination = chooseDestination(asked, force);
  const build = loadBuild(asked, { audio });
  requireFinished(build);

  const adding = (...more: FormatName[]): DemoOptions => ({
    ...where,
    settings: { ...where.settings, format: [...asked.settings.format, ...more] },
  });
  const clickThrough = hasClickThrough(openDemo(name, adding('interactive')), options);
  const withPlayer = clickThrough ? adding('html', 'interactive') : adding('html');
  await generate(name, { ...withPlayer, audio });
  const demo = openDemo(name, withPlayer);
  // The stills of screenshot steps go with the video, but are not the player's to publish.
  // An editor's timeline is not for viewers.
  const published = listOutputs(demo).filter((output) => output.name !== 'otio');
  const files = published.flatMap(({ name: output, file }) =>
    output === 'guide' || output === 'interactive' ? [...listExtraImages(demo, file), file] : [file],
  );
  return publish(demo, destination, { title: loadCut(build).title, files, dryRun, reporter });
}
