import { DemoflyError, messageOf } from '../../util/errors.js';
import type { Reporter } from '../../util/reporter.js';
import { withRetries } from '../../util/retry.js';
import {
  OPENAI_URL,
  RefusedError,
  callService,
  endpoint,
  openAiHeaders,
  parseAnswer,
  type Service,
} from '../../util/service.js';
import { seconds } from '../../util/units.js';
import { NoImagesError, schemaRequest, type ChatReply, type Connection, type Message } from './connection.js';

/** The parts of a Chat Completions answer that are used here. */
interface Completion {
  choices?: { message?: { content?: string | null; refusal?: string | null }; finish_reason?: string }[];
  usage?: { prompt_tokens?: number };
}

export const CONTEXT_ADVICE =
  'Ollama keeps only 4,096 tokens unless told otherwise: start it with OLLAMA_CONTEXT_LENGTH=32768.';

/** Whether a server's count of tokens shows that it dropped part of the prompt, which Ollama does without a word. */
function wasCut(messages: Message[], tokens = 0): boolean {
  const characters = messages.reduce((sum, { content }) => sum + content.length, 0);
  const fillsContext = [2048, 4096].some((context) => tokens <= context && tokens >= context - 4);
  // Prose and JSON take three to five characters a token.
  return tokens >= 1000 && characters > tokens * (fillsContext ? 3 : 6.5);
}

function toProtocol({ role, content, images = [] }: Message): object {
  const pictures = images.map((png) => ({
    type: 'image_url',
    image_url: { url: `data:image/png;base64,${png.toString('base64')}` },
  }));
  return { role, content: pictures.length > 0 ? [{ type: 'text', text: content }, ...pictures] : content };
}

/** One model behind OpenAI's Chat Completions protocol. It learns what the server can do with a JSON Schema. */
export class Chat implements Connection {
  spellsSchema = false;
  private takesSchema = true;
  private warnedOfCut = false;
  private readonly service: Service;

  constructor(
    private readonly model: string,
    private readonly timeoutMs: number,
    private readonly reporter: Reporter,
  ) {
    this.service = {
      title: model,
      keyVariable: 'OPENAI_API_KEY',
      addressSetting: 'OPENAI_BASE_URL',
      requestSettings: 'OPENAI_BASE_URL, and name a model it has with --model or `draft.model`',
      kept: 'what was drafted',
    };
  }

  async complete(messages: Message[], name: string, schema: object): Promise<ChatReply> {
    const sent = this.spellsSchema ? [...messages, schemaRequest(schema)] : messages;
    const format = this.takesSchema
      ? { type: 'json_schema', json_schema: { name, strict: true, schema } }
      : { type: 'json_object' };
    try {
      return await withRetries(
        () => this.send(sent, format),
        (waitMs, { message }) => this.reporter.info(`Trying again in ${seconds(waitMs)}. ${message}`),
      );
    } catch (error) {
      // Some compatible servers know JSON mode but not schemas.
      const refused = error instanceof RefusedError && /response_format|json_schema/.test(error.message);
      // Servers word this in many ways, and some call it an error of their own.
      const aboutImages =
        (error instanceof RefusedError && [400, 415, 422].includes(error.status)) ||
        /image|vision|multimodal/i.test(messageOf(error));
      if (!refused && aboutImages && messages.some(({ images }) => images?.length))
        throw new NoImagesError(`${this.model} does not take images. ${messageOf(error)}`, {
          fix: 'Choose one that does with --model.',
        });
      if (!refused || !this.takesSchema) throw error;
      [this.takesSchema, this.spellsSchema] = [false, true];
      return this.complete(messages, name, schema);
    }
  }

  private async send(messages: Message[], format: object): Promise<ChatReply> {
    const url = endpoint(process.env.OPENAI_BASE_URL?.trim() || OPENAI_URL, '/chat/completions');
    const json = { model: this.model, messages: messages.map(toProtocol), response_format: format };
    const signal = AbortSignal.timeout(this.timeoutMs);
    const answer = await callService(this.service, url, { headers: openAiHeaders(), json, signal }).catch(
      (error: unknown) => {
        if (!signal.aborted) throw error;
        throw new DemoflyError(`${this.model} gave no reply within ${seconds(this.timeoutMs)}.`, {
          fix: 'Check OPENAI_BASE_URL and `draft.timeout`, and run again.',
        });
      },
    );
    const { choices, usage } = parseAnswer<Completion>(answer) ?? {};
    const { message, finish_reason: finish } = choices?.[0] ?? {};
    if (!message)
      throw new DemoflyError(`The reply from ${this.model} is not a chat completion.`, {
        fix: 'Check OPENAI_BASE_URL.',
      });
    if (!this.warnedOfCut && wasCut(messages, usage?.prompt_tokens)) {
      this.warnedOfCut = true;
      this.reporter.warn(`${this.model} seems to have read only part of the prompt. ${CONTEXT_ADVICE}`);
    }
    const filtered = finish === 'content_filter' ? 'its content filter stopped the reply' : undefined;
    return { content: message.content ?? '', refusal: message.refusal || filtered, cutOff: finish === 'length' };
  }
}
