import { DemoflyError } from '../util/errors.js';
import { escapePattern, toPattern } from '../util/patterns.js';
import { MIN_SECRET_LENGTH, expandVariables, readVariable, redact, variablesIn } from '../util/secrets.js';
import type { InPageConfig, Leak, Pattern } from '../scenes/browser/in-page/types.js';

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
}

const literal = (text: string): RegExp => new RegExp(escapePattern(text));
const portable = ({ source, flags }: RegExp): Pattern => ({ source, flags });

/** What may not be seen in a take, and what is covered so that it is not. */
export class Privacy {
  private readonly secrets: { kind: string; pattern: RegExp }[];
  private readonly allowed: RegExp[];
  private readonly masks: RegExp[];
  private readonly selectors: string[];

  /** `variables` are the names of the environment variables whose values are secret. */
  constructor(
    private readonly settings: PrivacySettings,
    variables: string[],
  ) {
    const { mask = [], allow = [] } = settings;
    const allowedNames = [...allow, ...variablesIn(allow)];
    const values = variables
      .filter((name) => !allowedNames.includes(name) && process.env[name] !== undefined)
      .map((name) => ({ name, value: readVariable(name) }))
      .filter(({ value }) => value.length >= MIN_SECRET_LENGTH);
    this.secrets = [
      ...values.map(({ name, value }) => ({ kind: `the value of \${${name}}`, pattern: literal(value) })),
      ...CREDENTIALS.map(([kind, pattern]) => ({ kind: `what looks like ${kind}`, pattern })),
    ];
    this.allowed = allow.map((entry) => toPattern(entry) ?? literal(expandVariables(entry)));
    const isText = (entry: string): boolean => toPattern(entry) !== undefined || variablesIn(entry).length > 0;
    this.masks = mask.filter(isText).map((entry) => toPattern(entry) ?? literal(expandVariables(entry)));
    this.selectors = mask.filter((entry) => !isText(entry));
  }

  inPageConfig(): Omit<InPageConfig, 'date'> {
    return {
      hide: (this.settings.hide ?? []).map((selector) => expandVariables(selector)),
      maskSelectors: this.selectors,
      maskPatterns: this.masks.map(portable),
      secrets: this.secrets.map(({ kind, pattern }) => ({ kind, ...portable(pattern) })),
      allow: this.allowed.map(portable),
    };
  }

  isMasked(text: string): boolean {
    return this.masks.some((pattern) => text.search(pattern) >= 0);
  }

  /** The text with whatever the mask patterns match blanked out. */
  cover(text: string, patterns: RegExp[] = this.masks): string {
    return patterns.reduce(
      (result, { source, flags }) => result.replace(new RegExp(source, `${flags.replace('g', '')}g`), '••••••'),
      text,
    );
  }

  /** Words for the first secret in a text that is not allowed. */
  secretIn(text: string): string | undefined {
    const isAllowed = (value: string): boolean => this.allowed.some((pattern) => value.search(pattern) >= 0);
    return this.secrets.find(({ pattern }) =>
      [...text.matchAll(new RegExp(pattern, 'g'))].some(([value]) => !isAllowed(value)),
    )?.kind;
  }

  /** Text that demofly is about to draw or store: masked, or refused if a secret is left in it. */
  vet(text: string, sceneId: string, element: string): string {
    const covered = this.cover(text);
    const kind = this.secretIn(covered);
    if (kind) throw leakError({ kind, element }, sceneId);
    return covered;
  }

  /** Text from the page, made fit for a log or an error. */
  scrub(text: string, maskedTexts: string[] = []): string {
    const hidden = maskedTexts
      .filter((each) => each.length > 2)
      .sort((a, b) => b.length - a.length)
      .map(literal);
    return this.cover(redact(text), [...hidden, ...this.masks, ...CREDENTIALS.map(([, pattern]) => pattern)]);
  }
}

/** A secret was about to be filmed. No picture of the page may be saved with it. */
export class LeakError extends DemoflyError {}

export function leakError({ kind, element }: Leak, sceneId: string): LeakError {
  const name = /\$\{(\w+)\}/.exec(kind)?.[1];
  return new LeakError(`${sceneId} shows ${kind} in ${element}, so its take was not kept.`, {
    fix: `In demo.yaml, cover it with \`mask\` (a selector or /pattern/), or if it is safe to show add ${name ? `\`allow: [${name}]\`` : 'it to `allow`'}.`,
  });
}
