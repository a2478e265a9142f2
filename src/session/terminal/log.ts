import type { Emulator } from '../../scenes/terminal/emulator.js';
import { STATUS_OSC } from '../../scenes/terminal/shells.js';
import { typedLine, type Input } from './input.js';

/** The shell sends this with its second prompt, when a command goes on over several lines. */
export const CONTINUED_OSC = STATUS_OSC + 1;
const KEPT_LINES = 40;

/** A key that went to a running program, with what was on screen as it was pressed. */
export interface ProgramKey extends Input {
  ms: number;
  /** The cursor's row, up to the cursor. */
  line: string;
  fullScreen: boolean;
  /** How many lines of its `output` the program had printed. */
  printed: number;
}

export interface LoggedCommand {
  command: string;
  startMs: number;
  keys: ProgramKey[];
  /** The first lines that it printed. */
  output: string[];
  /** Absent while it runs. */
  ended?: { ms: number; status: number };
}

/** Follows a shell's screen and the keys that it is sent, and lists the commands that were run. */
export class CommandLog {
  readonly commands: LoggedCommand[] = [];
  /** False from Enter until the next prompt. */
  atPrompt = false;
  /** The keys since the prompt. */
  private keys: Input[] = [];
  private promptColumn = 0;
  /** The line was edited, so it is read from the screen when the shell echoes Enter. */
  private unread = false;
  private continued?: string;

  constructor(
    private readonly emulator: Emulator,
    private readonly prompt: string,
    private readonly onEnded: () => void,
  ) {
    const { parser } = emulator.terminal;
    parser.registerOscHandler(STATUS_OSC, (status) => {
      this.onPrompt(Number(status) || 0);
      // The shell's own handler must see it too.
      return false;
    });
    parser.registerOscHandler(CONTINUED_OSC, () => {
      if (this.running) [this.continued, this.atPrompt] = [this.commands.pop()!.command, true];
      return true;
    });
    emulator.terminal.onLineFeed(() => this.onLineFeed());
  }

  get running(): LoggedCommand | undefined {
    const last = this.commands.at(-1);
    return this.atPrompt || last?.ended ? undefined : last;
  }

  /** The cursor's row, up to the cursor. */
  get line(): string {
    const buffer = this.emulator.terminal.buffer.active;
    return buffer.getLine(buffer.baseY + buffer.cursorY)!.translateToString(false, 0, buffer.cursorX);
  }

  /** Call this just before the key is sent. */
  press(input: Input): void {
    const { running } = this;
    if (running) {
      const screen = { line: this.line, fullScreen: this.emulator.isAlternate, printed: running.output.length };
      running.keys.push({ ...input, ...screen, ms: performance.now() });
      return;
    }
    // What was typed ahead is on the line already, where only the screen has it.
    if (this.keys.length === 0 && this.claimTypedAhead(0)) this.keys.push({ data: '', key: 'TypedAhead' });
    if (input.key === 'Control+c') [this.keys, this.continued] = [[], undefined];
    else if (input.key !== 'Enter') this.keys.push(input);
    else {
      const typed = typedLine(this.keys);
      this.unread = typed === undefined;
      this.start(typed ?? this.readCommand(0) ?? '');
    }
  }

  private start(line: string, keys: ProgramKey[] = []): void {
    const command = this.continued === undefined ? line : `${this.continued}\n${line}`;
    this.commands.push({ command, startMs: performance.now(), keys, output: [] });
    [this.atPrompt, this.keys] = [false, []];
  }

  private onPrompt(status: number): void {
    const { running } = this;
    // Some shells draw the prompt again as they take Enter, before the command has begun.
    if (running && running.output.length === 0) return;
    this.promptColumn = this.emulator.terminal.buffer.active.cursorX;
    this.atPrompt = true;
    if (!running) return;
    running.ended = { ms: performance.now(), status };
    this.continued = undefined;
    this.onEnded();
  }

  private onLineFeed(): void {
    const { running } = this;
    if (this.atPrompt && this.keys.length === 0) {
      const ahead = this.claimTypedAhead(1);
      if (!ahead) return;
      this.start(ahead.line, ahead.rest);
      this.running!.output.push('');
    }
    if (!running || running.output.length > KEPT_LINES) return;
    if (this.unread) {
      const line = this.readCommand(1);
      if (line !== undefined) running.command = this.continued === undefined ? line : `${this.continued}\n${line}`;
      this.unread = false;
    }
    const row = this.emulator.lines('cursor').at(-2) ?? '';
    // The first line feed ends the command itself.
    running.output.push(running.output.length === 0 ? '' : row.trim());
  }

  /** What stands after the prompt, down to the row that is `above` the cursor's. */
  private readCommand(above: number): string | undefined {
    const { buffer, cols, rows } = this.emulator.terminal;
    const prompt = this.continued === undefined ? this.prompt : '> ';
    const last = buffer.active.baseY + buffer.active.cursorY - above;
    let text = '';
    for (let y = last; y >= Math.max(0, last - rows); y--) {
      const line = buffer.active.getLine(y)!;
      const isFull = buffer.active.getLine(y + 1)?.isWrapped || line.getCell(cols - 1)!.getChars() !== '';
      const from = (column: number): string => line.translateToString(!isFull, column, cols);
      text = `${y === last || isFull ? '' : '\n'}${text}`;
      const column = [this.promptColumn, 0].find((each) => `${from(each)} `.startsWith(prompt));
      if (column !== undefined) return (from(column).slice(prompt.length) + text).trimEnd();
      text = from(0) + text;
    }
    return undefined;
  }

  /** Keys that the last program left unread are echoed after the prompt. This takes them back from that program. */
  private claimTypedAhead(above: number): { line: string; rest: ProgramKey[] } | undefined {
    const keys = this.commands.at(-1)?.keys ?? [];
    const line = keys.length > 0 && this.readCommand(above);
    if (!line) return undefined;
    for (let from = Math.max(0, keys.length - 2000); from < keys.length; from++) {
      const enter = keys.findIndex(({ key }, i) => i >= from && key === 'Enter');
      if (typedLine(keys.slice(from, enter < 0 ? undefined : enter))?.trimEnd() !== line) continue;
      return { line, rest: keys.splice(from).slice(enter < 0 ? Infinity : enter - from + 1) };
    }
    return undefined;
  }
}
