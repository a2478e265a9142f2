import { DemoflyError } from '../../util/errors.js';

export interface Message {
  role: 'system' | 'user' | 'assistant';
  content: string;
  /** PNG files' bytes. Only a user's message may have them. */
  images?: Buffer[];
}

export interface ChatReply {
  content: string;
  /** Why the model would not answer. */
  refusal?: string;
  /** It stopped at the length limit. */
  cutOff: boolean;
}

/** A way to reach a model. It keeps no conversation: each call carries all of it. */
export interface Connection {
  /** Set when replies seem to ignore the schema, so that the prompt carries it too. */
  spellsSchema: boolean;
  /** Asks for a reply in the shape of a JSON Schema, which the reply may still miss. */
  complete(messages: Message[], name: string, schema: object): Promise<ChatReply>;
}

/** The model was sent images, and reads only text. */
export class NoImagesError extends DemoflyError {}

export const schemaRequest = (schema: object): Message => ({
  role: 'user',
  content: `Answer in this JSON Schema: ${JSON.stringify(schema)}`,
});
