import * as z from 'zod';
import type { Model } from '../draft/model/client.js';
import { promptMessages } from '../draft/model/prompt.js';
import { textLines, type Outline } from '../take/outline.js';
import type { Traits } from './traits.js';

const MOST_ELEMENTS = 300;

const replySchema = z.strictObject({
  reason: z.string(),
  /** Every element that could be meant. */
  elements: z.array(z.int()),
  opensIt: z.boolean(),
});

export interface ModelChoice {
  reason: string;
  elements: Traits[];
  /** The element is not the target, but a menu or a tab that shows it. */
  opensIt: boolean;
}

function describe({ index, role, name, marks, before, after, row, box }: Traits): object {
  const at = `${Math.round(box.x)},${Math.round(box.y)}`;
  return { number: index, role, name, marks, before, after, row: row.slice(0, 12).join(' ') || undefined, at };
}

/** One round. The model only chooses among what is on the page, so it cannot make up a target. */
export async function askModel(
  model: Model,
  question: { step: string; narration: string; recorded?: Traits; page: Outline; offered: Traits[]; tried: string[] },
): Promise<ModelChoice> {
  const { step, narration, recorded, page, tried } = question;
  const offered = question.offered.toSorted((a, b) => Number(!a.family) - Number(!b.family)).slice(0, MOST_ELEMENTS);
  const data = {
    recorded: recorded && { ...describe(recorded), number: undefined },
    elements: offered.toSorted((a, b) => a.index - b.index).map(describe),
    text: textLines(page)
      .map(({ text }) => text)
      .join('\n')
      .slice(0, 4000),
    tried,
  };
  const messages = promptMessages({ templates: ['repair'], brief: { step, narration }, data });
  const { reason, elements, opensIt } = await model.ask({ task: 'repair', messages, schema: replySchema });
  return { reason, opensIt, elements: offered.filter(({ index }) => elements.includes(index)) };
}
