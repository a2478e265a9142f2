import { STEP_SCHEMAS } from '../actions/schema.js';
import { formatTarget, type Query } from '../actions/targets.js';
import type { Session } from '../scenes/browser/session.js';
import { listElements, type PageElement } from '../scenes/browser/steps/elements.js';
import { locate } from '../scenes/browser/steps/locate.js';
import { targetOn } from '../scenes/browser/steps/perform.js';
import type { Box } from '../util/geometry.js';
import { parseYaml } from '../util/yaml.js';

export interface ProbedElement {
  /** Ready to paste into actions.yaml. */
  target: string;
  role: string;
  name: string;
  interactive: boolean;
  disabled?: boolean;
  /** A link's address. */
  url?: string;
}

export interface Look {
  url: string;
  title: string;
  elements: (ProbedElement & { box?: Box })[];
  /** How many more are on the page that no target tells apart. */
  omitted: number;
}

/** What takes input and has no role to be named by. */
const SURFACES = { canvas: 'canvas', editor: '[contenteditable=true]:not([role])' };

async function listSurfaces({ context }: Session): Promise<PageElement[]> {
  const lists = Object.entries(SURFACES).map(async ([role, css]) => {
    const all = await context.capture.tabs.active.page.locator(css).filter({ visible: true }).all();
    const boxes = await Promise.all(
      all.slice(0, 8).map((each) => each.boundingBox({ timeout: 1000 }).catch(() => null)),
    );
    return boxes.flatMap((box, nth) =>
      box && box.width > 40 && box.height > 12
        ? [{ target: { css, nth: all.length > 1 ? nth : undefined }, role, name: '', interactive: true, box }]
        : [],
    );
  });
  return (await Promise.all(lists)).flat();
}

/** Names an element by its place among those of its role, for when its name may not be shown or does not single it out. */
function byPlace(element: PageElement, all: PageElement[]): Query {
  const { role, frame } = element.target;
  const peers = all.filter(({ target }) => target.role === role && String(target.frame) === String(frame));
  return { role, nth: peers.indexOf(element), frame };
}

/** Gives a function that takes what is masked or secret out of the page's text. */
export async function pageScrubber({ context: { capture } }: Session): Promise<(text: string) => string> {
  const masked = (
    await capture.tabs.active.inFrames((frame) => frame.evaluate(() => demoflyInPage.maskedTexts()))
  ).flat();
  return (text) => capture.privacy.scrub(text, masked);
}

/** The chosen elements of the page in front, each with a target that finds it alone. Call it within `exclusive`. */
export async function look(session: Session, choose: (all: PageElement[]) => PageElement[]): Promise<Look> {
  const { capture, settling } = session.context;
  await settling.rest();
  const tab = capture.tabs.active;
  const scrub = await pageScrubber(session);
  const listed = [...(await listElements(tab.page)), ...(await listSurfaces(session))];

  // Each target is read back as it would be from actions.yaml, and looked for as a step would.
  const findsOne = async (text: string): Promise<boolean> => {
    try {
      const { click } = STEP_SCHEMAS.click.parse({ click: parseYaml(text, 'probe').value });
      return (await locate([tab], targetOn(tab.page, click), 'check'))?.count === 1;
    } catch {
      return false;
    }
  };
  const describe = async (element: PageElement): Promise<Look['elements'][number] | undefined> => {
    const { role, name, interactive, disabled, url, box } = element;
    const own = scrub(name) === name ? [element.target] : [];
    for (const target of [...own, ...(interactive ? [byPlace(element, listed)] : [])].map(formatTarget)) {
      if (scrub(target) === target && (await findsOne(target)))
        return { target, role, name: scrub(name), interactive, disabled, url: url && scrub(url), box };
    }
    return undefined;
  };
  const wanted = choose(listed);
  const described = (await Promise.all(wanted.map(describe))).filter((element) => element !== undefined);
  const elements = [...new Map(described.map((element) => [element.target, element])).values()];
  const omitted = wanted.length - described.length;
  return { url: scrub(tab.page.url()), title: scrub(await tab.page.title()), elements, omitted };
}
