import type { Frame, Page } from '@playwright/test';
import { distance } from 'fastest-levenshtein';
import type { Query } from '../../../actions/targets.js';
import type { Box } from '../../../util/geometry.js';
import { within } from '../capture/within.js';

const INTERACTIVE =
  /^(button|link|tab|menuitem\w*|option|treeitem|slider|checkbox|radio|switch|textbox|searchbox|combobox|spinbutton|listbox)$/;

interface AriaNode {
  role: string;
  name?: string;
  text?: string;
  url?: string;
  disabled?: boolean;
  box?: Box;
  children?: (AriaNode | string)[];
}

/** Something on the page, and a target that finds it and nothing else. */
export interface PageElement {
  target: Query;
  role: string;
  name: string;
  interactive: boolean;
  disabled?: boolean;
  /** A link's address. */
  url?: string;
  box?: Box;
}

function flatten(node: AriaNode | string): AriaNode[] {
  if (typeof node === 'string') return [{ role: 'text', text: node }];
  // A closed list's options are not on the page.
  return [node, ...(node.role === 'combobox' ? [] : (node.children ?? []).flatMap(flatten))];
}

function uniqueTarget(node: AriaNode, nodes: AriaNode[]): Query {
  const { role, name } = node;
  const sameRole = nodes.filter((other) => other.role === role);
  const twins = sameRole.filter((other) => !name || other.name === name);
  // `nth` counts all that the name matches, and a name matches in part.
  const counted = sameRole.filter((other) => (other.name ?? '').toLowerCase().includes((name ?? '').toLowerCase()));
  return { role, name: name || undefined, nth: twins.length > 1 ? counted.indexOf(node) : undefined };
}

/** The selectors of the iframes around a frame, outermost first. */
export async function framePath(frame: Frame): Promise<string[]> {
  const parent = frame.parentFrame();
  if (!parent) return [];
  const selector = await (
    await frame.frameElement()
  ).evaluate((element) => {
    const all = [...document.querySelectorAll('iframe')];
    const { id } = element as Element;
    return id
      ? `#${CSS.escape(id)}`
      : all.length > 1
        ? `iframe >> nth=${all.indexOf(element as HTMLIFrameElement)}`
        : 'iframe';
  });
  return [...(await framePath(parent)), selector];
}

async function listFrameElements(frame: Frame): Promise<PageElement[]> {
  const nodes = ((await frame.locator(':root').ariaSnapshotJSON({ boxes: true })) as unknown as AriaNode[]).flatMap(
    flatten,
  );
  const path = await framePath(frame);
  const inFrame = path.length > 0 ? { frame: path } : {};
  const marked = await frame
    .locator('[data-testid], [id]')
    .filter({ visible: true })
    .evaluateAll((elements) =>
      elements.map((element) => ({ testId: element.getAttribute('data-testid'), css: `#${CSS.escape(element.id)}` })),
    );
  const byRole = nodes.flatMap((node): PageElement[] => {
    const { role, name = '', text, url, disabled, box } = node;
    const interactive = INTERACTIVE.test(role);
    if (interactive || name)
      return [{ target: { ...uniqueTarget(node, nodes), ...inFrame }, role, name, interactive, disabled, url, box }];
    return text && text.length < 80
      ? [{ target: { text, ...inFrame }, role: 'text', name: text, interactive, box }]
      : [];
  });
  const byMark = marked.map(({ testId, css }) => ({
    target: { ...(testId ? { testId } : { css }), ...inFrame },
    role: 'generic',
    name: testId ?? css,
    interactive: false,
  }));
  return [...byRole, ...byMark];
}

/** Everything on a page that a step could name, iframes and shadow roots included. */
export async function listElements(page: Page): Promise<PageElement[]> {
  const frames = page.frames().filter((frame) => frame.url() !== '');
  return (await Promise.all(frames.map((frame) => within(10_000, listFrameElements(frame))))).flatMap(
    (elements) => elements ?? [],
  );
}

/** The elements whose names are most like a wanted one. */
export function nearestElements(elements: PageElement[], wanted: string, most = 5): PageElement[] {
  const typed = wanted.toLowerCase();
  const unlikeness = ({ name, role, interactive }: PageElement): number => {
    const seen = name.toLowerCase();
    const edits = distance(typed, seen) / Math.max(typed.length, seen.length, 1);
    const related = role === typed || (seen.length > 2 && (seen.includes(typed) || typed.includes(seen)));
    return (related ? edits / 3 : edits) + (interactive ? 0 : 0.15);
  };
  const ranked = elements.map((element) => ({ element, score: unlikeness(element) })).sort((a, b) => a.score - b.score);
  return ranked
    .filter(({ score }) => score <= (ranked[0]?.score ?? 0) + 0.35)
    .slice(0, most)
    .map(({ element }) => element);
}
