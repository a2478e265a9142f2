import type { Verb } from '../actions/schema.js';
import { formatTarget, type Target } from '../actions/targets.js';
import type { Point } from '../util/geometry.js';
import type { Unconverted } from './imported.js';

/** A step on its way to actions.yaml. Its texts may hold `${VARIABLES}`, so a literal one is already escaped. */
export interface FlowStep {
  verb: Verb;
  target?: Target;
  /** What follows a verb that has no target: an address, keys, pixels, a duration or a name. */
  value?: string | number;
  text?: string;
  option?: string;
  to?: Target;
  file?: string[];
  state?: 'hidden';
  position?: Point;
  dialog?: 'accept' | 'dismiss' | { text: string };
}

/** A `section` starts a scene, and a `fresh` one opens a new page too. */
export type FlowEntry = { step: FlowStep } | { skipped: Unconverted } | { section: string; fresh: boolean };

/** Thrown with the reason why something has no equivalent. */
export class NoEquivalent extends Error {}

export const SECRET_FIELD =
  /passw(?:or)?[dt]|pass_?(?:code|phrase)|mot de passe|contraseña|secret|token|api[\s_-]?key|(?<![a-z])(?:pwd?|pass|pin|otp|cv[cv])(?![a-z])/i;

const isSame = (a: Target | undefined, b: Target | undefined): boolean =>
  a !== undefined && b !== undefined && a.some((one) => b.some((other) => formatTarget(one) === formatTarget(other)));

/** What someone did in a browser, as any importer reads it. */
export class Flow {
  title?: string;
  readonly entries: FlowEntry[] = [];
  /** Lines for demo.yaml. */
  readonly settings: Record<string, string> = {};
  readonly copies: Record<string, string> = {};
  /** Each password, and the variable that stands in for it. */
  readonly secrets = new Map<string, string>();

  /** The last step in the page at hand. */
  get last(): FlowStep | undefined {
    const entry = this.entries.findLast((each) => 'step' in each || ('fresh' in each && each.fresh));
    return entry && 'step' in entry ? entry.step : undefined;
  }

  isAt(target: Target): boolean {
    return isSame(this.last?.target, target);
  }

  takeBack(): FlowStep | undefined {
    const { last } = this;
    const index = this.entries.findIndex((entry) => 'step' in entry && entry.step === last);
    if (index >= 0) this.entries.splice(index, 1);
    return last;
  }

  add(step: FlowStep): void {
    // These steps click their field themselves, and replace what it held.
    if (step.verb === 'type' || step.verb === 'select')
      while (this.isAt(step.target!) && ['click', 'dblclick', 'type'].includes(this.last!.verb)) this.takeBack();
    this.entries.push({ step });
  }

  /** Adds typing. What goes into a password's field, or comes from a `source` named like one, becomes a variable. */
  type(target: Target, text: string, source = ''): void {
    const word = SECRET_FIELD.exec(`${JSON.stringify(target)} ${source}`)?.[0];
    const isVariable = /^\$\{\w+\}$/.test(text);
    const secret = text !== '' && !isVariable && (word !== undefined || this.secrets.has(text));
    this.add({ verb: 'type', target, text: secret ? this.variableFor(text, word) : text });
  }

  variableFor(secret: string, word = 'password'): string {
    const stem = /^(pass|pw|mot|contra)/i.test(word) ? 'PASSWORD' : word.toUpperCase().replace(/API.?KEY/, 'API_KEY');
    const earlier = [...this.secrets.values()].filter((name) => name.startsWith(`DEMO_${stem}`)).length;
    if (!this.secrets.has(secret)) this.secrets.set(secret, `DEMO_${stem}${earlier > 0 ? `_${earlier + 1}` : ''}`);
    return `\${${this.secrets.get(secret)}}`;
  }

  goto(address: string): void {
    const hide = (secret: string, word?: string): string =>
      secret.includes('${') ? secret : this.variableFor(secret, word);
    const value = address
      .replace(/(?<=\/\/[^/:@]+:)[^/@]+(?=@)/, (secret) => hide(secret))
      .replace(/(?<=[?&#]([\w-]+)=)[^&#]+/g, (secret, key: string) => {
        const word = SECRET_FIELD.exec(key)?.[0];
        return word ? hide(secret, word) : secret;
      });
    this.add({ verb: 'goto', value });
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
      String.raw`(?<=(?:${SECRET_FIELD.source}|authorization)\w*['"]?\s*[:=]\s*)${quoted}`,
      'gi',
    );
    const typed = new RegExp(String.raw`(?<=(?:\.(?:fill|type|pressSequentially)\(|,|"value":)\s*)${quoted}`, 'g');
    const unassigned = known.replace(assigned, "'…'");
    return SECRET_FIELD.test(known) || /log_?in\(|sign_?in\(/i.test(known)
      ? unassigned.replace(typed, "'…'")
      : unassigned;
  }
}
