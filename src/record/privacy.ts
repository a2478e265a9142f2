import { anySpelling } from '../util/encodings.js';
import { DemoflyError } from '../util/errors.js';
import { escapePattern, toPattern, unfinishedMatch } from '../util/patterns.js';
import {
  MIN_SECRET_LENGTH,
  expandVariables,
  keepSecret,
  knownSecrets,
  mapStrings,
  readVariable,
  redact,
  variablesIn,
} from '../util/secrets.js';
import { secretsSent, type Credentials } from './credentials.js';
import { describeMask, maskId } from './masks.js';
import type { Leak, Pattern, PrivacyConfig } from './privacy-config.js';

const CREDENTIALS: [string, RegExp][] = [
  ['an AWS access key', /(?:AKIA|ASIA)[A-Z0-9]{16}/],
  ['a GitHub token', /gh[pousr]_[A-Za-z0-9]{36,}|github_pat_\w{40,}/],
  ['a GitLab token', /glpat-[\w-]{20,}/],
  ['an npm token', /npm_[A-Za-z0-9]{36}/],
  ['a Slack token', /xox[abeprs]-[A-Za-z0-9-]{10,}/],
  ['a Stripe key', /[sr]k_(?:live|test)_[A-Za-z0-9]{16,}|whsec_[A-Za-z0-9]{24,}/],
  ['a Google API key', /AIza[\w-]{35}/],
  ['an API key', /(?<![a-z])sk-(?=[\w-]*\d)(?=[\w-]*[A-Za-z0-9]{16})[\w-]{20,}/],
  ['a JSON Web Token', /eyJ[\w-]{8,}\.eyJ[\w-]{8,}\.[\w-]{8,}/],
  ['a private key', /-----BEGIN [A-Z ]*PRIVATE KEY-----/],
  ['a bearer token', /Bearer (?=[\w.~+/-]*\d)[\w.~+/-]{24,}/],
  ['a password in a URL', /(?<=[a-z]:\/\/[^\s:/@]{1,64}:)(?![*•x]+@|password@)[^\s:/@]{4,}(?=@)/],
];

export interface PrivacySettings {
  hide?: string[];
  mask?: string[];
  allow?: string[];
  headers?: Record<string, string>;
}

/** A `/pattern/` or `${VARIABLE}` of `mask`. */
interface TextMask {
  /** Its place in the list. */
  entry: number;
  pattern: RegExp;
  /** The text itself, for a variable. */
  value?: string;
}

const literal = (text: string): RegExp => new RegExp(escapePattern(text));
/** In another case, a short value would be part of ordinary words. */
const valuePattern = (value: string): RegExp => (value.length < MIN_SECRET_LENGTH ? literal : anySpelling)(value);
const portable = ({ source, flags }: RegExp): Pattern => ({ source, flags });
const everywhere = ({ source, flags }: RegExp): RegExp => new RegExp(source, `${flags.replace('g', '')}g`);

/** What may not be seen in a take, and what is covered so that it is not. */
export class Privacy {
  /** Their patterns are global. */
  readonly textMasks: TextMask[] = [];
  private readonly selectors: PrivacyConfig['maskSelectors'] = [];
  private readonly secrets: { kind: string; pattern: RegExp }[];
  private readonly allowed: RegExp[];
  private readonly matched = new Set<number>();

  /** `variables` are the names of the environment variables whose values are secret. */
  constructor(
    private readonly settings: PrivacySettings,
    variables: string[],
    credentials?: Credentials,
  ) {
    const { mask = [], allow = [], headers = {} } = settings;
    const allowedValues = [...allow, ...variablesIn(allow)].map((name) => process.env[name]);
    const values = variables
      .filter((name) => process.env[name] !== undefined)
      .map((name) => ({ name, kind: `the value of \${${name}}`, value: readVariable(name) }));
    // What comes from a variable is among those already.
    const written = mapStrings(headers, (text) => (variablesIn(text).length > 0 ? '' : text));
    const sent = secretsSent(credentials, written).filter(({ value }) => !values.some((each) => each.value === value));
    for (const { name, value } of sent) keepSecret(name, value);
    this.secrets = [
      ...[...values, ...sent]
        .filter(({ value }) => value.length >= MIN_SECRET_LENGTH && !allowedValues.includes(value))
        .map(({ kind, value }) => ({ kind, pattern: anySpelling(value) })),
      ...CREDENTIALS.map(([kind, pattern]) => ({ kind: `what looks like ${kind}`, pattern })),
    ];
    this.allowed = allow.map((entry) => toPattern(entry) ?? literal(expandVariables(entry)));
    for (const [entry, text] of mask.entries()) {
      const pattern = toPattern(text);
      const value = pattern || variablesIn(text).length === 0 ? undefined : expandVariables(text);
      if (pattern || value) this.textMasks.push({ entry, value, pattern: everywhere(pattern ?? valuePattern(value!)) });
      else if (value === undefined) this.selectors.push({ entry, selector: text });
    }
  }

