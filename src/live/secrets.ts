import type { Privacy } from '../record/privacy.js';
import { asLiteral, keepSecret } from '../util/secrets.js';
import type { Facts } from './in-page/types.js';

/** Turns secrets that are typed into variables. Their values go to this process's environment alone, for the replay. */
export class Secrets {
  /** The variables that were set here. */
  private readonly made = new Set<string>();

  /** `inUse` gives the variables that the demo's steps read. */
  constructor(private readonly inUse: () => string[]) {}

  get names(): string[] {
    return this.inUse().filter((name) => this.made.has(name));
  }

  /** Text as its step should have it. `earlier` is what the step had before the last key, whose variable is used again. */
  conceal(text: string, field: Facts['secret'], privacy: Privacy, earlier = ''): string {
    const [inUse, own] = [this.inUse(), /^\$\{(\w+)\}$/.exec(earlier)?.[1]];
    const holders = [...inUse, 'DEMO_PASSWORD'].filter(
      (name) => process.env[name] === text && (field || text.length > 4),
    );
    const holder = holders.find((name) => name !== own);
    if (text === '' || !(field || holder || privacy.isMasked(text) || privacy.secretIn(text))) return asLiteral(text);
    if (holder) return `\${${holder}}`;
    const stem = field === 'password' ? 'DEMO_PASSWORD' : 'DEMO_SECRET';
    const isFree = (name: string): boolean =>
      inUse.filter((each) => each === name).length <= (name === own ? 1 : 0) &&
      (this.made.has(name) || !(name in process.env));
    let name = stem;
    for (let n = 2; !isFree(name); n++) name = `${stem}_${n}`;
    this.made.add(name);
    process.env[name] = text;
    return `\${${name}}`;
  }

  /** Takes over variables that were named elsewhere, by value. */
  adopt(secrets: Map<string, string>): void {
    for (const [value, name] of secrets) {
      this.made.add(name);
      process.env[name] = value;
    }
    this.hide();
  }

  /** Keeps the values out of targets and messages. Called once they are typed in full, since half of one may be a word. */
  hide(): void {
    for (const name of this.inUse()) keepSecret(name, process.env[name] ?? '');
  }
}
