import { NoEquivalent } from '../flow.js';

/** Stands for a value that only running the test would give. */
export const UNKNOWN = Symbol('unknown');

export const unknowable = (): NoEquivalent => new NoEquivalent('It is worked out when the test runs.');

/** The names in sight at one place in the code. */
export class Scope {
  private readonly names = new Map<string, () => unknown>();

  constructor(private readonly outer?: Scope) {}

  /** A scope inside this one, with some names of its own. */
  with(names: Record<string, unknown> = {}): Scope {
    const inner = new Scope(this);
    for (const [name, value] of Object.entries(names)) inner.declare(name, value);
    return inner;
  }

  declare(name: string, value: unknown): void {
    this.names.set(name, () => value);
  }

  /** For a value that is made only if the code uses it. */
  declareLazily(name: string, make: () => unknown): void {
    this.names.set(name, make);
  }

  assign(name: string, value: unknown): void {
    if (this.names.has(name) || !this.outer) this.declare(name, value);
    else this.outer.assign(name, value);
  }

  /** The value of a name, or UNKNOWN. */
  peek(name: string): unknown {
    if (this.names.has(name)) return this.names.get(name)!();
    return this.outer ? this.outer.peek(name) : UNKNOWN;
  }

  read(name: string): unknown {
    const value = this.peek(name);
    if (value !== UNKNOWN) return value;
    throw new NoEquivalent(`\`${name}\` comes from a package, or is worked out when the test runs.`);
  }
}
