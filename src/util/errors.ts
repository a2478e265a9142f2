/** A place in one of the user's files. Lines count from 1. */
export interface Location {
  file: string;
  line?: number;
}

export interface ErrorDetails {
  at?: Location;
  /** What the user can do about it, as a sentence or a command. */
  fix?: string;
  /** Merged into the `--json` document. */
  data?: Record<string, unknown>;
  cause?: unknown;
}

/** The work failed (exit code 1). The message gives the cause. */
export class DemoflyError extends Error {
  readonly exitCode: number = 1;
  readonly at?: Location;
  readonly fix?: string;
  data?: Record<string, unknown>;

  constructor(message: string, details: ErrorDetails = {}) {
    super(message, { cause: details.cause });
    this.at = details.at;
    this.fix = details.fix;
    this.data = details.data;
  }
}

/** A file, flag or setting is wrong (exit code 2). */
export class InputError extends DemoflyError {
  override readonly exitCode: number = 2;
}

/** The run cannot go on until someone approves or writes something (exit code 3). */
export class WaitingError extends DemoflyError {
  override readonly exitCode: number = 3;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}
