import { look, pageScrubber, type Look } from '../../agent/look.js';
import { within } from '../../scenes/browser/capture/within.js';
import type { Session } from '../../scenes/browser/session.js';
import type { PageElement } from '../../scenes/browser/steps/elements.js';

const MOST = { controls: 150, others: 40, outline: 12_000, imageWidth: 1280 };
/** The outline has these, and a table has hundreds. */
const REPEATED = /^(?:row|cell|gridcell|rowheader|listitem|text|img)$/;

/** The live page, as a model is shown it. Nothing masked or secret is in it. */
export interface PageView {
  page: {
    path: string;
    title: string;
    /** As `probe` prints them, with each one's place in the window. */
    targets: string[];
    /** The accessibility tree of the page and its frames, with text, values and states. */
    outline: string;
  };
  /** A screenshot, unless it would show a secret. */
  images: Buffer[];
}

function chooseElements(all: PageElement[], height: number): PageElement[] {
  const inView = ({ box }: PageElement): number => Number(!box || (box.y < height && box.y + box.height > 0));
  const first = (elements: PageElement[], most: number): PageElement[] =>
    elements.toSorted((a, b) => inView(b) - inView(a)).slice(0, most);
  const controls = all.filter(({ interactive }) => interactive);
  // An id with digits or punctuation in it was probably generated, and will differ next time.
  const others = all.filter(
    ({ interactive, role, target }) =>
      !interactive && !REPEATED.test(role) && /^#[a-z][a-z-]*$/i.test(target.css ?? '#a'),
  );
  const chosen = new Set([...first(controls, MOST.controls), ...first(others, MOST.others)]);
  return all.filter((element) => chosen.has(element));
}

function targetLine({ target, role, name, disabled, url, box }: Look['elements'][number]): string {
  const place = box && !target.includes('frame:') && [box.x, box.y, box.width, box.height].map(Math.round);
  const notes = [
    !/ (name|text): /.test(target) && role !== 'generic' && (name || (target.includes('css:') && role)),
    disabled && 'disabled',
    url,
    place && `at ${place[0]},${place[1]} size ${place[2]}x${place[3]}`,
  ].filter(Boolean);
  return notes.length > 0 ? `${target}  # ${notes.join(', ')}` : target;
}

/** Keeps the end too, since that is where dialogs, menus and messages are added. */
const shorten = (text: string, most: number): string =>
  text.length <= most ? text : `${text.slice(0, most * 0.7)}\n… (part left out) …\n${text.slice(-most * 0.3)}`;

async function readOutline(session: Session): Promise<string> {
  const scrub = await pageScrubber(session);
  const frames = session.demo.page.frames().filter((frame) => frame.url() !== '');
  const parts = await Promise.all(
    frames.slice(0, 6).map(async (frame, i) => {
      const text = (await within(10_000, frame.locator(':root').ariaSnapshot())) ?? '';
      // Scrubbed before it is cut, or half of a secret would be left.
      const part = shorten(
        scrub(text).replace(/^ +/gm, (indent) => ' '.repeat(indent.length / 2)),
        MOST.outline / (i === 0 ? 1 : 3),
      );
      return i === 0 ? part : `In an iframe:\n${part}`;
    }),
  );
  return parts.join('\n');
}

export async function viewPage(session: Session): Promise<PageView> {
  let view!: PageView;
  await session.exclusive(async () => {
    const { capture } = session.context;
    const { url, title, elements } = await look(session, (all) => chooseElements(all, capture.screen.viewport.height));
    const tab = capture.tabs.active;
    const png = (await tab.findLeak()) ? undefined : await tab.screenshot();
    const { default: sharp } = await import('sharp');
    view = {
      page: {
        path: url.replace(/^\w+:\/\/[^/]+/, ''),
        title,
        targets: elements.map(targetLine),
        outline: await readOutline(session),
      },
      images: png
        ? [await sharp(png).resize({ width: MOST.imageWidth, withoutEnlargement: true }).png().toBuffer()]
        : [],
    };
  });
  return view;
}

/** Holds the page's clock while a model thinks, so that a message that fades is still there for the next step. */
export async function whilePaused<T>(session: Session, work: () => Promise<T>): Promise<T> {
  let working!: Promise<T>;
  await session.exclusive(async () => {
    working = work();
    // A model's failure is not the page's.
    await working.catch(() => undefined);
  });
  return working;
}
