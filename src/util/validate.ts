import type * as z from 'zod';
import { InputError, type Location } from './errors.js';
import { didYouMean } from './suggest.js';
import { keyForm } from './yaml.js';

type Locate = (path: readonly PropertyKey[]) => Location | undefined;
type Issue = z.core.$ZodIssue;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return value !== null && typeof value === 'object' && !Array.isArray(value);
}

/** The object, record and array schemas behind optionals, defaults, pipes and unions. */
function containers(schema: z.core.$ZodType): z.core.$ZodTypes['_zod']['def'][] {
  const def = (schema as z.core.$ZodTypes)._zod.def;
  if ('innerType' in def) return containers(def.innerType);
  if (def.type === 'pipe') return [...containers(def.in), ...containers(def.out)];
  if (def.type === 'union') return def.options.flatMap(containers);
  return def.type === 'lazy' ? containers(def.getter()) : [def];
}

function schemaKeys(schemas: z.core.$ZodType[]): string[] {
  return [
    ...new Set(schemas.flatMap(containers).flatMap((def) => (def.type === 'object' ? Object.keys(def.shape) : []))),
  ];
}

function childSchemas(schemas: z.core.$ZodType[], key: PropertyKey): z.core.$ZodType[] {
  return schemas.flatMap(containers).flatMap((def) => {
    if (def.type === 'object') return Object.hasOwn(def.shape, key) ? [def.shape[key as string]!] : [];
    if (def.type === 'record') return [def.valueType];
    return def.type === 'array' && typeof key === 'number' ? [def.element] : [];
  });
}

/** Spells keys as the schema does (`LeadIn`, `lead-in`), and drops keys left without a value. */
export function respell(schemas: z.core.$ZodType[], value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item, i) => respell(childSchemas(schemas, i), item));
  if (!isRecord(value)) return value;
  const known = schemaKeys(schemas);
  const entries = Object.entries(value).flatMap(([written, item]): [string, unknown][] => {
    const meant = known.find((key) => keyForm(key) === keyForm(written));
    // A second spelling of one key stays as it is, to be reported.
    const key = meant && !Object.hasOwn(value, meant) ? meant : written;
    return (item === null || item === undefined) && meant ? [] : [[key, respell(childSchemas(schemas, key), item)]];
  });
  return Object.fromEntries(entries);
}

/** Of a union's failures, the one from the branch the user was evidently writing. */
function mostTelling(issues: Issue[]): Issue {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0]!;
  if (issue.code !== 'invalid_union') return issue;
  const near = issue.errors
    .map(mostTelling)
    .filter((inner) => inner.path.length > 0 || !/^invalid_(type|union)$/.test(inner.code));
  const best = near.find(({ code }) => code === 'unrecognized_keys') ?? near[0];
  return best ? { ...best, path: [...issue.path, ...best.path] } : issue;
}

const KINDS: Record<string, string> = {
  object: 'a set of keys and values',
  record: 'a set of keys and values',
  array: 'a list',
  string: 'text',
};

function explain(issue: Issue, schema: z.ZodType, value: unknown, locate: Locate): InputError {
  const key = issue.path.findLast((part) => typeof part === 'string');
  const name = key === undefined ? 'This' : `"${key}"`;
  const found = valueAt(value, issue.path);
  const at = locate(issue.path);
  if (issue.code === 'unrecognized_keys') {
    const unknown = issue.keys[0]!;
    const known = schemaKeys(issue.path.reduce(childSchemas, [schema]));
    return new InputError(`Unknown key "${unknown}".`, {
      at: locate([...issue.path, unknown]),
      fix: didYouMean(unknown, known),
    });
  }
  if (found === undefined && issue.code !== 'custom')
    return new InputError(`${name} is missing.`, { at, fix: `Add ${name} with a value.` });
  if (issue.code === 'invalid_value') {
    const typed = typeof found === 'string' ? found : JSON.stringify(found);
    return new InputError(`${name} cannot be "${typed}".`, { at, fix: didYouMean(typed, issue.values.map(String)) });
  }
  if (
    typeof found === 'object' &&
    found &&
    /^invalid_(type|union)$/.test(issue.code) &&
    /^(text|option|run)$/.test(key ?? '')
  ) {
    return new InputError(`${name} takes text, and YAML reads [ ] and { } as a list or a set of keys.`, {
      at,
      fix: 'Put the text in single quotes.',
    });
  }
  const fix =
    issue.code === 'invalid_type' ? `Write ${KINDS[issue.expected] ?? `a ${issue.expected}`}.` : issue.message;
  return new InputError(`${name} is not valid.`, {
    at,
    fix: fix === 'Invalid input' ? '`demofly schema` shows the forms it takes.' : fix,
  });
}

/** Checks what a user wrote against a schema, failing with the line, the cause and a fix. */
export function validate<T extends z.ZodType>(schema: T, written: unknown, locate: Locate): z.output<T> {
  const value = respell([schema], written);
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw explain(mostTelling(result.error.issues), schema, value, locate);
}

export function valueAt(value: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce<unknown>((inner, key) => (inner as Record<PropertyKey, unknown> | null | undefined)?.[key], value);
}
