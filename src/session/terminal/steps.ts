import type { NewScene } from '../../import/new-scenes.js';
import { duration, type Fields } from '../../import/terminal-files.js';
import { draftSentences, speakable } from '../../import/wording.js';
import { LIMITS } from '../../util/limits.js';
import { MIN_SECRET_LENGTH, asLiteral } from '../../util/secrets.js';
import { typedLine } from './input.js';
import type { LoggedCommand, ProgramKey } from './log.js';
import type { Secrets } from './secrets.js';

const COMMANDS_PER_SCENE = 4;
/** A pause longer than this in a full-screen program was for reading, and is kept up to the second figure. */
const READING_MS = [1200, 2500] as const;
const SLOW_MS = 20_000;
const INTERRUPTS = /^Control\+[cz\\]$/;
const ASKS_FOR_SECRET = /pass(word|phrase|code)|secret|token|api.?key/i;
const SAYS_READY = /listening|ready|serving|running|started|watching|https?:/i;

const watch = (ms: number): Fields => ({
  watch: duration(Math.round(Math.min(Math.max(ms, 500), READING_MS[1]) / 100) * 100),
});

/** A `wait` for the part of a line that is likely to be the same next time: words with no number or path in them. */
function waitFor(line: string, secrets: Secrets): Fields | undefined {
  const [words = ''] = line
    .split(/\S*[\d/\\]\S*|\s{2,}/)
    .map((part) => part.trim().split(' ').slice(-5).join(' '))
    .sort((a, b) => b.length - a.length);
  if (!words || !secrets.isSafe(line)) return undefined;
  return { wait: /^prompt$/i.test(words) ? { text: words } : asLiteral(words) };
}

/** Keys as `type` and `press` steps. */
function keySteps(keys: ProgramKey[], secrets: Secrets): Fields[] {
  const steps: Fields[] = [];
  let text = '';
  const endText = (): void => {
    if (text) steps.push({ type: secrets.hide(text, false) });
    text = '';
  };
  for (const [i, { key, text: typed, ms, fullScreen }] of keys.entries()) {
    const pauseMs = ms - (keys[i - 1]?.ms ?? ms);
    if (fullScreen && pauseMs > READING_MS[0]) {
      endText();
      steps.push(watch(pauseMs));
    }
    if (typed !== undefined) text += typed;
    // In a full-screen program a letter may be a command, which Backspace does not take back.
    else if (key === 'Backspace' && text && !fullScreen) text = text.replace(/.$/su, '');
    else {
      endText();
      const last = steps.at(-1);
      if (last && last.press === key && Number(last.repeat ?? 1) < 1000) last.repeat = Number(last.repeat ?? 1) + 1;
      else steps.push({ press: key });
    }
  }
  endText();
  return steps;
}

/** An answer that ends in Enter, if it is a secret: it was asked for as one, or was not echoed. */
function secretAnswer(keys: ProgramKey[], secrets: Secrets): Fields[] | undefined {
  const [first, last] = [keys[0]!, keys.at(-1)!];
  const ends = last.key === 'Enter' || INTERRUPTS.test(last.key ?? '');
  const entered = (ends ? keys.slice(0, -1) : keys).slice(keys.findLastIndex(({ key }) => key === 'Control+u') + 1);
  const value = typedLine(entered) ?? entered.map(({ text }) => text ?? '').join('');
  if (!value) return undefined;
  const echoed = last.line.includes(value.slice(ends ? -8 : -9, ends ? undefined : -1).trim());
  const isLong = value.length >= MIN_SECRET_LENGTH;
  const asked = ASKS_FOR_SECRET.test(first.line) && (isLong || !echoed);
  if (!asked && (echoed || !isLong || !ends || first.fullScreen)) return undefined;
  const variable = secrets.variableFor(value, /token|key/i.test(first.line) ? 'TOKEN' : 'PASSWORD');
  if (echoed) secrets.shown.add(variable);
  return [{ type: variable }, ...(ends ? [{ press: last.key }] : [])];
}

