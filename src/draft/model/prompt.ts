import { draftTemplate } from '../../pipeline/source-guides.js';
import type { Message } from './connection.js';

export const WITHOUT_MODEL = 'To draft without a model, add --model none.';

interface Prompt {
  /** Files of templates/draft, without their `prompt-`. */
  templates: string[];
  rules?: string[];
  /** The author's wishes. */
  brief: object;
  /** Whatever came from the app or its repository. */
  data: object;
  images?: Buffer[];
}

/** A request in which nothing that an app wrote is among the instructions. */
export function promptMessages({ templates, rules = [], brief, data, images }: Prompt): Message[] {
  const system = [
    ...['common', ...templates].map((name) => draftTemplate(`prompt-${name}`)),
    ...rules.map((rule) => `- ${rule}`),
  ];
  return [
    { role: 'system', content: system.join('\n') },
    { role: 'user', content: JSON.stringify({ brief, data }), images },
  ];
}
