import type { ElementHandle, Locator } from '@playwright/test';
import { formatTarget } from '../../../actions/targets.js';
import { DemoflyError } from '../../../util/errors.js';
import { clamp, type Box, type Point } from '../../../util/geometry.js';
import { seconds } from '../../../util/units.js';
import type { Aim } from '../in-page/types.js';
import type { FrameCapture } from '../capture/frame-capture.js';
import type { Settling } from '../capture/settling.js';
import type { StepTarget } from '../fixture.js';
import { listElements, nearestElements } from './elements.js';
import { locate, wordsFor, type Intent, type Match } from './locate.js';

/** How long the tab in front has the target to itself, before the others are searched. */
const FRONT_TAB_MS = 1000;

export interface Found extends Aim {
  locator: Locator;
}

export interface Search {
  intent: Intent;
  timeoutMs: number;
  position?: Point;
}

/** How long a scroll of this distance takes on camera. */
export function scrollDuration(pixels: number): number {
  return clamp(500 + Math.abs(pixels) * 0.55, 600, 2400);
}

/** Finds a step's target, and does what a person would to reach it: waits for it, and scrolls to it. */
export class Finder {
  constructor(
    private readonly capture: FrameCapture,
    private readonly settling: Settling,
  ) {}

  /** A function that looks once, bringing another tab to the front if the target turns out to be there. */
  looker(target: StepTarget, intent: Intent): () => Promise<Match | undefined> {
    const { tabs } = this.capture;
    const began = Date.now();
    return async () => {
      if (tabs.inTransit) return undefined;
      const match = await locate(Date.now() - began > FRONT_TAB_MS ? tabs.all : [tabs.active], target, intent);
      if (match?.count === 1) tabs.bringToFront(match.tab);
      return match;
    };
  }

  /** Waits, in a step of its own, for something that is not true yet. */
  private async awaitAdded(target: StepTarget, ready: () => Promise<boolean>, timeoutMs: number): Promise<boolean> {
    if (await ready()) return true;
    this.capture.log?.begin({ action: 'wait', target: wordsFor(target).phrase, added: true });
    if (!(await this.settling.waitFor(ready, timeoutMs))) return false;
    await this.settling.settle();
    await this.settling.rest();
    return true;
  }

  async find(target: StepTarget, { intent, timeoutMs }: Search): Promise<Locator> {
    const look = this.looker(target, intent);
    const began = Date.now();
    let match: Match | undefined;
    // Two matches may be one screen giving way to the next, but not for long.
    await this.awaitAdded(
      target,
      async () => (match = await look())?.count === 1 || (match !== undefined && Date.now() - began > 1500),
      timeoutMs,
    );
    if (match?.count === 1) return match.locator;
    throw await (match ? this.ambiguous(target, match) : this.missing(target, timeoutMs));
  }

  /** Finds the target, brings it into view, and waits until it can be used. */
  async reach(target: StepTarget, search: Search): Promise<Found> {
    const locator = await this.find(target, search);
    const direct = await this.aim(locator, search.position, true);
    if (!direct && (await this.jumpTo(locator))) {
      this.capture.log?.begin({ action: 'scroll', target: wordsFor(target).phrase, added: true });
      await this.glide(locator);
      await this.settling.settle();
      await this.settling.rest();
    }
    let aim = direct;
    let obstacle: string | undefined;
    const usable = async (): Promise<boolean> => {
      if (!aim || obstacle) aim = await this.aim(locator, search.position, false);
      if (!aim) obstacle = 'is outside the window';
      else if (search.intent === 'look') obstacle = undefined;
      else if (aim.coveredBy) obstacle = `is covered by ${aim.coveredBy}`;
      else obstacle = (await locator.isDisabled({ timeout: 2000 }).catch(() => false)) ? 'is disabled' : undefined;
      return obstacle === undefined;
    };
    const waited = !(await usable());
    if (waited && !(await this.awaitAdded(target, usable, search.timeoutMs))) {
      throw new DemoflyError(`${wordsFor(target).phrase} ${obstacle}.`, {
        fix: aim?.coveredBy
          ? 'Close what covers it in `setup`, or list it under `hide` in demo.yaml.'
          : 'Add the step that makes it ready.',
      });
    }
    return { locator, ...((waited ? await this.aim(locator, search.position, false) : undefined) ?? aim!) };
  }

