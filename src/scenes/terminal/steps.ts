import { keySequence } from './keys.js';
import type { TerminalStep, TextTarget } from './schema.js';
import type { PlacedTerminalStep } from './groups.js';
import { DemoflyError } from '../../util/errors.js';
import { expandVariables } from '../../util/secrets.js';
import { seconds } from '../../util/units.js';
import { KEY_MS } from '../../take/quality.js';
import type { TakeStep } from '../../take/format.js';
import type { ScreenCapture } from './capture.js';
import { isMark, locateMark, notOnScreen, targetPattern, type MarkStep } from './marks.js';
import { FRAME_MS } from './take-writer.js';
import { screenText, textOfRow } from '../../take/screen.js';

type StepOf<V extends TerminalStep['verb']> = Extract<TerminalStep, { verb: V }>;

/** A command can be read before Enter sends it off, and so can its output before the next is typed. */
const BEFORE_ENTER_MS = 280;
const READING_MS = 900;
/** A program that has drawn something and then been quiet for this long is waiting for keys. */
const READY_MS = 500;
const QUICK_MS = 400;

/** A failure that belongs to an earlier step than the one under way. */
export class CommandFailure extends DemoflyError {
  call?: number;
}

export interface Timeouts {
  /** For a command or a `wait`, and for the target of any other step. */
  commandMs: number;
  targetMs: number;
}

/** Does a scene's steps in a shell, and logs them in the take. */
export class TerminalSteps {
  /** The `run` whose status has not been seen yet. */
  private pending: { step: StepOf<'run'>; call: number } | undefined;
  /** The line on which the last `run` was typed, below which its output is. */
  private commandLine: string | undefined;

  constructor(
    private readonly capture: ScreenCapture,
    private readonly timeouts: Timeouts,
    /** A command as this shell should get it. */
    private readonly spell: (command: string) => string,
  ) {}

  async perform({ step, written }: PlacedTerminalStep, call: number, next?: TerminalStep): Promise<void> {
    const { capture } = this;
    const { writer, shell } = capture;
    if (shell.exited && ['run', 'type', 'press'].includes(step.verb))
      throw new DemoflyError('The shell has ended, so nothing more can be typed.', {
        fix: 'Remove the step that ends it.',
      });
    if (step.verb === 'run' && this.pending) await this.added(() => this.finishCommand());
    if (isMark(step)) await this.awaitMark(step);
    if (step.verb === 'zoom') return;
    const startMs = writer.nowMs;
    const action = step.verb === 'run' ? 'type' : step.verb === 'play' ? 'watch' : step.verb;
    const target = writer.privacy.scrub(written.subject);
    const entry: TakeStep = { action, target, call, startMs, hitMs: startMs, doneMs: startMs, endMs: startMs };
    await this.act(step, entry, call);
    entry.doneMs = Math.max(entry.hitMs, writer.nowMs);
    if (['type', 'press'].includes(step.verb)) await capture.settle();
    if (writer.nowMs === entry.hitMs) capture.advance(FRAME_MS);
    if (capture.rolling) writer.steps.push({ ...entry, endMs: writer.nowMs });
    if (step.verb === 'run') await this.followCommand(next);
    this.checkStatus();
  }

