import { InputError, type Location } from '../util/errors.js';
import type { Warning } from '../util/reporter.js';
import { parseDuration } from '../util/units.js';
import { isRecord, valueAt } from '../util/validate.js';
import { keyForm } from '../util/yaml.js';

/** A value that reads as one thing and is taken for another. It is `certain` unless a page could well say that. */
type Mistake = Omit<Warning, 'at'> & { certain: boolean };

const asText = (verb: string, text: string): string => `For text on screen, write ${verb}: { text: '${text}' }`;

function mistakenWait(text: string): Mistake | undefined {
  const cause = `"wait: ${text}" looks for that text, and does not let time pass.`;
  if (/^\d+([.,]\d+)?$/.test(text)) {
    const value = Number(text.replace(',', '.'));
    const fix = `For a pause, write watch: ${text}${value < 100 ? 's' : 'ms'}. ${asText('wait', text)}`;
    // 404 and 2026 may be on the page.
    return { cause, fix, certain: value % 50 === 0 || /^\d([.,]\d)?$|^10$/.test(text) };
  }
  if (/^[\d.,]+ ?[a-z]{3,}$/i.test(text) && typeof parseDuration(text) === 'number') {
    return { cause, fix: `For a pause, write watch: ${text}. ${asText('wait', text)}`, certain: /sec/.test(text) };
  }
  if (!/^(load|idle|navigation|network ?idle|domcontentloaded)$/.test(text)) return undefined;
  const fix = `Every step waits for the page already; wait for something that it shows. ${asText('wait', text)}`;
  return { cause: `"wait: ${text}" looks for that text.`, fix, certain: false };
}

function mistakenScroll(text: string): Mistake | undefined {
  const cause = `"scroll: ${text}" looks for that text.`;
  if (/^[-+−]?\d[\d.,]*$/.test(text)) {
    const pixels = text.replace('−', '-').replace(/^\+|,(?=\d{3})/g, '');
    const fix = `For a distance, write scroll: ${Number.parseInt(pixels, 10)}px. ${asText('scroll', text)}`;
    // A year or an invoice's number may be on the page.
    return { cause, fix, certain: /^[-+−]|[05]0$/.test(text) };
  }
  const way =
    /^(?:(?:to |to the |page )?(?:up|down|top|bottom|left|right|end)(?: (?:by )?\d+ ?(?:px)?)?|-?\d+ ?(?:%|vh|pages?))$/i;
  if (!way.test(text)) return undefined;
  const example = /up|top|^-/i.test(text) ? -600 : 600;
  const fix = `Give pixels, such as scroll: ${example}, or a target to bring into view. ${asText('scroll', text)}`;
  return { cause, fix, certain: /^[a-z]|^(Up|Down|UP|DOWN)\b/.test(text) };
}

function mistakenZoom(text: string): Mistake | undefined {
  if (!/^(in|off|reset|none|[1-4](\.\d+)?x?|[1-4]\d0%)$/.test(text)) return undefined;
  const fix = `Name a target and add scale: 2 under it, or write zoom: out. ${asText('zoom', text)}`;
  return { cause: `"zoom: ${text}" looks for that text.`, fix, certain: text === 'in' };
}

/** Whether an address starts with the name of a host, as `www.example.com/app` does. */
export function startsWithHost(address: string): boolean {
  return /^(?:www\.[\w.-]+|localhost|(?:[\w-]+\.)+(?:com|org|net|io|dev|app|co|ai|test|local)|\d+(?:\.\d+){3})(?::\d+)?(?:[/?#]|$)/i.test(
    address,
  );
}

function mistakenAddress(text: string): Mistake | undefined {
  const cause = `"${text}" is taken for a path inside the app.`;
  if (/^(back|forward|reload)$/.test(text))
    return {
      cause,
      fix: `For the browser's button, use the step history: ${text}. For a path, write ./${text}`,
      certain: false,
    };
  if (!startsWithHost(text)) return undefined;
  const local = /^(localhost|\d)/.test(text);
  const fix = `Write ${local ? 'http' : 'https'}://${text}, or for a path, ./${text}`;
  return { cause, fix, certain: local || text.startsWith('www.') };
}

const CHECKS = new Map([
  ['wait', mistakenWait],
  ['scroll', mistakenScroll],
  ['zoom', mistakenZoom],
  ['goto', mistakenAddress],
  ['start', mistakenAddress],
]);

/** Checks the values of a step or a scene of a web page, as written. Throws for a sure mistake. */
export function checkForMistakenValues(written: unknown, locate: (path: string[]) => Location | undefined): Warning[] {
  return Object.entries(isRecord(written) ? written : {}).flatMap(([key, value]) => {
    const isText = typeof value === 'string' || (typeof value === 'number' && keyForm(key) !== 'scroll');
    const mistake = isText ? CHECKS.get(keyForm(key))?.(String(value).trim()) : undefined;
    if (!mistake) return [];
    const { cause, fix, certain } = mistake;
    if (certain) throw new InputError(cause, { at: locate([key]), fix });
    return [{ cause, fix, at: locate([key]) }];
  });
}

/** A terminal often prints a bare number, such as a port, so there `wait: 2000` is only doubted. */
export function checkTerminalWaits(scene: unknown, locate: (path: PropertyKey[]) => Location): Warning[] {
  return ['setup', 'steps'].flatMap((list) =>
    [valueAt(scene, [list])].flat().flatMap((step, i) => {
      const text = valueAt(step, ['wait']);
      const mistake = typeof text === 'string' || typeof text === 'number' ? mistakenWait(String(text)) : undefined;
      return mistake?.certain ? [{ cause: mistake.cause, fix: mistake.fix, at: locate([list, i]) }] : [];
    }),
  );
}
