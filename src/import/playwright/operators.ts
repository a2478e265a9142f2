import { UNKNOWN, unknowable } from './scope.js';
import { Named, hasVariable } from './values.js';

/** Stops a loop that doubles a text or a list from using up the memory. */
export const LONGEST_VALUE = 100_000;

/** A number that depends on where elements are, such as `box.x + box.width / 2 + 40`. */
export class Measure {
  constructor(
    readonly pixels: number,
    /** How many times each side of a box counts. */
    readonly terms: ReadonlyMap<BoxSide, number> = new Map(),
  ) {}

  times(factor: number): Measure {
    return new Measure(this.pixels * factor, new Map([...this.terms].map(([side, count]) => [side, count * factor])));
  }

  plus(other: Measure): Measure {
    const terms = new Map(this.terms);
    for (const [side, count] of other.terms) terms.set(side, (terms.get(side) ?? 0) + count);
    return new Measure(this.pixels + other.pixels, new Map([...terms].filter(([, count]) => count !== 0)));
  }
}

/** One of the four numbers that `boundingBox` gives for an element. */
export interface BoxSide {
  element: unknown;
  name: string;
}

export function toMeasure(value: unknown): Measure {
  if (value instanceof Measure) return value;
  if (typeof value === 'number' && Number.isFinite(value)) return new Measure(value);
  throw unknowable();
}

/** The value itself, if code may decide something by it. */
export function known<T>(value: T): T {
  if (value === UNKNOWN || value instanceof Measure || value instanceof Named || hasVariable(value)) throw unknowable();
  return value;
}

export function joined(parts: unknown[]): string {
  const isText = (part: unknown): boolean =>
    /string|number|boolean/.test(typeof part) && String(part).length <= LONGEST_VALUE;
  if (parts.every(isText)) return parts.join('');
  throw unknowable();
}

const ON_NUMBERS: Record<string, (a: number, b: number) => unknown> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

export function binary(operator: string, left: unknown, right: unknown): unknown {
  if (/^[=!]==?$/.test(operator)) {
    const [a, b] = [left, right].map((each) => (operator.length === 2 ? (known(each) ?? null) : known(each)));
    if (operator.length === 2 && a !== null && b !== null && typeof a !== typeof b) throw unknowable();
    return (a === b) === operator.startsWith('=');
  }
  if (typeof left === 'number' && typeof right === 'number' && ON_NUMBERS[operator])
    return ON_NUMBERS[operator](left, right);
  if (operator === '+' && (typeof left === 'string' || typeof right === 'string')) return joined([left, right]);
  if (operator === '+' || operator === '-') return toMeasure(left).plus(toMeasure(right).times(Number(`${operator}1`)));
  if (operator === '*' && typeof left === 'number') return toMeasure(right).times(left);
  if (/^[*/]$/.test(operator) && typeof right === 'number')
    return toMeasure(left).times(operator === '*' ? right : 1 / right);
  throw unknowable();
}

export function unary(operator: string, value: unknown): unknown {
  if (operator === '-') return binary('*', -1, value);
  if (operator === '!') return !known(value);
  if (operator === 'void') return undefined;
  if (operator === 'typeof' && known(value) !== null && typeof value !== 'object') return typeof value;
  if (operator === 'typeof' && !(value instanceof Object && 'node' in value)) return 'object';
  throw unknowable();
}
