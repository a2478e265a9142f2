import type { Outline, OutlineElement } from '../../../take/outline.js';
import type { Box, Point } from '../../../util/geometry.js';
import type { OutOfView } from './out-of-view.js';
import type { InPage } from './types.js';
import type { PageView } from './view.js';

/** Where a frame's document is in the window, and the part of it that shows, in its own pixels. */
export interface FramePlace extends Point {
  scale: number;
  clip: Box;
  /** What could be scrolled to counts as in view. */
  whole?: true;
}

/** One document's outline, as the page gives it. It still has to be cleared of private text. */
export interface FrameOutline extends Pick<Outline, 'words' | 'elements'>, ReturnType<OutOfView['list']> {
  documentId: number;
  /** Its iframes that are in view, by the index of their elements. */
  frames: [index: number, place: FramePlace][];
  maskedTexts: string[];
}

/** Lists what is in view. */
export function installOutline(inPage: InPage): void {
  const SKIPPED = /^(head|script|style|noscript|template|title|desc|defs|br)$/;
  const MOST_SHAPES = 1500;
  const { stringify } = JSON;
  let documentId: number | undefined;
  const round = (value: number): number => Math.round(value * 10) / 10;

  interface Visit {
    element: Element;
    parent?: Visit;
    /** Its place in the outline, once it or something inside it is found to be in view. */
    index?: number;
    flags: Pick<OutlineElement, 'inexact' | 'clipped' | 'closed'>;
    ariaHidden: boolean;
    /** No style hides it. */
    shows: boolean;
    /** It is so far out of view that its own text is not worth measuring. */
    isFar: boolean;
  }

  class Collector {
    readonly result: FrameOutline;
    private readonly view: PageView;
    private readonly listed: Visit[] = [];
    private readonly holders: [Element, Box][] = [];
    private readonly outOfView = inPage.startOutOfView();
    private readonly shadows = new Map(inPage.roots().map((root) => [(root as ShadowRoot).host, root]));
    private readonly range = new Range();
    /** The newest word, while no space has followed it. */
    private unspaced?: { box: Box; visit: Visit };
    private shapes = 0;

    constructor(private readonly place: FramePlace) {
      this.view = inPage.view(place, () => this.listed.map(({ element }) => element));
      this.result = {
        documentId: (documentId ??= inPage.readiness().documentId),
        words: [],
        elements: [],
        frames: [],
        outOfView: {},
        selectors: [],
        maskedTexts: inPage.maskedTexts(),
      };
      this.walk(document.documentElement);
      const { result, view } = this;
      for (const [i, each] of result.elements.entries()) {
        const { element, flags } = this.listed[i]!;
        Object.assign(each, flags, !each.unseen && view.isCovered(element, each.box) && { covered: true });
        each.box = this.inWindow(each.box);
      }
      for (const [i, [element, box]] of this.holders.entries())
        if (view.isCovered(element, box)) result.words[i]!.covered = true;
      Object.assign(result, this.outOfView.list());
    }

    private inWindow({ x, y, width, height }: Box): Box {
      const { x: left, y: top, scale } = this.place;
      return {
        x: round(left + x * scale),
        y: round(top + y * scale),
        width: round(width * scale),
        height: round(height * scale),
      };
    }

    private flag(from: Visit | undefined, name: keyof Visit['flags']): void {
      for (let visit = from; visit && !visit.flags[name]; visit = visit.parent) visit.flags[name] = true;
    }

    /** Adds an element after those around it. */
    private list(visit: Visit, box?: Box): number {
      if (visit.index !== undefined) return visit.index;
      const { element, ariaHidden } = visit;
      const parent = visit.parent && this.list(visit.parent);
      this.listed.push(visit);
      this.result.elements.push({
        ...inPage.describeForOutline(element, this.view.place(element), box),
        parent,
        ...(ariaHidden && { role: undefined }),
      });
      return (visit.index = this.listed.length - 1);
    }

    private addWord(visit: Visit, text: string, box: Box): void {
      const { unspaced: last, result } = this;
      const touches =
        last && Math.abs(box.x - last.box.x - last.box.width) < 2 && Math.abs(box.y - last.box.y) < box.height / 2;
      // The document has no space between these two, though a viewer sees one.
      if (last && !touches) {
        let shared: Visit | undefined = visit;
        while (shared && !shared.element.contains(last.visit.element)) shared = shared.parent;
        this.flag(shared, 'inexact');
      }
      if (text === inPage.MASK && result.words.at(-1)?.text === text && this.holders.at(-1)![0] === visit.element)
        return;
      result.words.push({ text, box: this.inWindow(box), element: this.list(visit), joined: touches || undefined });
      this.holders.push([visit.element, box]);
      this.unspaced = { box, visit };
    }

    /** False if any of the text cannot be read in the picture. */
    private readText(node: Text, visit: Visit, ownBox: boolean): boolean {
      const { range, view } = this;
      if (visit.isFar) return false;
      range.selectNodeContents(node);
      if (!ownBox && !view.cut(range.getBoundingClientRect(), this.place.clip)) return false;
      const { inner, style, transparent, masked } = view.place(visit.element);
      const whole = style.visibility === 'visible' && !transparent && view.cut(range.getBoundingClientRect(), inner);
      if (!whole) return false;
      if (masked) this.addWord(visit, inPage.MASK, whole);
      if (masked) return false;
      const stretches = inPage.maskedStretches(node);
      let complete = stretches.length === 0;
      for (const { 0: word, index } of node.data.matchAll(/\S+/g)) {
        if (index > 0) this.unspaced = undefined;
        range.setStart(node, index);
        range.setEnd(node, index + word.length);
        const rect = range.getBoundingClientRect();
        const box = view.cut(rect, inner);
        const isMasked = stretches.some(([from, to]) => from < index + word.length && to > index);
        if (box && box.height >= rect.height / 2) this.addWord(visit, isMasked ? inPage.MASK : word, box);
        else complete = false;
        if (rect.top > innerHeight && !this.place.whole) break;
      }
      if (/\s$/.test(node.data)) this.unspaced = undefined;
      return complete;
    }

    private noteFrame(frame: HTMLIFrameElement, index: number, rect: DOMRect, box: Box): void {
      const { paddingLeft, paddingTop } = this.view.place(frame).style;
      const scale = rect.width / (frame.offsetWidth || rect.width);
      const x = rect.x + (frame.clientLeft + parseFloat(paddingLeft)) * scale;
      const y = rect.y + (frame.clientTop + parseFloat(paddingTop)) * scale;
      const clip = {
        x: (box.x - x) / scale,
        y: (box.y - y) / scale,
        width: box.width / scale,
        height: box.height / scale,
      };
      const corner = this.inWindow({ x, y, width: 0, height: 0 });
      if (!this.view.place(frame).masked)
        this.result.frames.push([
          index,
          {
            x: corner.x,
            y: corner.y,
            scale: scale * this.place.scale,
            clip,
            ...(this.place.whole && { whole: true, clip: this.place.clip }),
          },
        ]);
    }

    /** The part of an element that is in the picture. Controls are often transparent, over a drawing of themselves. */
    private boxInView(element: Element, rect: DOMRect): Box | undefined {
      if (!this.view.cut(rect, this.place.clip)) return undefined;
      const owner = element instanceof SVGElement ? element.ownerSVGElement : null;
      if (owner && (owner.clientWidth < 64 || this.shapes++ > MOST_SHAPES)) return undefined;
      const { clip, transparent, style } = this.view.place(element);
      const faded =
        transparent &&
        !(element.localName === 'input' && element.parentElement?.checkVisibility({ opacityProperty: true }));
      return faded || style.visibility !== 'visible' ? undefined : this.view.cut(rect, clip);
    }

    private walk(element: Element, parent?: Visit, closed?: true): void {
      if (SKIPPED.test(element.localName)) return;
      const rect = element.getBoundingClientRect();
      const sized = rect.width > 0 && rect.height > 0;
      const shows = element.checkVisibility({ visibilityProperty: true });
      if (!shows && !element.checkVisibility() && getComputedStyle(element).display !== 'contents') {
        if (element.textContent.trim()) this.flag(parent, 'inexact');
        return;
      }
      const ariaHidden = parent?.ariaHidden === true || element.ariaHidden === 'true';
      const { y, height } = this.place.clip;
      const isFar = sized && (rect.top > y + height + 200 || rect.bottom < y - 200) && element !== document.body;
      const visit: Visit = { element, parent, flags: closed ? { closed } : {}, ariaHidden, shows, isFar };
      const box = sized ? this.boxInView(element, rect) : undefined;
      if (box) {
        const index = this.list(visit, box);
        if (box.width < rect.width - 0.5 || box.height < rect.height - 0.5) {
          visit.flags.clipped = true;
          this.flag(parent, 'clipped');
          this.result.elements[index]!.whole = this.inWindow(rect);
        }
        if (element instanceof HTMLIFrameElement) this.noteFrame(element, index, rect, box);
      }
      const masked = box !== undefined && this.view.place(element).masked;
      if (sized && (!box || masked) && shows) {
        this.outOfView.addElement(element, ariaHidden);
        if (!(element instanceof SVGElement && element.ownerSVGElement)) this.flag(parent, 'clipped');
      }
      const typed = box && inPage.readFieldText(element);
      if (typed) {
        this.addWord(visit, masked ? inPage.MASK : typed.replace(/\s+/g, ' ').trim(), box);
        this.flag(visit, 'inexact');
      }
      if (!element.matches('input, select, textarea, iframe')) this.walkChildren(visit, box !== undefined, closed);
    }

    private walkChildren(visit: Visit, inView: boolean, closed?: true): void {
      const { element } = visit;
      const shadow = this.shadows.get(element);
      let complete = true;
      for (const root of shadow ? [shadow, element] : [element]) {
        for (let node = root.firstChild; node; node = node.nextSibling) {
          if (node instanceof Element) this.walk(node, visit, root !== element && !element.shadowRoot ? true : closed);
          else if (node instanceof Text && node.data.trim()) complete = this.readText(node, visit, inView) && complete;
          else if (node instanceof Text && node.length > 0) this.unspaced = undefined;
        }
      }
      if (complete) return;
      this.flag(visit, 'inexact');
      const own = (): string =>
        [...element.childNodes].map((node) => (node instanceof Text ? node.data : ' ')).join('');
      if (visit.shows)
        this.outOfView.addName('text', inView && element.childElementCount > 0 ? own() : element.textContent);
    }
  }

  inPage.outlineAsJson = (place) => {
    // A page without a mobile layout is shrunk to fit the phone.
    const { scale = 1, width = innerWidth, height = innerHeight } = visualViewport ?? {};
    return stringify(new Collector(place ?? { x: 0, y: 0, scale, clip: { x: 0, y: 0, width, height } }).result);
  };
}
