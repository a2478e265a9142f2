import { normaliseKeys } from '../actions/keys.js';
import type { Verb } from '../actions/schema.js';
import { formatTarget, type Target } from '../actions/targets.js';
import { messageOf } from '../util/errors.js';
import type { Point } from '../util/geometry.js';
import { variablesIn } from '../util/secrets.js';
import type { Unconverted } from './imported.js';

/** A step on its way to actions.yaml. Its texts may hold `${VARIABLES}`, so a literal one is already escaped. */
export interface FlowStep {
  verb: Verb;
  target?: Target;
  /** What follows a verb that has no target: an address, keys, words, pixels, a duration or a name. */
  subject?: string | number;
  /** What the narration calls the target, when the target itself does not say. */
  name?: string;
  /** The words that it lands on, in place of the verb's usual ones. */
  phrase?: string;
  text?: string;
  option?: string;
  value?: number;
  to?: Target;
  within?: Target;
  crop?: Target;
  file?: string[];
  state?: 'hidden';
  position?: Point;
  via?: Point[];
  toPosition?: Point;
  by?: Point | number;
  modifiers?: string[];
  duration?: string;
  timeout?: string;
  dialog?: 'accept' | 'dismiss' | { text: string };
}

/** A `section` starts a scene. That of a `session` also opens a fresh browser. */
export type FlowEntry =
  { step: FlowStep } | { skipped: Unconverted } | { section: string; of: 'test' | 'step' | 'session' };

/** A press at least this long is a long one. */
export const LONG_PRESS_MS = 500;
export const MODIFIER_KEY = /^(Shift|Control|Alt|Meta|ControlOrMeta)(?:Left|Right)?$/;
/** The target for places that are given in the page's own coordinates. */
export const WHOLE_PAGE: Target = [{ css: 'html' }];

/** Thrown with the reason why something has no equivalent. */
export class NoEquivalent extends Error {}

export const SECRET_FIELD =
  /passw(?:or)?[dt]|pass_?(?:code|phrase)|mot de passe|contraseña|secret|token|api[\s_-]?key|(?<![a-z])(?:pwd?|pass|pin|otp|cv[cv])(?![a-z])/i;

export const isSameTarget = (a: Target | undefined, b: Target | undefined): boolean =>
  a !== undefined && b !== undefined && a.some((one) => b.some((other) => formatTarget(one) === formatTarget(other)));

export const isSlider = (target: Target): boolean =>
  /role: slider|role=slider|type=\W*range/.test(formatTarget(target));

export function pressStep(keys: string[]): FlowStep {
  try {
    return { verb: 'press', subject: normaliseKeys(keys.map((key) => (key === ' ' ? 'Space' : key)).join('+')) };
  } catch (error) {
    throw new NoEquivalent(messageOf(error));
  }
}

/** What someone did in a browser, as any importer reads it. */
export class Flow {
  title?: string;
  readonly entries: FlowEntry[] = [];
  /** For demo.yaml. */
  readonly settings: Record<string, unknown> = {};
  /** The source's settings that demo.yaml does not get. */
  readonly skippedSettings: Unconverted[] = [];
  readonly copies: Record<string, string> = {};
  /** Each password, and the variable that stands in for it. */
  readonly secrets = new Map<string, string>();

  /** The step just before, with nothing since: no new scene, and nothing that was left out. */
  get previous(): FlowStep | undefined {
    const entry = this.entries.at(-1);
    return entry && 'step' in entry ? entry.step : undefined;
  }

  /** Removes the step just before if it is that verb on that target, because the next one does the same itself. */
  absorb(verb: Verb, target: Target): FlowStep | undefined {
    const { previous } = this;
    if (previous?.verb !== verb || previous.modifiers || !isSameTarget(previous.target, target)) return undefined;
    this.entries.pop();
    return previous;
  }