  inPageConfig(): PrivacyConfig {
    return {
      hide: (this.settings.hide ?? []).map((selector) => expandVariables(selector)),
      maskSelectors: this.selectors,
      maskPatterns: this.textMasks.map(({ entry, pattern, value }) => ({
        ...portable(pattern),
        entry,
        isValue: value !== undefined,
        unfinished: portable(unfinishedMatch(value === undefined ? pattern : valuePattern(value.slice(0, 200)))),
      })),
      secrets: this.secrets.map(({ kind, pattern }) => ({ kind, ...portable(pattern) })),
      allow: this.allowed.map(portable),
    };
  }

  noteMatch(entry: number): void {
    this.matched.add(entry);
  }

  /** The ids of the entries of `mask` that have matched nothing so far; undefined if there is no such setting. */
  unmatchedMasks(): string[] | undefined {
    return this.settings.mask?.filter((_, entry) => !this.matched.has(entry)).map(maskId);
  }

  describeMask(entry: number): string {
    return describeMask(this.settings.mask![entry]!, entry);
  }

  isMasked(text: string): boolean {
    return this.textMasks.some(({ pattern }) => text.search(pattern) >= 0);
  }

  /** The text with whatever the mask patterns match blanked out. */
  cover(text: string, patterns: RegExp[] = this.textMasks.map(({ pattern }) => pattern)): string {
    return patterns.reduce((result, pattern) => result.replace(everywhere(pattern), '••••••'), text);
  }

  /** Words for the first secret in a text that is not allowed. */
  secretIn(text: string): string | undefined {
    const isAllowed = (value: string): boolean => this.allowed.some((pattern) => value.search(pattern) >= 0);
    return this.secrets.find(({ pattern }) =>
      [...text.matchAll(everywhere(pattern))].some(([value]) => !isAllowed(value)),
    )?.kind;
  }

  /** Text that demofly is about to draw or store: masked, or refused if a secret is left in it. */
  vet(text: string, sceneId: string, element: string): string {
    for (const { entry, pattern } of this.textMasks) if (text.search(pattern) >= 0) this.noteMatch(entry);
    const covered = this.cover(text);
    const kind = this.secretIn(covered);
    if (kind) throw leakError({ kind, element }, sceneId);
    return covered;
  }

  /** The stretches of a text that no file may hold. With `valuesOnly`, just known values, whatever their spaces. */
  findPrivate(text: string, valuesOnly = false): [from: number, to: number][] {
    const values = [...knownSecrets(), ...this.textMasks.flatMap(({ value }) => value ?? [])];
    const patterns = valuesOnly
      ? values
          .map((value) => value.replace(/\s/g, ''))
          .filter(({ length }) => length >= MIN_SECRET_LENGTH)
          .map(literal)
      : [...values.map(literal), ...[...this.textMasks, ...this.secrets].map(({ pattern }) => pattern)];
    return patterns.flatMap((pattern) =>
      [...text.matchAll(everywhere(pattern))]
        .filter(([found]) => found)
        .map(({ 0: found, index }): [number, number] => [index, index + found.length]),
    );
  }

  /** Text from the page, made fit for a log or an error. */
  scrub(text: string, maskedTexts: string[] = []): string {
    const hidden = maskedTexts
      .filter((each) => each.length > 2)
      .sort((a, b) => b.length - a.length)
      .map(literal);
    const patterns = [...hidden, ...[...this.textMasks, ...this.secrets].map(({ pattern }) => pattern)];
    // A variable's name may spell its value in capitals.
    return redact(text)
      .split(/(\$\{\w+\})/)
      .map((part, i) => (i % 2 === 1 ? part : this.cover(part, patterns)))
      .join('');
  }
}

/** A secret was about to be filmed. No picture of the page may be saved with it. */
export class LeakError extends DemoflyError {}

export function leakError({ kind, element }: Leak, sceneId: string): LeakError {
  const name = /\$\{(\w+)\}/.exec(kind)?.[1];
  return new LeakError(`${sceneId} shows ${kind} in ${element}, so its take was not kept.`, {
    fix: `In demo.yaml, cover it with \`mask\` (a selector, /pattern/ or \${VARIABLE}), or if it is safe to show add ${name ? `\`allow: [${name}]\`` : 'it to `allow`'}.`,
  });
}
