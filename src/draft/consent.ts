import type { Demo } from '../project/demo.js';
import { countWrites, listWrites, type Write } from '../scenes/browser/writes.js';
import { WaitingError } from '../util/errors.js';
import type { Reporter } from '../util/reporter.js';
import type { CreateOptions } from './types.js';

/** Whether a draft may write to the app, and what it has written. */
export class WriteConsent {
  allowed: boolean;
  private declined = false;
  private readonly routine = new Set<string>();
  private readonly tried: string[] = [];
  private readonly recorded: string[] = [];

  /** `command` is the one that carries this run on. */
  constructor(
    private readonly demo: Demo,
    private readonly options: Pick<CreateOptions, 'allowWrites' | 'confirmWrites'>,
    private readonly reporter: Reporter,
    private readonly command: string,
  ) {
    this.allowed = Boolean(options.allowWrites || demo.settings.before);
  }

  /** Asks, once, about a write that was held back. With nobody to ask, the run waits. */
  async ask(request: string): Promise<boolean> {
    const { confirmWrites } = this.options;
    if (this.declined) return false;
    if (!confirmWrites) {
      throw new WaitingError(
        `The draft would write to the app (${request}), and nothing would undo that. It was held back.`,
        {
          at: { file: this.demo.paths.settings },
          data: {
            next: {
              action: 'run',
              command: `${this.command} --allow-writes`,
              summary: `Ask the user whether the draft may write to the app (${request}).`,
            },
          },
          fix: `Add a \`before\` command here that resets the app's data, or agree to the writes: ${this.command} --allow-writes`,
        },
      );
    }
    this.allowed = await confirmWrites(request);
    this.declined = !this.allowed;
    return this.allowed;
  }

  noteTried(request: string): void {
    if (this.tried.push(request) === 1)
      this.reporter.info(`Trying the steps writes to the app, starting with ${request}.`);
  }

  /** Requests that the page sends by itself, which were held back while drafting. */
  noteRoutine(requests: string[]): void {
    for (const request of requests) this.routine.add(request);
  }

  announceRecording(): void {
    const requests = listWrites(countWrites([...this.routine]));
    if (requests)
      this.reporter.info(
        `The page itself sends ${requests}. That was held back so far, and recording lets it through.`,
      );
  }

  noteRecorded(requests: string[]): void {
    this.recorded.push(...requests);
  }

  get triedCount(): number {
    return this.tried.length;
  }

  /** Says what was written, and returns it. */
  report(): Write[] {
    const { demo, reporter, tried, recorded } = this;
    if (tried.length > 0) {
      const said = `Trying the steps wrote to the app: ${listWrites(countWrites(tried))}.`;
      if (demo.settings.before) reporter.info(said);
      else
        reporter.warn(
          `${said} That data is still there, and may show in the video. A \`before\` command would reset it.`,
        );
    }
    if (recorded.length > 0) reporter.info(`Recording wrote to the app: ${listWrites(countWrites(recorded))}.`);
    return countWrites([...tried, ...recorded]);
  }
}
