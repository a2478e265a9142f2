import { findProject, listDemoNames, openVariants, type DemoOptions } from '../project/demo.js';
import { DEFAULT_VARIANT } from '../project/variants.js';
import { InputError } from '../util/errors.js';
import { slugify } from '../util/names.js';
import type { Reporter } from '../util/reporter.js';
import { didYouMean } from '../util/suggest.js';

/** Which of a project's demos a run is about. */
export interface Picking {
  /** Only those whose `sources` or own files differ from this git ref. */
  changed?: string;
  /** `2/4` is every fourth demo by name, starting with the second. */
  shard?: string;
  /** Only these variants, and so only the demos that have one of them. */
  variants?: string[];
}

export function pickShard(names: string[], written: string): string[] {
  const [index = 0, count = 0] = /^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(written)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count)
    throw new InputError(`--shard cannot be "${written}".`, { fix: 'Write it like 2/4, counting from 1.' });
  return names.filter((_, i) => i % count === index - 1);
}

/** Undefined when its settings cannot be read, which is for its own run to report. */
function variantNames(name: string, options: DemoOptions): string[] | undefined {
  try {
    return openVariants(name, { ...options, variant: undefined }).map(({ variant = DEFAULT_VARIANT }) => variant);
  } catch {
    return undefined;
  }
}

/** Those of the variants asked for that this demo has. */
export function variantsIn(name: string, options: DemoOptions & Picking): string[] | undefined {
  const has = options.variants && variantNames(name, options);
  return options.variants?.filter((variant) => has?.includes(slugify(variant)) ?? true);
}

function checkVariantsExist(names: string[], options: DemoOptions & Picking): void {
  if (!options.variants) return;
  const known = [...new Set([DEFAULT_VARIANT, ...names.flatMap((name) => variantNames(name, options) ?? [])])];
  const unknown = options.variants.find((variant) => !known.includes(slugify(variant)));
  if (unknown) throw new InputError(`No demo has a variant "${unknown}".`, { fix: didYouMean(unknown, known) });
}

/** The named demo or all of them, narrowed by shard first, so that a demo's shard does not depend on what changed. */
export async function pickDemos(
  name: string | undefined,
  options: DemoOptions & Picking,
  reporter: Reporter,
): Promise<string[]> {
  const project = findProject(options);
  let names = name === undefined ? listDemoNames(project) : [openVariants(name, options, options.variants)[0]!.name];
  if (names.length === 0)
    throw new InputError('There are no demos here.', { fix: "Run this in the project's folder, or give --dir." });
  if (name === undefined) checkVariantsExist(names, options);
  if (options.shard !== undefined) names = pickShard(names, options.shard);
  if (name === undefined) names = names.filter((each) => variantsIn(each, options)?.length !== 0);
  if (options.changed === undefined) return names;
  return (await import('./changed.js')).changedDemos(names, options.changed, options, reporter);
}
