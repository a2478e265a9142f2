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
  async awaitAdded(target: StepTarget, ready: () => Promise<boolean>, timeoutMs: number): Promise<boolean> {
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
        const takesInput = element.matches('input, textarea, [role=textbox]');
        if (!takesInput || sized(element)) return element;
        // A click on its label would toggle a box or focus a field, but not take hold of a slider.
        const labels = element.matches('[type=range]') ? [] : ((element as HTMLInputElement).labels ?? []);
        let stand: Element | null = [...labels].find(sized) ?? element.parentElement;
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
    const { x, y, width, height } = local.box;
    const [point] = (await this.toWindow(element, [local.point])) ?? [];
    if (!point) return undefined;
    const corners = [
      { x, y },
      { x: x + width, y: y + height },
    ];
    const [a, b] = (await this.toWindow(element, corners, false)) as [Point, Point];
    return { ...local, point, box: { ...a, width: b.x - a.x, height: b.y - a.y } };
  }

  /** Points of an element's frame, in the window's coordinates. When `seen`, undefined if one is outside the window. */
  async toWindow(element: ElementHandle<Element>, points: Point[], seen = true): Promise<Point[] | undefined> {
    const { screen, tabs } = this.capture;
    if (!screen.mobile && !(await element.ownerFrame())?.parentFrame()) return points;
    const local = await element.evaluate((each) => each.getBoundingClientRect().toJSON() as Box);
    const box: Box = (await element.boundingBox()) ?? local;
    const scale = local.width > 0 ? box.width / local.width : 1;
    // A page without a mobile layout is shrunk to fit the phone.
    const zoom = await tabs.active.page.evaluate(() => visualViewport?.scale ?? 1);
    const placed = points.map(({ x, y }) => ({
      x: (box.x + (x - local.x) * scale) * zoom,
      y: (box.y + (y - local.y) * scale) * zoom,
    }));
    return !seen || placed.every((point) => this.isInWindow(point)) ? placed : undefined;
  }

  isInWindow({ x, y }: Point): boolean {
    const { width, height } = this.capture.screen.viewport;
    return x >= 0 && y >= 0 && x <= width && y <= height;
  }

  /** The element and the iframes around it, each of which may have to scroll. */
  private async chain(target: Locator | ElementHandle<Element>): Promise<ElementHandle<Element>[]> {
    const chain = ['ownerFrame' in target ? target : await this.shown(target)];
    for (let frame = await chain[0]!.ownerFrame(); frame?.parentFrame(); frame = frame.parentFrame()) {
      chain.push((await frame.frameElement()) as ElementHandle<Element>);
    }
    return chain;
  }

  /** Starts scrolling an element to the middle of the window, or on from there by `adjust`. False if it is there already. */
  async jumpTo(target: Locator | ElementHandle<Element>, adjust?: () => Promise<void>): Promise<boolean> {
    const chain = await this.chain(target);
    for (const element of chain) await element.evaluate((each) => demoflyInPage.markScroll(each));
    await chain[0]!.evaluate((each) => demoflyInPage.jumpTo(each));
    await adjust?.();
    const pixels = Math.max(
      ...(await Promise.all(chain.map((element) => element.evaluate(() => demoflyInPage.scrolledPx())))),
    );
    if (this.capture.filming)
      for (const element of chain) await element.evaluate((_, ms) => demoflyInPage.glide(ms), scrollDuration(pixels));
    return pixels >= 1;
  }

  /** Ticks until no scroll is under way. `drawsRows` lets a virtual list draw its rows before each picture. */
  async finishGlide(drawsRows = false): Promise<void> {
    const { capture } = this;
    const before = async (): Promise<undefined> => {
      if (drawsRows) await capture.tabs.active.inFrames((frame) => frame.evaluate(() => demoflyInPage.drawScroll()));
    };
    do await capture.tick({ force: true, before });
    while (await capture.tabs.active.isGliding());
  }

  /** Films a scroll that has been started. */
  async glide(locator?: Locator): Promise<void> {
    const { capture } = this;
    capture.log?.hit(capture.frameMs);
    await this.finishGlide();
    capture.log?.done();
    const step = capture.log?.step;
    if (step) step.glided = true;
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