  add(step: FlowStep): void {
    const { verb, target = [] } = step;
    if (verb === 'type' && this.previous?.text === '') this.absorb('type', target);
    // These click their field themselves.
    const click = /^(type|select|slide|paste)$/.test(verb) && !this.previous?.position && this.absorb('click', target);
    this.entries.push({ step: click ? { ...step, dialog: click.dialog ?? step.dialog } : step });
  }

  /** Text to type. What goes into a password's field, or comes from a `source` named like one, becomes a variable. */
  conceal(text: string, target: Target = [], source = ''): string {
    const word = SECRET_FIELD.exec(`${JSON.stringify(target)} ${source}`)?.[0];
    const isVariable = /^\$\{\w+\}$/.test(text);
    const secret = text !== '' && !isVariable && (word !== undefined || this.secrets.has(text));
    return secret ? this.variableFor(text, word) : text;
  }

  /** Headers or an environment, with a variable for each value that is named like a secret. */
  concealValues(values: Record<string, string>): Record<string, string> {
    const hide = (name: string, value: string): string => {
      const isToken = /auth(?!or(?!iz))|cookie|bypass|[_-]key$/i.test(name) || /^bearer /i.test(value);
      return variablesIn(value).length > 0 ? value : this.conceal(value, [], `${name} ${isToken ? 'token' : ''}`);
    };
    return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, hide(name, value)]));
  }

  variableFor(secret: string, word = 'password'): string {
    const stem = /^(pass|pw|mot|contra)/i.test(word) ? 'PASSWORD' : word.toUpperCase().replace(/API.?KEY/, 'API_KEY');
    const earlier = [...this.secrets.values()].filter((name) => name.startsWith(`DEMO_${stem}`)).length;
    if (!this.secrets.has(secret)) this.secrets.set(secret, `DEMO_${stem}${earlier > 0 ? `_${earlier + 1}` : ''}`);
    return `\${${this.secrets.get(secret)}}`;
  }

  /** An address, with a variable for each password or token in it. */
  concealAddress(address: string): string {
    const hide = (secret: string, word?: string): string =>
      secret.includes('${') ? secret : this.variableFor(secret, word);
    return address
      .replace(/(?<=\/\/[^/:@]+:)[^/@]+(?=@)/, (secret) => hide(secret))
      .replace(/(?<=[?&#]([\w-]+)=)[^&#]+/g, (secret, key: string) => {
        const word = SECRET_FIELD.exec(key)?.[0];
        return word ? hide(secret, word) : secret;
      });
  }

  skip(skipped: Unconverted): void {
    this.entries.push({ skipped });
  }

  /** Source text, without the passwords met so far or anything written like one. */
  scrub(text: string): string {
    const forms = [...this.secrets].flatMap(([secret, name]) =>
      [secret, JSON.stringify(secret).slice(1, -1), secret.replace(/['\\]/g, '\\$&')].map((form) => ({ form, name })),
    );
    const known = forms
      .filter(({ form }) => form.length > 3)
      .sort((a, b) => b.form.length - a.form.length)
      .reduce((result, { form, name }) => result.replaceAll(form, () => `\${${name}}`), text);
    const quoted = String.raw`(?<quote>['"\x60])(?!\$\{)(?:\\.|(?!\k<quote>).)*\k<quote>`;
    const assigned = new RegExp(
      String.raw`(?<=(?:${SECRET_FIELD.source}|authorization|cookie)\w*['"]?\s*[:=]\s*)${quoted}`,
      'gi',
    );
    const typed = new RegExp(String.raw`(?<=(?:\.(?:fill|type|pressSequentially)\(|,|\bvalue"?:)\s*)${quoted}`, 'g');
    const unassigned = known.replace(assigned, "'…'");
    return SECRET_FIELD.test(known) || /log_?in\w*\(|sign_?in\w*\(|cookie/i.test(known)
      ? unassigned.replace(typed, "'…'")
      : unassigned;
  }
}
