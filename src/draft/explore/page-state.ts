import type { Frame } from '@playwright/test';
import type { Query } from '../../actions/targets.js';
import { pageScrubber } from '../../agent/look.js';
import type { Box } from '../../util/geometry.js';
import { toPattern } from '../../util/patterns.js';
import { mapStrings, variablesIn } from '../../util/secrets.js';
import { DemoflyError } from '../../util/errors.js';
import { oneLine } from '../../util/text.js';
import { within } from '../../scenes/browser/capture/within.js';
import type { Session } from '../../scenes/browser/session.js';
import { listElements, type PageElement } from '../../scenes/browser/steps/elements.js';
import type { DraftStep } from '../drafted-demo.js';
import { isDestructive, isRisky } from './guard.js';
import { readInPage } from './in-page.js';
import type { SeenControl, SeenPage, SeenSection } from './seen.js';

export interface Control extends Omit<SeenControl, 'box' | 'text' | 'hints' | 'leaves' | 'href'> {
  name: string;
  role: string;
  target: Query;
  /** A link's address within the app. */
  path?: string;
  /** Never to be pressed while exploring: it leaves the app, logs out, deletes or commits to something. */
  avoid: boolean;
}

export interface Section extends Omit<SeenSection, 'boxes'> {
  target: Query;
}

/** What is on the page at one moment, with a target for each thing. */
export interface PageState extends Omit<SeenPage, 'controls' | 'sections'> {
  path: string;

  controls: Control[];
  sections: Section[];
}

export function clickStep(control: Control): DraftStep {
  return {
    verb: 'click',
    on: control.target,
    navigates: control.role === 'tab' || (control.inNav && control.role === 'link'),
  };
}

const sameBox = (a: Box | undefined, b: Box, shiftPx = 2): boolean =>
  a !== undefined &&
  Math.hypot(a.x - b.x, a.y - b.y) <= shiftPx &&
  Math.hypot(a.width - b.width, a.height - b.height) <= 2;

/** Without icon glyphs and counters, which are part of an accessible name but not of what a person would call it. */
const tidy = (name: string): string =>
  oneLine(name.replace(/[\p{Co}\p{Extended_Pictographic}\uFE0F]/gu, ' ')).replace(
    /^[^\p{L}\p{N}\p{Sc}/]+|\s*[:*»›→+]+$/gu,
    '',
  );

const urlPath = ({ pathname, search, hash }: URL): string => pathname + search + hash;

function toControl(seen: SeenControl, elements: PageElement[], origin: string): Control[] {
  const { box, text, hints, leaves, href, ...facts } = seen;
  const usable = elements.filter((each) => each.interactive || each.role === (seen.field ? 'group' : 'columnheader'));
  // A control that bounces for attention has moved a little between the two readings.
  const element = usable.find((each) => sameBox(each.box, box)) ?? usable.find((each) => sameBox(each.box, box, 16));
  const full = tidy(element?.name || text || seen.placeholder || '');
  // In API documentation, an operation's summary follows its method and path.
  const name = (seen.inNav && /\p{L}{2}/u.test(text) ? tidy(text) : full).replace(/^[A-Z]{3,7} \/\S* (?=\S)/, '');
  if (!name || element?.disabled || (!element && !text)) return [];
  const url = href && !href.startsWith('javascript:') && URL.canParse(href) ? new URL(href) : undefined;
  const outside =
    url !== undefined && (url.origin !== origin || /\.(?!html?$|php$|aspx?$)[a-z]{2,4}$/i.test(url.pathname));
  const path = url && !outside ? urlPath(url) : undefined;
  const risky = isDestructive(`${full} ${hints} ${path ?? ''}`) || (!seen.field && isRisky(`${name} ${path ?? ''}`));
  const glyphless = element?.target.nth === undefined && element?.name.includes(name) ? { name } : {};
  const twins = elements.filter(
    (each) => each.role === element?.role && each.name.toLowerCase().includes(name.toLowerCase()),
  );
  const target = element ? { ...element.target, ...(twins.length === 1 && glyphless) } : { text };
  // Arrows step through something; they do not name a place.
  const inNav = seen.inNav && !/^(?:next|prev|previous|above|below)\b/i.test(name);
  return [{ ...facts, inNav, name, role: element?.role ?? 'text', target, path, avoid: leaves || outside || risky }];
}

function toSection({ boxes: [heading, panel], ...facts }: SeenSection, elements: PageElement[]): Section[] {
  const element =
    elements.find(({ role, box }) => /^(region|article|group)$/.test(role) && sameBox(box, panel!)) ??
    elements.find(({ role, box }) => role === 'heading' && sameBox(box, heading!));
  return element ? [{ ...facts, name: tidy(facts.name), target: element.target }] : [];
}

/** An iframe is part of the app if it has the app's host and room for more than a widget, and no dialog covers it. */
async function isPartOfApp(frame: Frame, { hostname }: URL, dialog: boolean): Promise<boolean> {
  if (!frame.url().startsWith('about:') && !(URL.canParse(frame.url()) && new URL(frame.url()).hostname === hostname))
    return false;
  const element = await frame.frameElement();
  const box = await element.boundingBox();
  const covered =
    dialog && !(await element.evaluate((each) => Boolean((each as Element).closest('dialog, [role=dialog], .modal'))));
  return box !== null && box.width >= 150 && box.height >= 50 && !covered;
}

/** Reads the page in front, with its iframes. Anything masked or secret is left out, since this goes into files and to a model. */
export async function readPageState(session: Session): Promise<PageState> {
  const {
    demo: { page },
    context,
  } = session;
  const selectors = (context.job.settings.mask ?? []).filter(
    (each) => !toPattern(each) && variablesIn(each).length === 0,
  );
  const seen = await within(15_000, page.evaluate(readInPage, selectors));
  if (!seen) throw new DemoflyError('The page stopped answering while it was being read.');
  const url = new URL(page.url());
  const parts = [seen];
  for (const frame of page.frames().slice(1, 6)) {
    const inner =
      (await within(5000, isPartOfApp(frame, url, seen.dialog))) &&
      (await within(5000, frame.evaluate(readInPage, selectors)));
    if (inner) parts.push(inner);
  }
  const listed = await listElements(page);
  const elements = (part: SeenPage): PageElement[] =>
    listed.filter(({ target }) => Boolean(target.frame) === (part !== seen));
  const first = <Key extends keyof SeenPage>(key: Key): SeenPage[Key] => (parts.find((part) => part[key]) ?? seen)[key];
  const heading = first('heading');
  const screen: PageState = {
    ...seen,
    path: urlPath(url),
    heading: heading && tidy(heading),
    description: first('description'),
    notice: first('notice'),
    table: first('table'),
    dialog: first('dialog'),
    lines: parts.flatMap(({ lines }) => lines),
    controls: parts.flatMap((part, i) =>
      // Each document numbers its forms from 0.
      part.controls.flatMap((each) =>
        toControl({ ...each, form: each.form < 0 ? -1 : each.form + 100 * i }, elements(part), url.origin),
      ),
    ),
    sections: parts.flatMap((part) => part.sections.flatMap((section) => toSection(section, elements(part)))),
  };
  const scrub = await pageScrubber(session);
  const isPrivate = (text: string): boolean => context.capture.privacy.isMasked(text) || scrub(text) !== text;
  const safe = mapStrings(screen, (text) => (isPrivate(text) ? '' : text));
  const whole = ({ name, target }: Control | Section): boolean => name !== '' && !Object.values(target).includes('');
  return { ...safe, controls: safe.controls.filter(whole), sections: safe.sections.filter(whole) };
}
