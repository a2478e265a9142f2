import { setTimeout as sleep } from 'node:timers/promises';
import type { APIError, OpenAI } from 'openai';
import type { ChatCompletion, ChatCompletionMessageParam } from 'openai/resources/chat/completions';
import * as z from 'zod';
import { draftTemplate } from '../../pipeline/source-guides.js';
import type { Demo } from '../../project/demo.js';
import { DemoflyError, InputError, messageOf } from '../../util/errors.js';
import type { Reporter } from '../../util/reporter.js';
import { keepSecret, redact } from '../../util/secrets.js';
import { seconds } from '../../util/units.js';

const DEFAULT_MODEL = 'gpt-5.4-mini';
const REPAIRS = 3;
const TRIES = 5;
const LONGEST_WAIT_MS = 60_000;
const WITHOUT = 'To draft without a model, add --model none.';

export interface Question<Reply, Result> {
  /** Names the prompt in templates/draft, and the schema. */
  task: 'proposal' | 'script' | 'translate';
  rules: string[];
  /** The author's wishes. */
  brief: object;
  /** Whatever came from the app or its repository. */
  data: object;
  schema: z.ZodType<Reply>;
  /** Gives the result, or what the model must put right. */
  review: (reply: Reply) => Promise<{ result: NoInfer<Result> } | { problems: string[] }>;
}

/** How long to wait before asking again, or undefined if that would not help. */
function retryMs({ status, code, headers }: APIError, attempt: number): number | undefined {
  const passing = status === undefined || status >= 500 || [408, 409, 429].includes(status);
  if (!passing || code === 'insufficient_quota') return undefined;
  const after = headers?.get('retry-after');
  const asked = Number(
    headers?.get('retry-after-ms') ?? (after ? Number(after) * 1000 || Date.parse(after) - Date.now() : NaN),
  );
  return asked >= 0 ? asked : 500 * 2 ** attempt;
}

function adviceFor({ status, code }: APIError): string {
  if (status === 401 || status === 403) return 'Check OPENAI_API_KEY.';
  if (status === 404) return 'Check OPENAI_BASE_URL, and name a model it has with --model or `draft.model`.';
  if (code === 'insufficient_quota') return "Check the account's credit.";
  return status === 429
    ? 'Run again later; what was drafted is kept.'
    : 'Check OPENAI_BASE_URL and `draft.timeout`, and run again.';
}

/** A language model behind OpenAI's Chat Completions protocol. */
export class Model {
  private client?: OpenAI;
  private strict = true;

  private constructor(
    readonly name: string,
    private readonly timeoutMs: number,
    private readonly reporter: Reporter,
  ) {}

  /** The configured model, if there is one. */
  static of({ settings: { draft } }: Demo, flag: string | undefined, reporter: Reporter): Model | undefined {
    const name = flag ?? draft.model;
    const reachable = Boolean(process.env.OPENAI_API_KEY || process.env.OPENAI_BASE_URL);
    if (flag && flag !== 'none' && !reachable)
      throw new InputError(`There is no way to reach the model ${flag}.`, {
        fix: 'Set OPENAI_API_KEY or OPENAI_BASE_URL.',
      });
    return reachable && name !== 'none' ? new Model(name ?? DEFAULT_MODEL, draft.timeout, reporter) : undefined;
  }

