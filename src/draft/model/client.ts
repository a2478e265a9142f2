import * as z from 'zod';
import type { Demo } from '../../project/demo.js';
import { DemoflyError, InputError } from '../../util/errors.js';
import type { Reporter } from '../../util/reporter.js';
import { redact } from '../../util/secrets.js';
import { CONTEXT_ADVICE, Chat } from './chat.js';
import { CommandLineAgent, installedAgents, isAgentName } from './command-line.js';
import { NoImagesError, type ChatReply, type Connection, type Message } from './connection.js';

const DEFAULT_MODEL = 'gpt-5.4-mini';
const REPAIRS = 3;

export interface Question<Reply, Result = Reply> {
  /** Names the schema, in letters alone. */
  task: string;
  messages: Message[];
  /** An object with no optional keys, as OpenAI's strict mode wants: use `z.strictObject` and `nullable`. */
  schema: z.ZodType<Reply>;
  /** Gives the result, or what the model must put right. Without it, the reply is the result. */
  review?: (reply: Reply) => Promise<{ result: NoInfer<Result> } | { problems: string[] }>;
  /** A model that reads only text then gives a `NoImagesError`. Otherwise it is asked again without the images. */
  needsImages?: boolean;
  /** What else the user can do if the model fails. */
  advice?: string;
}

/** No reply was good enough, after every repair. */
export class BadRepliesError extends DemoflyError {}

/** How to get a model, for someone who has none. An installed agent is offered here, and never chosen for them. */
export function offerModels(): string {
  const flags = installedAgents().map((name) => `--model ${name}`);
  return flags.length > 0
    ? `Add ${flags.join(' or ')} to use an agent that is installed here, or set OPENAI_API_KEY or OPENAI_BASE_URL.`
    : 'Set OPENAI_API_KEY or OPENAI_BASE_URL.';
}

/** A language model, behind a server or a command-line agent, that answers in JSON. */
export class Model {
  private takesImages = true;

  private constructor(
    readonly name: string,
    readonly connection: Connection,
    private readonly reporter: Reporter,
  ) {}

  /** The configured model, if there is one. `flag` is the value of --model. */
  static of(
    { settings: { draft } }: Pick<Demo, 'settings'>,
    flag: string | undefined,
    reporter: Reporter,
  ): Model | undefined {
    const name = flag ?? draft.model ?? DEFAULT_MODEL;
    if (name === 'none') return undefined;
    if (isAgentName(name) && installedAgents().includes(name))
      return new Model(name, new CommandLineAgent(name, draft.timeout), reporter);
    // A server of one's own may have a model with an agent's name.
    const reachable = process.env.OPENAI_BASE_URL || (process.env.OPENAI_API_KEY && !isAgentName(name));
    if (reachable) return new Model(name, new Chat(name, draft.timeout, reporter), reporter);
    if (!flag) return undefined;
    throw new InputError(
      isAgentName(name) ? `${name} is not installed, or not on PATH.` : `There is no way to reach the model ${name}.`,
      { fix: isAgentName(name) ? `Install it and sign in, or drop --model. ${offerModels()}` : offerModels() },
    );
  }

  /** Asks, and sends back what is wrong with each reply, at most three times. Known secrets are taken out of the text. */
  async ask<Reply, Result = Reply>(question: Question<Reply, Result>): Promise<Result> {
    const { schema, advice = '', review = async (reply) => ({ result: reply as unknown as Result }) } = question;
    const messages = [...question.messages];
    for (let round = 0; ; round++) {
      const { content, refusal, cutOff } = await this.send({ ...question, messages });
      if (refusal) {
        throw new DemoflyError(`${this.name} refused: ${refusal}`, {
          fix: `Reword what it is asked for, or choose another with --model. ${advice}`.trim(),
        });
      }
      const read = cutOff
        ? { problems: ['The reply was cut off at the length limit. Make it shorter.'] }
        : parse(content, schema);
      // A server that kept to `response_format` would not have sent this.
      if (!cutOff && 'problems' in read) this.connection.spellsSchema = true;
      const verdict = 'reply' in read ? await review(read.reply) : read;
      if ('result' in verdict) return verdict.result;
      const { problems } = verdict;
      if (round === REPAIRS) {
        const ollama = this.connection instanceof Chat && process.env.OPENAI_BASE_URL && CONTEXT_ADVICE;
        throw new BadRepliesError(
          `The draft from ${this.name} was still wrong after ${REPAIRS} repairs:\n${problems.join('\n').replace(/^/gm, '  ')}`,
          { fix: ['Run again, or choose another model with --model.', advice, ollama].filter(Boolean).join(' ') },
        );
      }
      this.reporter.info(`Asking for a repair (${round + 1} of ${REPAIRS}): ${problems[0]!.split('\n')[0]}`);
      if (!cutOff && content) messages.push({ role: 'assistant', content });
      // Problems quote the page, so they travel as data too.
      messages.push({ role: 'user', content: JSON.stringify({ brief: 'Put these right.', data: { problems } }) });
    }
  }

  private async send<Reply, Result>(question: Question<Reply, Result>): Promise<ChatReply> {
    const { task, schema, needsImages } = question;
    const shape = z.toJSONSchema(schema, { reused: 'inline' });
    delete shape.$schema;
    const withImages = this.takesImages || needsImages;
    const messages = question.messages.map(({ role, content, images }) => ({
      role,
      content: redact(content),
      images: withImages ? images : undefined,
    }));
    try {
      return await this.connection.complete(messages, task, shape);
    } catch (error) {
      if (!(error instanceof NoImagesError) || needsImages) throw error;
      this.takesImages = false;
      return this.send(question);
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