  private async act(step: TerminalStep, entry: TakeStep, call: number): Promise<void> {
    const { capture } = this;
    const { shell } = capture;
    const { terminal } = shell.emulator;
    if (step.verb === 'run') {
      await this.type(this.spell(step.run), step.speed, true);
      this.commandLine = shell.emulator.lines('cursor').at(-1);
      capture.advance(BEFORE_ENTER_MS);
      shell.send('\r');
      this.pending = { step, call };
    } else if (step.verb === 'type') await this.type(expandVariables(step.type), step.speed, false);
    else if (step.verb === 'press') {
      // An interrupted command has not failed.
      if (/^Control\+[cz\\]$/.test(step.press)) this.pending = undefined;
      for (let i = 0; i < (step.repeat ?? 1); i++)
        await this.key(keySequence(step.press, terminal.modes.applicationCursorKeysMode), step.speed, KEY_MS * 3);
    } else if (step.verb === 'watch') await capture.film(() => false, step.watch, true);
    else if (step.verb === 'scroll') {
      for (let i = 0; i < Math.abs(step.scroll); i++) {
        terminal.scrollLines(Math.sign(step.scroll));
        capture.advance(Math.max(1, step.speed ?? KEY_MS));
        capture.shoot();
      }
    } else if (step.verb === 'wait') {
      await this.wait(step);
      entry.hitMs = capture.writer.nowMs;
      entry.waits = [{ startMs: entry.startMs, endMs: entry.hitMs }];
    } else if (isMark(step)) {
      const { box, crop } = locateMark(shell.emulator.screen(), step);
      Object.assign(entry, { box, crop });
    }
  }

  /** With a speed of the user's, the time between keys passes for the program too, and is filmed. */
  private async key(keys: string, speed: number | undefined, usualMs: number): Promise<void> {
    const { capture } = this;
    const { shell } = capture;
    if (keys === '\r' && !this.pending) this.commandLine = undefined;
    const starts = keys === '\r' && shell.atPrompt;
    const live = speed !== undefined && speed > FRAME_MS && !shell.atPrompt;
    await capture.key(keys, live ? 1 : (speed ?? usualMs));
    if (live) await capture.film(() => false, speed - 1, true);
    // A quick command is over before the next key, as it would be for a person.
    if (starts) await capture.film(() => shell.atPrompt, QUICK_MS);
  }

  private async type(text: string, speed: number | undefined, isCommand: boolean): Promise<void> {
    const { capture } = this;
    const atOnce = speed === 0 || (!capture.rolling && capture.shell.atPrompt);
    // A terminal drops input that comes faster than it is read, so a paste goes in pieces.
    const pieces = atOnce
      ? (text.match(/[\n\t]|[^\n\t]{1,200}/gu) ?? [])
      : [...new Intl.Segmenter().segment(text)].map(({ segment }) => segment);
    for (const piece of pieces) {
      // Pasted, a line break or a tab becomes part of the command, in place of running or completing it.
      const literal = isCommand && /[\n\t]/.test(piece) && capture.shell.emulator.terminal.modes.bracketedPasteMode;
      await this.key(literal ? `\x1b[200~${piece}\x1b[201~` : piece.replace('\n', '\r'), speed, KEY_MS);
    }
  }

  /** Logs the time that something takes as a wait of demofly's own. */
  private async added(work: () => Promise<unknown>): Promise<void> {
    const { writer, rolling } = this.capture;
    const startMs = writer.nowMs;
    await work();
    const endMs = writer.nowMs;
    if (!rolling || endMs === startMs) return;
    const times = { startMs, hitMs: endMs, doneMs: endMs, endMs, waits: [{ startMs, endMs }] };
    writer.steps.push({ action: 'wait', target: 'the command', added: true, look: { holdMs: READING_MS }, ...times });
  }

  /** After Enter, the next step says how long to stay with the command. */
  private async followCommand(next: TerminalStep | undefined): Promise<void> {
    const { capture } = this;
    const { shell } = capture;
    if (next?.verb === 'wait' || next?.verb === 'watch') return;
    const takesKeys = next?.verb === 'type' || next?.verb === 'press';
    await this.added(async () => {
      const [began, typed] = [performance.now(), shell.emulator.lines().join('').length];
      const hasDrawn = (): boolean => shell.emulator.lines().join('').length !== typed;
      const isReady = (): boolean => {
        if (!takesKeys && !shell.emulator.isAlternate) return false;
        return performance.now() - began > 4000 || (capture.quietMs >= READY_MS && hasDrawn());
      };
      const limitMs = this.pending!.step.timeout ?? this.timeouts.commandMs;
      await capture.film(() => shell.atPrompt || isReady(), limitMs);
      if (shell.atPrompt || !isReady()) await this.finishCommand(0);
    });
  }