  /** The element that is seen for a control: itself, or the label or box that a hidden input stands behind. */
  private async shown(locator: Locator): Promise<ElementHandle<Element>> {
    return locator.evaluateHandle(
      (element: Element) => {
        const sized = (each: Element): boolean =>
          each.getBoundingClientRect().width > 2 && each.checkVisibility({ visibilityProperty: true });
        if (!(element instanceof HTMLInputElement) || sized(element)) return element;
        let stand: Element | null = [...(element.labels ?? [])].find(sized) ?? element.parentElement;
        while (stand && !sized(stand)) stand = stand.parentElement;
        return stand ?? element;
      },
      undefined,
      { timeout: 3000 },
    );
  }

  /** Where to point, in the top page's coordinates. When `strict`, only if that needs no scrolling. */
  async aim(locator: Locator, position: Point | undefined, strict: boolean): Promise<Aim | undefined> {
    const element = await this.shown(locator).catch(() => undefined);
    const local = await element?.evaluate((each, [at, exact]) => demoflyInPage.aim(each, at, exact), [
      position,
      strict,
    ] as const);
    if (!element || !local) return undefined;
    if (!(await element.ownerFrame())?.parentFrame() && !this.capture.screen.mobile) return local;
    const box: Box = (await element.boundingBox()) ?? local.box;
    const scale = local.box.width > 0 ? box.width / local.box.width : 1;
    const point = {
      x: box.x + (local.point.x - local.box.x) * scale,
      y: box.y + (local.point.y - local.box.y) * scale,
    };
    // A page without a mobile layout is shrunk to fit the phone.
    const zoom = await this.capture.tabs.active.page.evaluate(() => visualViewport?.scale ?? 1);
    const { width, height } = this.capture.screen.viewport;
    if (point.x < 0 || point.y < 0 || point.x * zoom > width || point.y * zoom > height) return undefined;
    const fit = <T extends object>(value: T): T =>
      Object.fromEntries(Object.entries(value).map(([key, n]) => [key, n * zoom])) as T;
    return { ...local, box: fit(box), point: fit(point) };
  }

  /** The element and the iframes around it, each of which may have to scroll. */
  private async chain(locator: Locator): Promise<ElementHandle<Element>[]> {
    const chain = [await this.shown(locator)];
    for (let frame = await chain[0]!.ownerFrame(); frame?.parentFrame(); frame = frame.parentFrame()) {
      chain.push((await frame.frameElement()) as ElementHandle<Element>);
    }
    return chain;
  }

  /** Starts scrolling an element to the middle of the window. False if it is there already. */
  async jumpTo(locator: Locator): Promise<boolean> {
    const chain = await this.chain(locator);
    for (const element of chain) await element.evaluate((each) => demoflyInPage.markScroll(each));
    await chain[0]!.evaluate((each) => demoflyInPage.jumpTo(each));
    const pixels = Math.max(
      ...(await Promise.all(chain.map((element) => element.evaluate(() => demoflyInPage.scrolledPx())))),
    );
    if (this.capture.filming)
      for (const element of chain) await element.evaluate((_, ms) => demoflyInPage.glide(ms), scrollDuration(pixels));
    return pixels >= 1;
  }

  /** Films a scroll that has been started. */
  async glide(locator?: Locator): Promise<void> {
    const { capture } = this;
    capture.log?.hit(capture.frameMs);
    do await capture.tick({ force: true });
    while (await capture.tabs.active.isGliding());
    capture.log?.done();
    const step = capture.log?.step;
    if (step && locator) step.box = (await this.aim(locator, undefined, false))?.box;
  }

  private async suggestions(target: StepTarget): Promise<string[]> {
    const elements = await listElements(this.capture.tabs.active.page);
    return [
      ...new Set(
        nearestElements(elements, wordsFor(target).name).map((element) => `  ${formatTarget(element.target)}`),
      ),
    ];
  }

  async missing(target: StepTarget, timeoutMs: number): Promise<DemoflyError> {
    const near = await this.suggestions(target);
    const wanted = [target]
      .flat()
      .map((choice) => (typeof choice === 'string' ? `"${choice}"` : wordsFor(choice).phrase))
      .join(' or ');
    return new DemoflyError(`Nothing visible matched ${wanted} within ${seconds(timeoutMs)}.`, {
      fix:
        near.length > 0
          ? ['The nearest on the page:', ...near].join('\n')
          : 'The page has nothing like it; check `start` and the steps before.',
    });
  }

  private async ambiguous(target: StepTarget, { count }: Match): Promise<DemoflyError> {
    return new DemoflyError(`${wordsFor(target).phrase} matches ${count} elements.`, {
      fix: ['Add `within` or `nth`, or use one of these:', ...(await this.suggestions(target))].join('\n'),
    });
  }
}
