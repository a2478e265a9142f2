import type { Location } from '../util/errors.js';
import { shownPath } from '../util/files.js';
import type { Progress, Reporter } from '../util/reporter.js';
import { redact } from '../util/secrets.js';

/** `file:line: `, ready to put before a message. */
export function formatLocation(at: Location | undefined): string {
  return at ? `${shownPath(at.file)}${at.line ? `:${at.line}` : ''}: ` : '';
}

/** Reports on stderr: one live line in a terminal, and a line every few seconds in a log. */
export class ConsoleReporter implements Reporter {
  readonly warnings: string[] = [];
  private readonly active = new Map<object, string>();
  private readonly live = process.stderr.isTTY;

  info(message: string): void {
    process.stderr.write(`${this.live ? '\r\x1b[K' : ''}${redact(message)}\n`);
    this.redraw();
  }

  warn(message: string, at?: Location): void {
    const text = redact(formatLocation(at) + message);
    if (this.warnings.includes(text)) return;
    this.warnings.push(text);
    this.info(`warning: ${text}`);
  }

  progress(label: string): Progress {
    const started = Date.now();
    let shown = started;
    const task: Progress = {
      update: (fraction, note) => {
        const now = Date.now();
        if (now - shown < (this.live ? 100 : 4000)) return;
        shown = now;
        const left =
          fraction > 0.03 && fraction < 1 ? Math.ceil(((now - started) * (1 - fraction)) / fraction / 1000) : 0;
        const text = `${label} ${Math.floor(fraction * 100)}%${note ? ` (${note})` : ''}${left ? `, about ${left}s left` : ''}`;
        if (!this.live) return this.info(`  ${text}`);
        this.active.set(task, text);
        this.redraw();
      },
      done: () => {
        this.active.delete(task);
        this.redraw();
      },
    };
    return task;
  }

  /** Clears the live line, ready for the result. */
  close(): void {
    this.active.clear();
    this.redraw();
  }

  private redraw(): void {
    if (!this.live) return;
    const line = redact([...this.active.values()].join(' · '));
    process.stderr.write(`\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}`);
  }
}
