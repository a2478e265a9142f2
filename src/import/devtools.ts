import * as z from 'zod';
import type { Query, Target } from '../actions/targets.js';
import { InputError, messageOf } from '../util/errors.js';
import { asLiteral } from '../util/secrets.js';
import { readText } from '../util/text.js';
import { isRecord } from '../util/validate.js';
import { parseYaml } from '../util/yaml.js';
import { Flow, NoEquivalent, SECRET_FIELD } from './flow.js';
import { pressed } from './playwright/actions.js';

/** The fields of a step that are read here, as @puppeteer/replay defines them. */
const stepSchema = z.object({
  type: z.string(),
  selectors: z.array(z.union([z.string(), z.array(z.string())])).optional(),
  url: z.string().optional(),
  value: z.string().optional(),
  key: z.string().optional(),
  button: z.string().optional(),
  offsetX: z.number().default(0),
  offsetY: z.number().default(0),
  x: z.number().default(0),
  y: z.number().default(0),
  width: z.number().optional(),
  height: z.number().optional(),
  visible: z.boolean().default(true),
  count: z.number().default(1),
  operator: z.string().default('>='),
  properties: z.unknown().optional(),
  attributes: z.unknown().optional(),
});
type RecorderStep = z.output<typeof stepSchema>;

const MODIFIERS = ['Control', 'Meta', 'Alt', 'Shift'];
/** Roles in Chrome's own tree that say nothing a target could use. */
const VAGUE_ROLE = /^(generic|image|none|paragraph|StaticText|LabelText)$/i;

