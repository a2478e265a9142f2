import type { BrowserContext, Frame } from '@playwright/test';
import { removePrivateText } from '../../../record/outline-privacy.js';
import type { Privacy } from '../../../record/privacy.js';
import { noteLookalikes } from '../../../take/outline-lookalikes.js';
import type { Outline } from '../../../take/outline.js';
import type { FrameOutline, FramePlace } from '../in-page/outline.js';
import type { Tab } from './tab.js';
import { within } from './within.js';

const FRAME_TIMEOUT_MS = 2000;
const KEYS_PER_DOCUMENT = 1_000_000;
const WHOLE_PAGE: FramePlace = {
  x: 0,
  y: 0,
  scale: 1,
  clip: { x: -1e6, y: -1e6, width: 2e6, height: 2e6 },
  whole: true,
};
const documentNumbers = new WeakMap<BrowserContext, Map<number, number>>();

/** A document's outline, followed by those of its iframes. `holder` is the index of its iframe in the part before. */
interface Part extends FrameOutline {
  holder?: { part: Part; index: number };
}

async function readFrame(frame: Frame, place?: FramePlace, holder?: Part['holder']): Promise<Part[]> {
  // As one string, which Playwright passes many times faster than a large object.
  const json = await frame.evaluate((at) => demoflyInPage.outlineAsJson(at), place);
  const part: Part = { ...(JSON.parse(json) as FrameOutline), holder };
  const readChild = async (child: Frame): Promise<Part[] | undefined> => {
    const key = await (await child.frameElement()).evaluate((each) => demoflyInPage.elementKey(each as Element));
    const [index, at] = part.frames.find(([each]) => part.elements[each]!.key === key) ?? [];
    return index === undefined ? undefined : readFrame(child, at, { part, index });
  };
  const children = frame.childFrames().filter((child) => child.url() !== '');
  const inner = await Promise.all(children.map((child) => within(FRAME_TIMEOUT_MS, readChild(child))));
  if (inner.includes(undefined)) part.outOfView.frame = ['-'];
  return [part, ...inner.flatMap((parts) => parts ?? [])];
}

function joinParts(parts: Part[], documents: Map<number, number>): Outline {
  const outline: Outline = { words: [], elements: [] };
  const offsets = new Map<Part, number>();
  for (const part of parts) {
    const { holder, documentId } = part;
    const offset = outline.elements.length;
    const iframe = holder && offsets.get(holder.part)! + holder.index;
    const covered = outline.elements[iframe ?? -1]?.covered && { covered: true as const };
    if (!documents.has(documentId)) documents.set(documentId, documents.size);
    offsets.set(part, offset);
    for (const element of part.elements) {
      const parent = element.parent === undefined ? iframe : element.parent + offset;
      const key = element.key! + documents.get(documentId)! * KEYS_PER_DOCUMENT;
      outline.elements.push({ ...element, parent, key, ...covered });
    }
    for (const word of part.words) outline.words.push({ ...word, element: word.element + offset, ...covered });
  }
  return outline;
}

/** What is in view in a tab now, with nothing private in it. With `wholePage`, also what could be scrolled to. */
export async function readPageOutline(tab: Tab, privacy: Privacy, wholePage = false): Promise<Outline | undefined> {
  const parts = await within(30_000, readFrame(tab.page.mainFrame(), wholePage ? WHOLE_PAGE : undefined));
  if (!parts) return undefined;
  const context = tab.page.context();
  if (!documentNumbers.has(context)) documentNumbers.set(context, new Map());
  const masked = parts.flatMap(({ maskedTexts }) => maskedTexts);
  const outline = removePrivateText(joinParts(parts, documentNumbers.get(context)!), masked, privacy);
  return noteLookalikes(outline, parts);
}
