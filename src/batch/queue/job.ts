import * as z from 'zod';
import type { GenerateOptions } from '../../pipeline/generate.js';
import { parseBaseUrl } from '../../project/base-url.js';
import { InputError } from '../../util/errors.js';
import { LIMITS } from '../../util/limits.js';

const word = z.string().max(200);

/**
 * All that a job can say. Settings that name a program, a file or a key are not here: a worker takes those from the
 * project's own files.
 */
const jobSchema = z.strictObject({
  version: z.literal(1),
  name: z.string().max(LIMITS.nameLength),
  options: z.strictObject({
    until: z.enum(['audio', 'timestamps', 'record', 'align', 'assemble']).optional(),
    force: z.boolean().optional(),
    audio: z.boolean().optional(),
    lang: word.optional(),
    variants: z.array(word).max(200).optional(),
    baseUrl: z.string().max(2000).optional(),
    settings: z
      .strictObject({
        voice: z
          .strictObject({
            name: word.regex(/^[\p{L}\p{N}][\p{L}\p{N} _+-]*$/u).optional(),
            provider: word.optional(),
            speed: z.union([z.number(), word]).optional(),
          })
          .optional(),
        aligner: word.optional(),
        renderer: word.optional(),
        format: z.array(word).max(20).optional(),
      })
      .optional(),
  }),
});

export type BuildJob = z.output<typeof jobSchema>;

/** Checked when it is sent, and again by the worker, which trusts nothing in Redis. */
export function readJob(data: unknown): BuildJob {
  const { data: job, error } = jobSchema.safeParse(data);
  const refuse = (cause: string): InputError =>
    new InputError(`A job cannot carry this: ${cause}.`, {
      fix: "Put it in the project's settings, and run the same version of demofly everywhere.",
    });
  if (!job) throw refuse(`${error.issues[0]!.path.join('.') || 'the job'}: ${error.issues[0]!.message}`);
  // A worker would fill a variable in from its own environment.
  if (JSON.stringify(job.options).includes('${')) throw refuse('a variable');
  if (job.options.baseUrl !== undefined && parseBaseUrl(job.options.baseUrl).password) throw refuse('a password');
  return job;
}

export function jobFor(
  name: string,
  { until, force, audio, lang, variants, baseUrl, settings }: GenerateOptions,
): BuildJob {
  const job = { version: 1, name, options: { until, force, audio, lang, variants, baseUrl, settings } };
  return readJob(JSON.parse(JSON.stringify(job)));
}