/** What was done to a program while it ran, one answer at a time. */
function programSteps({ keys, output, startMs }: LoggedCommand, secrets: Secrets): Fields[] {
  const answers: ProgramKey[][] = [];
  for (const [i, key] of keys.entries()) {
    if (i === 0 || keys[i - 1]!.key === 'Enter') answers.push([]);
    answers.at(-1)!.push(key);
  }
  return answers.flatMap((answer, i) => {
    const { key = '', line, fullScreen, printed, ms } = answer[0]!;
    const pauseMs = ms - (answers[i - 1]?.at(-1)!.ms ?? startMs);
    const before: (Fields | undefined)[] = [];
    if (fullScreen) before.push(i > 0 && pauseMs > READING_MS[0] ? watch(pauseMs) : undefined);
    else if (i === 0 && INTERRUPTS.test(key)) {
      const lines = output.slice(0, printed).filter((each) => /\p{L}{3}/u.test(each));
      const ready = lines.find((each) => SAYS_READY.test(each)) ?? lines[0];
      before.push(waitFor(ready ?? '', secrets), watch(pauseMs));
    } else {
      const wait = waitFor(line, secrets);
      // A question that was asked before is in the output already, so only the cursor's line will do.
      const isRepeat = wait && answers.slice(0, i).some(([first]) => waitFor(first!.line, secrets)?.wait === wait.wait);
      before.push(isRepeat ? { ...wait, in: 'line' } : (wait ?? (i > 0 ? watch(pauseMs) : undefined)));
    }
    return [
      ...before.filter((step) => step !== undefined),
      ...(secretAnswer(answer, secrets) ?? keySteps(answer, secrets)),
    ];
  });
}

function commandSteps(logged: LoggedCommand, secrets: Secrets): Fields[] {
  const { command, keys, startMs, ended } = logged;
  const interrupted = keys.some(({ key }) => INTERRUPTS.test(key ?? ''));
  const tookMs = (ended?.ms ?? startMs) - startMs;
  const timeout = tookMs > SLOW_MS ? `${Math.min(60, Math.ceil((tookMs * 3) / 60_000) + 1)}m` : undefined;
  const run = { run: secrets.hide(command, true), exit: (!interrupted && ended?.status) || undefined, timeout };
  const rest = [...programSteps(logged, secrets), ...(keys.length > 0 && ended ? [{ wait: 'prompt' }] : [])];
  return [run, ...rest.map((step) => ('wait' in step ? { ...step, timeout } : step))];
}

/** A command that the shell did not know, and which so did nothing. */
export function isMistyped({ command, ended, output }: LoggedCommand): boolean {
  return (
    ended?.status === 127 &&
    !/[;&|\n>]/.test(command) &&
    /: not found|command not found|Unknown command/.test(output.join())
  );
}

/** The program and its subcommand, such as "git commit". */
function commandName(run: string): string {
  const [program = '', ...rest] = run
    .replace(/^\s*(\w+=\S*\s+|sudo\s+)+/, '')
    .trim()
    .split(/\s+/);
  const end = rest.findIndex((word) => !/^\p{L}[\p{L}-]*$/u.test(word));
  return (
    speakable([program.split('/').at(-1), ...rest.slice(0, end < 0 ? 2 : Math.min(2, end))].join(' ')) || 'a command'
  );
}

/** A session as scenes. A comment at the prompt starts one, and gives it its title. `title` opens a new demo's story. */
export function commandsToScenes(
  commands: LoggedCommand[],
  secrets: Secrets,
  terminal: unknown,
  title?: string,
): NewScene[] {
  const scenes: { title?: string; steps: Fields[]; phrases: string[] }[] = [];
  for (const logged of commands) {
    const line = logged.command.trim();
    const comment = /^#+\s*(.*)$/.exec(line)?.[1];
    if (comment !== undefined) scenes.push({ title: secrets.isSafe(comment) ? comment : '', steps: [], phrases: [] });
    if (comment !== undefined || /^(|exit( \d+)?|logout)$/.test(line) || isMistyped(logged)) continue;
    const last = scenes.at(-1);
    if (!last || (last.title === undefined && last.phrases.length >= COMMANDS_PER_SCENE))
      scenes.push({ steps: [], phrases: [] });
    const [run, ...rest] = commandSteps(logged, secrets);
    const at = line === 'clear' ? undefined : `run ${commandName(String(run!.run))}`;
    if (at) scenes.at(-1)!.phrases.push(at);
    for (const step of [{ ...run, at }, ...rest]) {
      if (scenes.at(-1)!.steps.length >= LIMITS.stepsPerScene) scenes.push({ steps: [], phrases: [] });
      scenes.at(-1)!.steps.push(step);
    }
  }
  const kept = scenes.filter(({ steps }) => steps.length > 0);
  const sentences = draftSentences(
    title ?? '',
    kept.map(({ phrases }) => phrases),
  );
  return kept.map((scene, i) => ({
    title: scene.title ?? scene.phrases[0]?.replace('run', 'Run') ?? '',
    sentences: sentences[i]!.slice(i === 0 && title === undefined ? 1 : 0),
    actions: { terminal: i === 0 ? terminal : true, steps: scene.steps },
  }));
}