  /** Asks, and sends back what is wrong with each reply, at most three times. */
  async ask<Reply, Result>({ task, rules, brief, data, schema, review }: Question<Reply, Result>): Promise<Result> {
    const shape = z.toJSONSchema(schema, { reused: 'inline' });
    delete shape.$schema;
    const system = [
      draftTemplate('prompt-common'),
      draftTemplate(`prompt-${task}`),
      ...rules.map((rule) => `- ${rule}`),
    ];
    const messages: ChatCompletionMessageParam[] = [
      { role: 'system', content: system.join('\n') },
      { role: 'user', content: redact(JSON.stringify({ brief, data })) },
    ];
    for (let round = 0; ; round++) {
      const { message, finish_reason: finish } = await this.complete(messages, task, shape);
      if (message.refusal || finish === 'content_filter') {
        throw new DemoflyError(`${this.name} refused: ${message.refusal ?? 'its content filter stopped the reply'}`, {
          fix: `Reword what it is asked for, or choose another with --model.${task === 'translate' ? '' : ` ${WITHOUT}`}`,
        });
      }
      const cutOff = finish === 'length';
      const read = cutOff
        ? { problems: ['The reply was cut off at the length limit. Make it shorter.'] }
        : parse(message.content ?? '', schema);
      const verdict = 'reply' in read ? await review(read.reply) : read;
      if ('result' in verdict) return verdict.result;
      const { problems } = verdict;
      if (round === REPAIRS) {
        throw new DemoflyError(
          `The draft from ${this.name} was still wrong after ${REPAIRS} repairs:\n${problems.join('\n').replace(/^/gm, '  ')}`,
          {
            fix: `Run again, or choose another model with --model.${task === 'translate' ? '' : ` ${WITHOUT}`}`,
          },
        );
      }
      this.reporter.info(`Asking for a repair (${round + 1} of ${REPAIRS}): ${problems[0]!.split('\n')[0]}`);
      if (!cutOff && message.content) messages.push({ role: 'assistant', content: message.content });
      // Problems quote the page, so they travel as data too.
      messages.push({
        role: 'user',
        content: redact(JSON.stringify({ brief: 'Put these right.', data: { problems } })),
      });
    }
  }

  private async complete(
    messages: ChatCompletionMessageParam[],
    name: string,
    schema: object,
  ): Promise<ChatCompletion.Choice> {
    const sdk = await import('openai');
    const { OPENAI_API_KEY: key, OPENAI_BASE_URL: baseURL } = process.env;
    if (key) keepSecret('OPENAI_API_KEY', key);
    // The client's own retries would sleep for as long as a server asks.
    this.client ??= new sdk.OpenAI({
      apiKey: key || 'none',
      baseURL: baseURL || undefined,
      maxRetries: 0,
      timeout: this.timeoutMs,
    });
    for (let attempt = 0; ; attempt++) {
      const spelt = { role: 'user', content: `Answer in this JSON Schema: ${JSON.stringify(schema)}` } as const;
      const signal = AbortSignal.timeout(this.timeoutMs);
      try {
        const reply = await this.client.chat.completions.create(
          this.strict
            ? {
                model: this.name,
                messages,
                response_format: { type: 'json_schema', json_schema: { name, strict: true, schema: { ...schema } } },
              }
            : { model: this.name, messages: [...messages, spelt], response_format: { type: 'json_object' } },
          { signal },
        );
        const choice = (reply as Partial<ChatCompletion> | undefined)?.choices?.[0];
        if (!choice?.message) throw new Error('its reply is not a chat completion.');
        return choice;
      } catch (thrown) {
        const error = thrown as APIError;
        const late = signal.aborted || thrown instanceof sdk.APIConnectionTimeoutError;
        // Some compatible servers know JSON mode but not schemas.
        if (this.strict && error.status === 400 && /response_format|json_schema/.test(error.message)) {
          this.strict = false;
          continue;
        }
        const waitMs = thrown instanceof sdk.APIError && !late ? retryMs(error, attempt) : undefined;
        if (waitMs === undefined || waitMs > LONGEST_WAIT_MS || attempt + 1 >= TRIES) {
          const cause = late ? `no reply within ${seconds(this.timeoutMs)}.` : messageOf(error).slice(0, 400);
          throw new DemoflyError(redact(`${this.name} could not be asked: ${cause}`), {
            fix: adviceFor(error),
            cause: error,
          });
        }
        this.reporter.info(
          `${error.status === 429 ? 'Rate limited' : 'No answer from the model'}; trying again in ${seconds(waitMs)}.`,
        );
        await sleep(waitMs);
      }
    }
  }
}

function parse<Reply>(content: string, schema: z.ZodType<Reply>): { reply: Reply } | { problems: string[] } {
  try {
    const parsed = schema.safeParse(JSON.parse(content.replace(/^\s*```(?:json)?|```\s*$/g, '')));
    if (parsed.success) return { reply: parsed.data };
    return {
      problems: parsed.error.issues.slice(0, 10).map(({ path, message }) => `${path.join('.') || 'reply'}: ${message}`),
    };
  } catch {
    return { problems: ['The reply is not JSON.'] };
  }
}
