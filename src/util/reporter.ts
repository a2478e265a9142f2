import type { Location } from './errors.js';

/** One long piece of work. */
export interface Progress {
  /** `fraction` runs from 0 to 1; the time remaining is estimated from it. */
  update(fraction: number, note?: string): void;
  done(): void;
}

/** Where a run says what it is doing. Library code never prints. */
export interface Reporter {
  info(message: string): void;
  warn(message: string, at?: Location): void;
  progress(label: string): Progress;
}

/** Something in a user's file that can be read, but perhaps not as it was meant. */
export interface Warning {
  cause: string;
  fix: string;
  at?: Location;
}

export function reportWarnings(reporter: Reporter, warnings: readonly Warning[] = []): void {
  for (const { cause, fix, at } of warnings) reporter.warn(`${cause} ${fix}`, at);
}

export const silentReporter: Reporter = {
  info: () => undefined,
  warn: () => undefined,
  progress: () => ({ update: () => undefined, done: () => undefined }),
};
