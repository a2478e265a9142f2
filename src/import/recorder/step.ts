import * as z from 'zod';
import type { Query, Target } from '../../actions/targets.js';
import { NoEquivalent } from '../flow.js';

/** The fields of a step that are read here, as @puppeteer/replay defines them. */
export const stepSchema = z.object({
  type: z.string(),
  selectors: z.array(z.union([z.string(), z.array(z.string())])).optional(),
  url: z.string().optional(),
  value: z.string().optional(),
  key: z.string().optional(),
  button: z.string().optional(),
  offsetX: z.number().default(0),
  offsetY: z.number().default(0),
  x: z.number().default(0),
  y: z.number().default(0),
  width: z.number().optional(),
  height: z.number().optional(),
  visible: z.boolean().default(true),
  count: z.number().default(1),
  operator: z.string().default('>='),
  properties: z.unknown().optional(),
  attributes: z.unknown().optional(),
  deviceScaleFactor: z.number().default(1),
  isMobile: z.boolean().default(false),
  hasTouch: z.boolean().default(false),
  isLandscape: z.boolean().optional(),
  deviceType: z.string().optional(),
  duration: z.number().default(0),
  timeout: z.number().optional(),
  /** `main`, or the address of another tab. */
  target: z.string().default('main'),
  /** Which iframe, counted from 0 at each level. */
  frame: z.array(z.number()).default([]),
  assertedEvents: z.array(z.object({ type: z.string() })).default([]),
});
export type RecorderStep = z.output<typeof stepSchema>;

/** Roles in Chrome's own tree that say nothing a target could use. */
const VAGUE_ROLE = /^(generic|image|none|paragraph|StaticText|LabelText)$/i;

function selectorToChoice(selector: string): string | Query | undefined {
  const [, kind = 'css', rest = selector] = /^(aria|text|xpath|pierce)\/(.*)$/s.exec(selector) ?? [];
  if (rest.trim() === '') return undefined;
  if (kind === 'text') return { text: rest };
  if (kind !== 'aria') return { css: kind === 'xpath' ? `xpath=${rest}` : rest };
  const role = /\[role=["']([^"']+)["']\]/.exec(rest)?.[1];
  const name = (/\[name=["'](.+?)["']\]/.exec(rest)?.[1] ?? rest.replace(/\[role=[^\]]*\]/, '')).trim() || undefined;
  return role && !VAGUE_ROLE.test(role) ? { role, name } : name;
}

export const frameSelectors = ({ frame }: Pick<RecorderStep, 'frame'>): string[] =>
  frame.map((index) => `iframe, frame >> nth=${index}`);

/** A step's selectors as alternatives, those that read best and last longest first. */
export function stepTarget({ selectors = [], type, frame }: RecorderStep): Target {
  const choices = selectors.flatMap((selector) => {
    // A list leads through ancestors; an unnamed last part is an icon or a span inside what was meant.
    const chain = [selector].flat().flatMap((part) => selectorToChoice(part) ?? []);
    const [last, outer] = [chain.at(-1), chain.at(-2)];
    if (last === undefined) return [];
    return outer === undefined || typeof last === 'string' ? [last] : [{ ...last, within: outer }];
  });
  // The text of a field is what has just been typed into it.
  const usable = choices.filter((choice) => type !== 'change' || typeof choice === 'string' || !choice.text);
  const rank = (choice: string | Query): number =>
    typeof choice === 'string' || choice.role ? 0 : choice.text ? 2 : choice.css!.startsWith('xpath=') ? 3 : 1;
  const unique = [...new Map(usable.map((choice) => [JSON.stringify(choice), choice])).values()];
  if (unique.length === 0) throw new NoEquivalent('It has no selector.');
  const sorted = unique.sort((a, b) => rank(a) - rank(b));
  const best = sorted.filter((choice, i) => i === 0 || rank(choice) < 3);
  // A target is looked for in the page first, which may have something of the same name.
  const query = sorted.find((choice) => typeof choice !== 'string');
  const frames = frameSelectors({ frame });
  return query && frames.length > 0 ? [{ ...query, frame: frames }, ...best] : best;
}

/** Whether a selector shows that the element has this tag. */
export const endsIn = ({ selectors = [] }: RecorderStep, tag: string): boolean =>
  selectors.some((selector) => new RegExp(`(^|[\\s>/])${tag}([.#:[][^\\s>/]*)?$`).test([selector].flat().at(-1) ?? ''));
