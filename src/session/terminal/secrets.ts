import { Privacy, type PrivacySettings } from '../../record/privacy.js';
import { MIN_SECRET_LENGTH, asLiteral, keepSecret } from '../../util/secrets.js';

const SECRET_NAME = '[\\w-]*(?:passw(?:or)?d|passphrase|secret|token|api[_-]?key|access[_-]?key)';
/** The value in `API_TOKEN=…` or `--password …`, unless the shell works it out. */
const GIVEN_BY_NAME = new RegExp(
  `(?<=(?:\\b${SECRET_NAME}=|--${SECRET_NAME} ))(?:'([^']+)'|"([^"$\`\\\\]+)"|([^\\s'"$\`;&|<>()\\\\-][^\\s'"$\`;&|<>()\\\\]*)(?![^\\s'";&|)]))`,
  'gi',
);

/** The quotation mark that is open at the end of some shell code. */
function openQuote(code: string): string | undefined {
  return /['"]/.exec(code.replace(/\\.|'[^']*'|"(?:\\.|[^"\\])*"|(['"])[^]*/gs, '$1'))?.[0];
}

/** Keeps what is secret in a session out of the source files, by putting a `${VARIABLE}` in its place. */
export class Secrets {
  /** By value. */
  private readonly names = new Map<string, string>();
  private readonly privacy: Privacy;
  /** The variables whose values a program shows as they are typed. */
  readonly shown = new Set<string>();

  constructor(settings: PrivacySettings) {
    this.privacy = new Privacy(settings, []);
  }

  get variables(): string[] {
    return [...this.names.values()];
  }

  /** The variable is set for the rest of this run, so that the session can be replayed. */
  variableFor(value: string, stem: 'PASSWORD' | 'TOKEN'): string {
    let name = this.names.get(value) ?? `DEMO_${stem}`;
    for (let count = 2; (process.env[name] ?? value) !== value; count++) name = `DEMO_${stem}_${count}`;
    process.env[name] = value;
    keepSecret(name, value);
    this.names.set(value, name);
    return `\${${name}}`;
  }

  /** Whether text from the screen can be written down. */
  isSafe(text: string): boolean {
    return this.privacy.scrub(text) === text && ![...this.names.keys()].some((value) => text.includes(value));
  }

  /** A command as a `run` step gives it, or text as a `type` step does. */
  hide(text: string, isCommand: boolean): string {
    const shaped = this.privacy
      .inPageConfig()
      .secrets.flatMap(({ source, flags }) => [...text.matchAll(new RegExp(source, `${flags}g`))])
      .map(([value]) => value)
      // Some shapes, such as the password in an address, are known only by what is around them.
      .filter(() => this.privacy.secretIn(text));
    const named = [...text.matchAll(GIVEN_BY_NAME)].map((match) => match[1] ?? match[2] ?? match[3]!);
    const values = [...shaped, ...named, ...this.names.keys()].filter(({ length }) => length >= MIN_SECRET_LENGTH);
    let [result, from] = ['', 0];
    for (let at = 0; at < text.length; at++) {
      const value = values.find((each) => text.startsWith(each, at));
      if (value === undefined) continue;
      const variable = this.variableFor(value, /passw/i.test(text) ? 'PASSWORD' : 'TOKEN');
      if (!isCommand) this.shown.add(variable);
      // A shell fills in nothing between single quotes.
      const quoted = isCommand && openQuote(text.slice(0, at)) === "'";
      result += asLiteral(text.slice(from, at)) + (quoted ? `'"${variable}"'` : variable);
      from = at + value.length;
      at = from - 1;
    }
    return result + asLiteral(text.slice(from));
  }
}
