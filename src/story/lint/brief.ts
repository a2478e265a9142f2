import { parseDuration } from '../../util/units.js';

const plain = (markdown: string): string =>
  markdown.replace(/\p{Zs}/gu, ' ').replace(/\[([^\]\n]{1,200})\]\([^)\n]{0,500}\)|[*_`]/g, '$1');

/** The value of a `Label: value` line, a table row, or the first line under a `## Label` heading. */
function readField(markdown: string, label: string): string | undefined {
  const inline = `(?:^[ \\t>|#-]{0,12}|[·|] )(?:${label})[ \\t]{0,40}[:：|][ \\t]*([^|\\s][^|\\n]*)`;
  const under = `^#{2,6} (?:${label})[ \\t]*\\n\\s*(?:- )?([^#\\s].*)`;
  return (new RegExp(inline, 'im').exec(plain(markdown)) ?? new RegExp(under, 'im').exec(plain(markdown)))?.[1]?.trim();
}

/** "Acme — invoices for small teams" and "Acme is a…" both name Acme. */
const nameIn = (text = ''): string => text.split(/ \p{Pd} |[—,:(]|\.(?: |$)| is /u)[0]!.trim();

/** The product's name: as context.md gives it, or else the name that the narration's title begins with. */
export function findProductName(context: string, title = ''): string | undefined {
  const heading = /^# (?:(?:product|demo) )?context ?[:\p{Pd}] *(.+)/imu.exec(plain(context))?.[1];
  const stated = nameIn(readField(context, 'name|product name') ?? readField(context, 'product|app') ?? heading);
  if (stated) return stated;
  // A title such as "Tidy invoices" names no product; "Acme", "Acme: month end" and "A tour of Acme" do.
  const name = nameIn(title).replace(
    /^(?:(?:an? )?(?:quick )?(?:tour|demo) of|introducing|meet) | (?:product )?(?:demo|tour|walkthrough|overview|launch|in \w+ (?:seconds|minutes?))$/gi,
    '',
  );
  return /^(?:\S+|\p{Lu}\S* \p{Lu}\S*)$/u.test(name) ? name : undefined;
}

/** The target length that proposal.md states: `90s`, `1:30`, `1 min 30 s`, or the middle of `60–90 seconds`. */
export function findTargetLength(proposal: string): number | undefined {
  // Under a scene's heading, a bare "Duration" is that scene's.
  const [head = ''] = proposal.split(/^#+ scenes?\b/im);
  const field =
    readField(proposal, '(?:target|total) length|total duration') ??
    readField(head, '(?:target )?duration|length|target');
  const text = field?.split(/[(·]/)[0] ?? '';
  const clock = /(\d+):(\d\d)/.exec(text);
  if (clock) return (Number(clock[1]) * 60 + Number(clock[2])) * 1000;
  const lengths = /(\d[\d.,]*)(?: ?(?:\p{Pd}|to) ?(\d[\d.,]*))?\s?([a-z]+)/giu;
  const parts = [...text.slice(0, 100).matchAll(lengths)].flatMap(([, low, high = low, unit]) => {
    const [from, to] = [parseDuration(`${low}${unit}`), parseDuration(`${high}${unit}`)];
    return typeof from === 'number' && typeof to === 'number' ? [{ ms: (from + to) / 2, unit: unit![0] }] : [];
  });
  const [first, second] = parts;
  if (!first || !second) return first?.ms;
  return first.unit === second.unit ? (first.ms + second.ms) / 2 : first.ms + second.ms;
}
