import * as z from 'zod';
import { draftTemplate } from '../../pipeline/source-guides.js';
import type { Demo } from '../../project/demo.js';
import { DemoflyError, InputError } from '../../util/errors.js';
import type { Reporter } from '../../util/reporter.js';
import { redact } from '../../util/secrets.js';
import { CONTEXT_ADVICE, Chat, type Message } from './chat.js';

const DEFAULT_MODEL = 'gpt-5.4-mini';
const REPAIRS = 3;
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

/** A language model that is asked for drafts, and to put them right. */
export class Model {
  private readonly chat: Chat;

  private constructor(
    readonly name: string,
    timeoutMs: number,
    private readonly reporter: Reporter,
  ) {
    this.chat = new Chat(name, timeoutMs, reporter);
  }

  /** The configured model, if there is one. */
  static of(
    { settings: { draft } }: Pick<Demo, 'settings'>,
    flag: string | undefined,
    reporter: Reporter,
  ): Model | undefined {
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
    const messages: Message[] = [
      { role: 'system', content: system.join('\n') },
      { role: 'user', content: redact(JSON.stringify({ brief, data })) },
    ];
    for (let round = 0; ; round++) {
      const { content, refusal, cutOff } = await this.chat.complete(messages, task, shape);
      if (refusal) {
        throw new DemoflyError(`${this.name} refused: ${refusal}`, {
          fix: `Reword what it is asked for, or choose another with --model.${task === 'translate' ? '' : ` ${WITHOUT}`}`,
        });
      }
      const read = cutOff
        ? { problems: ['The reply was cut off at the length limit. Make it shorter.'] }
        : parse(content, schema);
      // A server that kept to `response_format` would not have sent this.
      if (!cutOff && 'problems' in read) this.chat.spellsSchema = true;
      const verdict = 'reply' in read ? await review(read.reply) : read;
      if ('result' in verdict) return verdict.result;
      const { problems } = verdict;
      if (round === REPAIRS) {
        const advice = [task !== 'translate' && WITHOUT, process.env.OPENAI_BASE_URL && CONTEXT_ADVICE];
        throw new DemoflyError(
          `The draft from ${this.name} was still wrong after ${REPAIRS} repairs:\n${problems.join('\n').replace(/^/gm, '  ')}`,
          { fix: ['Run again, or choose another model with --model.', ...advice].filter(Boolean).join(' ') },
        );
      }
      this.reporter.info(`Asking for a repair (${round + 1} of ${REPAIRS}): ${problems[0]!.split('\n')[0]}`);
      if (!cutOff && content) messages.push({ role: 'assistant', content });
      // Problems quote the page, so they travel as data too.
      messages.push({
        role: 'user',
        content: redact(JSON.stringify({ brief: 'Put these right.', data: { problems } })),
      });
    }
  }
}

function parse<Reply>(content: string, schema: z.ZodType<Reply>): { reply: Reply } | { problems: string[] } {
  try {
    // Without a schema to hold them, models wrap the JSON in a fence, a remark or their reasoning.
    const text = content.replace(/^[^]*<\/think>/, '');
    const parsed = schema.safeParse(JSON.parse(text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1)));
    if (parsed.success) return { reply: parsed.data };
    return {
      problems: parsed.error.issues.slice(0, 10).map(({ path, message }) => `${path.join('.') || 'reply'}: ${message}`),
    };
  } catch {
    return { problems: ['The reply is not JSON.'] };
  }
}
