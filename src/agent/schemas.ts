import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { GRAPHIC_SCHEMAS, TARGET_ARROW_SCHEMA } from '../actions/graphics.js';
import { STEP_SCHEMAS, sceneSchema } from '../actions/schema.js';
import type { Project } from '../project/demo.js';
import { settingsSchema } from '../project/settings/index.js';
import { SCENE_KINDS } from '../scenes/kinds.js';
import { sharedSceneSchema } from '../scenes/read.js';
import { writeAtomic } from '../util/files.js';

export const SCHEMA_NAMES = ['settings', 'actions'] as const;
export type SchemaName = (typeof SCHEMA_NAMES)[number];

const steps = z.array(z.union(Object.values(STEP_SCHEMAS)));
const graphic = z.union([...Object.values(GRAPHIC_SCHEMAS), TARGET_ARROW_SCHEMA]);

/** A scene of any kind takes graphics among its steps, though it may have no other steps. */
function withGraphics(list: z.core.$ZodType | undefined): z.ZodArray {
  if (list instanceof z.ZodOptional) return withGraphics(list.unwrap());
  return z.array(list instanceof z.ZodArray ? z.union([list.element, graphic]) : graphic);
}

/** Every scene takes these, and they are checked apart from its kind's own keys. */
function withSharedKeys(schema: z.core.$ZodType): z.core.$ZodType {
  if (schema instanceof z.ZodUnion) return z.union(schema.options.map(withSharedKeys));
  if (schema instanceof z.ZodPipe) return withSharedKeys(schema.in);
  if (!(schema instanceof z.ZodObject)) return schema;
  const list = withGraphics(schema.shape.steps as z.core.$ZodType | undefined).optional();
  return schema.safeExtend({ ...sharedSceneSchema.shape, steps: list });
}

/** What editors understand best, describing values as they are written. */
function convert(schema: z.ZodType): z.core.JSONSchema.BaseSchema {
  return z.toJSONSchema(schema, { io: 'input', target: 'draft-7', unrepresentable: 'any', reused: 'ref' });
}

function settingsJson(): object {
  const { login } = settingsSchema.shape;
  const withSteps = login.unwrap().extend({ steps }).optional().describe(login.description!);
  return { title: 'demo.yaml and demofly.yaml', ...convert(settingsSchema.extend({ login: withSteps })) };
}

function actionsJson(): object {
  const page = sceneSchema.extend({
    setup: steps.optional().describe('Done off camera'),
    steps: withGraphics(steps).optional(),
  });
  // A scene is of another kind only if it has one of that kind's keys.
  const others = SCENE_KINDS.flatMap(({ form }) => form ?? []).map(({ schema, keys }) =>
    z
      .union([withSharedKeys(schema)])
      .meta({ allOf: [{ anyOf: keys.map((key) => ({ type: 'object', required: [key] })) }] }),
  );
  const scene = z.union([page, ...others, withGraphics(steps), z.null()]);
  const { properties, required: _required, ...rest } = convert(z.strictObject({ scene }));
  // `x-` keys are a place to keep YAML anchors.
  const patternProperties = { '^(?!x-)': properties!.scene, '^x-': {} };
  return { title: 'actions.yaml', ...rest, patternProperties };
}

/** The JSON Schema of demo.yaml or of actions.yaml, made from the schemas that check them. */
export function jsonSchema(name: SchemaName): object {
  return name === 'settings' ? settingsJson() : actionsJson();
}

/** Brings the files in `.schemas/` up to date, for editors to complete from, and returns their absolute paths. */
export function writeSchemas({ demosDir }: Pick<Project, 'demosDir'>): Record<SchemaName, string> {
  const write = (name: SchemaName): string => {
    const file = join(demosDir, '.schemas', `${name}.json`);
    const text = `${JSON.stringify(jsonSchema(name), null, 2)}\n`;
    if (!existsSync(file) || readFileSync(file, 'utf8') !== text) writeAtomic(file, text);
    return file;
  };
  return { settings: write('settings'), actions: write('actions') };
}