function selectorToChoice(selector: string): string | Query | undefined {
  const [, kind = 'css', rest = selector] = /^(aria|text|xpath|pierce)\/(.*)$/s.exec(selector) ?? [];
  if (rest.trim() === '') return undefined;
  if (kind === 'text') return { text: rest };
  if (kind !== 'aria') return { css: kind === 'xpath' ? `xpath=${rest}` : rest };
  const role = /\[role=["']([^"']+)["']\]/.exec(rest)?.[1];
  const name = (/\[name=["'](.+?)["']\]/.exec(rest)?.[1] ?? rest.replace(/\[role=[^\]]*\]/, '')).trim() || undefined;
  return role && !VAGUE_ROLE.test(role) ? { role, name } : name;
}

/** A step's selectors as alternatives, those that read best and last longest first. */
function stepTarget({ selectors = [], type }: RecorderStep): Target {
  const choices = selectors.flatMap((selector) => {
    // A list leads through ancestors; an unnamed last part is an icon or a span inside what was meant.
    const chain = [selector].flat().flatMap((part) => selectorToChoice(part) ?? []);
    const [last, outer] = [chain.at(-1), chain.at(-2)];
    if (last === undefined) return [];
    return outer === undefined || typeof last === 'string' ? [last] : [{ ...last, within: outer }];
  });
  // The text of a field is what has just been typed into it.
  const usable = choices.filter((choice) => type !== 'change' || typeof choice === 'string' || !choice.text);
  const rank = (choice: string | Query): number =>
    typeof choice === 'string' || choice.role ? 0 : choice.text ? 2 : choice.css!.startsWith('xpath=') ? 3 : 1;
  const unique = [...new Map(usable.map((choice) => [JSON.stringify(choice), choice])).values()];
  if (unique.length === 0) throw new NoEquivalent('It has no selector.');
  const sorted = unique.sort((a, b) => rank(a) - rank(b));
  return sorted.filter((choice, i) => i === 0 || rank(choice) < 3);
}

const endsIn = ({ selectors = [] }: RecorderStep, tag: string): boolean =>
  selectors.some((selector) => new RegExp(`(^|[\\s>/])${tag}([.#:[][^\\s>/]*)?$`).test([selector].flat().at(-1) ?? ''));

class Reader {
  readonly flow = new Flow();
  private readonly held = new Set<string>();
  private scrolledTo = 0;

  add(step: RecorderStep, next: unknown): void {
    const { flow } = this;
    const { type, button = 'primary' } = step;
    if (type === 'setViewport' && step.width && step.height) this.setViewport(`${step.width}x${step.height}`);
    else if (type === 'navigate' && step.url !== undefined) {
      if (!/^(https?|file):/.test(step.url)) throw new NoEquivalent("It opens one of the browser's own pages.");
      flow.goto(asLiteral(step.url));
      this.scrolledTo = 0;
    } else if (type === 'click' || type === 'doubleClick' || type === 'hover') {
      if (!/^(primary|secondary)$/.test(button) || this.held.size > 0)
        throw new NoEquivalent('A click takes the left or right button, with no key held.');
      const target = stepTarget(step);
      const verb = type === 'doubleClick' ? 'dblclick' : button === 'secondary' ? 'rightclick' : type;
      const position = endsIn(step, 'canvas')
        ? { x: Math.round(step.offsetX), y: Math.round(step.offsetY) }
        : undefined;
      flow.add({ verb, target, position });
    } else if (type === 'change' && step.value !== undefined) {
      if (endsIn(step, 'select')) flow.add({ verb: 'select', target: stepTarget(step), option: asLiteral(step.value) });
      else flow.type(stepTarget(step), asLiteral(step.value));
    } else if (type === 'keyDown' && step.key) this.keyDown(step.key, next);
    else if (type === 'keyUp' && step.key) this.held.delete(step.key);
    else if (type === 'scroll') this.scroll(step);
    else if (type === 'waitForElement') this.wait(step);
    else throw new NoEquivalent(`There is no step for \`${type}\` as it is written here.`);
  }

  private setViewport(size: string): void {
    if ((this.flow.settings.viewport ??= size) !== size) throw new NoEquivalent('A demo has one viewport.');
  }

  private keyDown(key: string, next: unknown): void {
    if (MODIFIERS.includes(key)) return void this.held.add(key);
    const isShortcut = [...this.held].some((each) => each !== 'Shift');
    // The `change` that follows has the field's whole value, corrections included.
    const edits = /^(.|Backspace|Delete|CapsLock|Dead|ArrowLeft|ArrowRight)$/u.test(key) && !isShortcut;
    if (edits && isRecord(next) && next.type === 'change' && /^(type|click)$/.test(this.flow.last?.verb ?? '')) return;
    // Recorded on a Mac or not, it should play on both.
    const keys = [...this.held].map((each) => (each === 'Meta' && !this.held.has('Control') ? 'ControlOrMeta' : each));
    this.flow.add(pressed([...keys, key === ' ' ? 'Space' : key].join('+')));
  }

  private scroll(step: RecorderStep): void {
    if (step.selectors?.length || step.x !== 0)
      throw new NoEquivalent('`scroll` goes up or down the page, or to a target; a step scrolls to its own.');
    const pixels = Math.round(step.y - this.scrolledTo);
    this.scrolledTo = step.y;
    if (pixels !== 0) this.flow.add({ verb: 'scroll', value: pixels });
  }

  private wait(step: RecorderStep): void {
    const { count, operator, visible, properties, attributes } = step;
    const gone = count === 0 && operator !== '>=';
    if (properties ?? attributes ?? (!gone && (count !== 1 || operator === '<=')))
      throw new NoEquivalent('`wait` is for a target to appear or go, not for a count or a property.');
    this.flow.add({ verb: 'wait', target: stepTarget(step), state: gone === visible ? 'hidden' : undefined });
  }
}

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    // The parser's own message quotes the file, which may hold a password.
    throw new InputError('This is not valid JSON.', {
      at: { file, line: position ? text.slice(0, Number(position)).split('\n').length : undefined },
      fix: "Export it again from Chrome's Recorder, as JSON.",
    });
  }
}

/** Reads a recording that Chrome's DevTools Recorder exported as JSON. */
export function readDevTools(file: string): Flow {
  const text = readText(file);
  const json = parseJson(text, file);
  if (!isRecord(json) || !Array.isArray(json.steps)) {
    throw new InputError('This JSON has no list of "steps", so it is not from the DevTools Recorder.', {
      at: { file },
      fix: 'Export the recording as JSON. For a timing.json, import its video with --markers.',
    });
  }
  // JSON is YAML, whose parser knows lines.
  const { locate } = parseYaml(text.replaceAll('\t', ' '), file);
  const reader = new Reader();
  const steps = json.steps as unknown[];
  // Chrome names a recording after its date.
  if (typeof json.title === 'string' && !/^Recording \d|^\s*$/.test(json.title)) reader.flow.title = json.title;
  for (const [i, written] of steps.entries()) {
    try {
      const { data, error } = stepSchema.safeParse(written);
      if (!data)
        throw new NoEquivalent(`Its "${error.issues[0]!.path.join('.') || 'type'}" is not as the Recorder writes it.`);
      reader.add(
        data,
        steps.slice(i + 1).find((each) => !isRecord(each) || !String(each.type).startsWith('key')),
      );
    } catch (error) {
      if (!(error instanceof NoEquivalent)) throw error;
      const value = isRecord(written) ? written.value : undefined;
      if (typeof value === 'string' && value && SECRET_FIELD.test(JSON.stringify(written)))
        reader.flow.variableFor(value);
      reader.flow.skip({ line: locate(['steps', i]).line, text: JSON.stringify(written), reason: error.message });
    }
  }
  return reader.flow;
}
