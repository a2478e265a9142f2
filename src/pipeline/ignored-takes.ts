import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { DemoflyError } from '../util/errors.js';
import type { Build } from './build.js';
import { planTake } from './takes.js';

/** Where git is told to ignore a take that is missing and needs the app, as `file:line`. */
function findIgnoreRule(build: Build): string | undefined {
  const takes = build.actions().groups.map((group) => planTake(build, group));
  const missing = takes.find(({ file, inputs }) => inputs.url !== undefined && !existsSync(file))?.file;
  if (!missing) return undefined;
  const options = { cwd: build.demo.dir, encoding: 'utf8', timeout: 10_000, windowsHide: true } as const;
  const { stdout } = spawnSync('git', ['check-ignore', '--verbose', missing], options);
  const [, place, pattern] = /^(.*?:\d+):(.)/.exec(stdout ?? '') ?? [];
  return pattern === '!' ? undefined : place;
}

/** The error for an app that could not be reached, told to someone whose checkout has no takes. */
function explainIgnoredTakes({ message, at, fix, data }: DemoflyError, rule: string): DemoflyError {
  return new DemoflyError(
    `${message} It is needed because this checkout has no takes: git ignores them (${rule}), so they were never committed.`,
    {
      at,
      data,
      fix: [
        fix,
        'To work with no app, have someone who recorded the demo add the line `!*/recordings/scenes/` after that rule, and commit the takes.',
      ].join('\n'),
    },
  );
}

/**
 * Runs `record`. In a checkout whose takes git ignores, `maySpeak` waits until the app has answered, so that nothing is
 * spoken, or paid for, for a video that cannot be made.
 */
export function recordBeforeSpeaking(
  build: Build,
  record: () => Promise<void>,
): { recorded: Promise<void>; maySpeak: Promise<void> } {
  const rule = findIgnoreRule(build);
  if (!rule) return { recorded: record(), maySpeak: Promise.resolve() };
  let isUp = false;
  const appUp = new Promise<void>((resolve) => (build.onAppUp = resolve)).then(() => void (isUp = true));
  const recorded = record().catch((error: unknown) => {
    throw !isUp && error instanceof DemoflyError && error.exitCode === 1 ? explainIgnoredTakes(error, rule) : error;
  });
  return { recorded, maySpeak: Promise.race([appUp, recorded]) };
}
