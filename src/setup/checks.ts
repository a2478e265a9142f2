import { DemoflyError, messageOf } from '../util/errors.js';
import { silentReporter, type Reporter } from '../util/reporter.js';
import { redact } from '../util/secrets.js';

export interface Check {
  name: string;
  /** Only `failed` stops a video being made; `absent` is something optional. */
  status: 'ok' | 'failed' | 'absent';
  detail: string;
  fix?: string;
}

/** Something to try. It says what it found, or throws. */
export interface Trial {
  name: string;
  run: (reporter: Reporter) => Promise<string> | string;
}

/** Runs a trial. What it warns of becomes the check's advice. */
export async function runTrial({ name, run }: Trial): Promise<Check> {
  const warnings: string[] = [];
  try {
    const detail = await run({ ...silentReporter, warn: (message) => warnings.push(message) });
    return { name, status: 'ok', detail, ...(warnings.length > 0 && { fix: warnings.join(' ') }) };
  } catch (error) {
    const fix = error instanceof DemoflyError ? error.fix : 'Reinstall demofly on this machine.';
    return { name, status: 'failed', detail: redact(messageOf(error)), fix };
  }
}
