import type { Node } from '@babel/types';
import { hashOf } from '../../../util/hash.js';

/** The fields of a syntax tree that only say where and how it was written. */
export const POSITIONS = new Set(['start', 'end', 'loc', 'range', 'extra', 'errors', 'comments']);

/** New versions of the parser add fields with such values, which must not make every take stale. */
function isDefault(value: unknown): boolean {
  return value === null || value === false || (Array.isArray(value) && value.length === 0);
}

/** A hash of what code says, whatever its layout and comments. Statements, arguments and the like can be left out. */
export function hashCode(program: Node, leaveOut: (node: Node) => boolean = () => false): string {
  const shape = JSON.stringify(program, (key, value: unknown) => {
    if (POSITIONS.has(key) || isDefault(value)) return undefined;
    return Array.isArray(value) ? (value as (Node | null)[]).filter((node) => !node || !leaveOut(node)) : value;
  });
  return hashOf(shape);
}
