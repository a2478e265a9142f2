import { randomBytes } from 'node:crypto';
import type { IPty } from '@lydell/node-pty';
import { adopt } from '../../util/children.js';
import type { Size } from '../../util/geometry.js';
import { loadOptional } from '../../util/optional.js';
import { Emulator } from './emulator.js';
import { STATUS_OSC } from './shells.js';

export interface ShellOptions {
  program: string;
  args: string[];
  env: Record<string, string>;
  cwd: string;
  size: Size;
  /** What programs are told of the background. */
  light: boolean;
  projectRoot: string;
  /** Gets the output as it comes. */
  onOutput?: (data: string) => void;
  /** A real terminal shows the output too, and answers what programs ask. */
  answered?: boolean;
}

/** A shell on a pseudo-terminal, and the screen that it writes to. */
export class Shell {
  readonly emulator: Emulator;
  /** The status of the last command; undefined from Enter until the prompt is back. */
  status: number | undefined;
  exited = false;
  /** When anything was last sent and received, on the clock of `performance.now`. */
  sentAt = 0;
  heardAt = 0;
  private readonly stop: () => Promise<void>;

  private constructor(
    private readonly pty: IPty,
    { size, light, onOutput, answered }: ShellOptions,
    tag: string,
  ) {
    this.stop = adopt(pty.pid, tag);
    this.emulator = new Emulator(size);
    const { terminal } = this.emulator;
    terminal.parser.registerOscHandler(STATUS_OSC, (status) => {
      this.status = Number(status) || 0;
      return true;
    });
    // Programs ask where the cursor is and what the colours are, and wait for the answer.
    const answer = (data: string): void => {
      if (!answered) this.write(data);
    };
    terminal.onData(answer);
    for (const [code, level] of [
      [light ? 11 : 10, 'e4e4'],
      [light ? 10 : 11, '1616'],
    ] as const) {
      terminal.parser.registerOscHandler(code, (data) => {
        if (data === '?') answer(`\x1b]${code};rgb:${level}/${level}/${level}\x1b\\`);
        return true;
      });
    }
    pty.onData((data) => {
      onOutput?.(data);
      this.emulator.write(data);
      this.heardAt = performance.now();
    });
    pty.onExit(({ exitCode }) => {
      this.exited = true;
      this.status = exitCode;
    });
  }

  static async start(launch: ShellOptions): Promise<Shell> {
    const { program, args, env, cwd, size, projectRoot } = launch;
    type Binding = typeof import('@lydell/node-pty');
    const binding = await loadOptional<{ default: Binding }>('@lydell/node-pty', projectRoot, 'A terminal scene');
    const tag = `DEMOFLY_SHELL_${randomBytes(8).toString('hex').toUpperCase()}`;
    const options = { name: env.TERM, cols: size.width, rows: size.height, cwd, env: { ...env, [tag]: '1' } };
    return new Shell(binding.default.spawn(program, args, options), launch, tag);
  }

  /** Input that is no key, such as an answer or a paste's brackets. */
  write(data: string): void {
    if (!this.exited) this.pty.write(data);
  }

  /** Input, as from the keyboard. */
  send(keys: string): void {
    if (keys === '\r' && !this.exited) this.status = undefined;
    this.emulator.terminal.scrollToBottom();
    this.sentAt = performance.now();
    this.write(keys);
  }

  resize({ width, height }: Size): void {
    if (!this.exited) this.pty.resize(width, height);
    this.emulator.terminal.resize(width, height);
  }

  get atPrompt(): boolean {
    return this.status !== undefined;
  }

  async close(): Promise<void> {
    await this.stop();
    if (!this.exited) this.pty.kill();
  }
}