  private async finishCommand(limitMs?: number): Promise<void> {
    const { step, call } = this.pending!;
    const allowedMs = step.timeout ?? this.timeouts.commandMs;
    if (await this.capture.prompt(limitMs ?? allowedMs)) return this.checkStatus();
    const failure = new CommandFailure(`The command was still running after ${seconds(allowedMs)}.`, {
      fix: 'Give it a longer `timeout`. If it keeps running, as a server does, follow it with `wait:` and some text that it prints. Answer a program with `type` and `press`.',
    });
    throw Object.assign(failure, { call });
  }

  /** Fails if the last command has ended in a way that it should not. */
  checkStatus(): void {
    const { status } = this.capture.shell;
    if (!this.pending || status === undefined) return;
    const { step, call } = this.pending;
    const { exit = 0 } = step;
    this.pending = undefined;
    if (exit === 'any' || status === exit || (exit === 'nonzero' && status !== 0)) return;
    const expected = exit === 0 ? '' : `, not ${exit === 'nonzero' ? 'with a failure' : exit}`;
    const failure = new CommandFailure(`The command exited with ${status}${expected}.`, {
      fix: `Fix the command, or if that is what the demo shows, write \`exit: ${status}\` under it.`,
    });
    throw Object.assign(failure, { call });
  }

  private textIn(where: StepOf<'wait'>['in']): string {
    const { emulator } = this.capture.shell;
    if (where === 'line') {
      const { rows } = emulator.screen();
      return textOfRow(rows[emulator.terminal.buffer.active.cursorY]!).trimEnd();
    }
    const lines = where === 'screen' || this.commandLine === undefined ? [] : emulator.lines();
    const typed = lines.lastIndexOf(this.commandLine!);
    return typed < 0 ? screenText(emulator.screen()) : lines.slice(typed + 1).join('\n');
  }

  private async wait(step: StepOf<'wait'>): Promise<void> {
    const { capture } = this;
    const { shell } = capture;
    const limitMs = step.timeout ?? this.timeouts.commandMs;
    const fix = 'Give the step a longer `timeout`, or stop the program first with `press: Ctrl+C`.';
    if (step.wait === 'prompt') {
      if (await capture.prompt(limitMs)) return;
      throw new DemoflyError(`The prompt was not back after ${seconds(limitMs)}.`, { fix });
    }
    const pattern = targetPattern(step.wait);
    let lookedAt = -1;
    const isMet = (): boolean => {
      this.checkStatus();
      if (lookedAt === shell.heardAt) return false;
      lookedAt = shell.heardAt;
      // Until Enter is echoed, the cursor is still on the command.
      if (this.pending && !capture.answered) return false;
      return this.textIn(step.in).search(pattern) >= 0 === (step.state !== 'hidden');
    };
    if (await capture.film(isMet, limitMs, true)) return capture.settle();
    if (step.state === 'hidden')
      throw new DemoflyError(`"${step.wait.text}" was still there after ${seconds(limitMs)}.`, { fix });
    throw notOnScreen(step.wait, capture.writer.describe(shell.emulator.screen()), ` after ${seconds(limitMs)}`);
  }

  private async awaitMark(step: MarkStep): Promise<void> {
    const { capture } = this;
    const { emulator } = capture.shell;
    const missing = (): TextTarget | undefined => locateMark(emulator.screen(), step).missing;
    // Output since the last step must be in the take before anything points at it.
    if (!missing()) return this.added(async () => capture.film(() => true, FRAME_MS));
    await this.added(() => capture.film(() => !missing(), step.timeout ?? this.timeouts.targetMs));
    const target = missing();
    if (target) throw notOnScreen(target, capture.writer.describe(emulator.screen()));
  }
}
