import type { Point } from '../../../util/geometry.js';
import type { CursorShape } from '../../../take/format.js';
import type { InPage } from './types.js';

/** Finds where on an element a person would point, and what the cursor would look like there. */
export function installPointing(inPage: InPage): void {
  const SHAPES: Record<string, CursorShape> = {
    pointer: 'hand',
    text: 'text',
    grab: 'grab',
    grabbing: 'grabbing',
    move: 'grab',
    crosshair: 'crosshair',
  };
  let ghost: HTMLCanvasElement | undefined;

  function elementAt({ x, y }: Point): Element | null {
    let element = document.elementFromPoint(x, y);
    for (let inner; (inner = element?.shadowRoot?.elementFromPoint(x, y)) && inner !== element;) element = inner;
    return element;
  }

  function holds(outer: Element, inner: Node | null | undefined): boolean {
    if (!inner) return false;
    return (
      inner === outer || holds(outer, (inner as Element).assignedSlot ?? inner.parentNode ?? (inner as ShadowRoot).host)
    );
  }

  /** Whether `hit` is how a control is drawn: the knob, tick or placeholder that shares a close-fitting wrapper with it. */
  function decorates(hit: Element, element: Element): boolean {
    const controls = `input, select, textarea, [contenteditable],
      [role=checkbox], [role=radio], [role=switch], [role=slider], [role=combobox], [role=textbox]`;
    if (!element.matches(controls)) return false;
    let wrapper = element.parentElement;
    for (let up = 1; wrapper && !holds(wrapper, hit); up++) wrapper = up < 3 ? wrapper.parentElement : null;
    if (!wrapper || wrapper === document.body) return false;
    const other = hit.closest(
      `${controls}, button, a[href], dialog, [role=dialog], [role=progressbar], [role=status], [aria-busy=true]`,
    );
    if (other && (other.ariaBusy === 'true' || !other.contains(element))) return false;
    const [own, drawn] = [element.getBoundingClientRect(), hit.getBoundingClientRect()];
    return drawn.width <= own.width + 64 && drawn.height <= own.height + 32;
  }

  /** Whether a click on `hit` reaches `element`: through a child, its label, or the control that it is part of. */
  function reaches(hit: Element | null, element: Element): boolean {
    if (!hit) return false;
    const control = element.closest('button, a[href], label, [role=button]');
    return (
      holds(control ?? element, hit) ||
      hit.closest('label')?.control === element ||
      element.shadowRoot?.host === hit ||
      decorates(hit, element)
    );
  }

  inPage.describe = (element) => {
    const classes = [...element.classList].slice(0, 2).map((name) => `.${CSS.escape(name)}`);
    const name = element.getAttribute('name');
    const own = element.id ? `#${CSS.escape(element.id)}` : name ? `[name="${name}"]` : classes.join('');
    const around = own ? undefined : element.parentElement?.closest('[id], [class]');
    return `${around ? `${inPage.describe(around)} ` : ''}${element.localName}${own}`;
  };

  inPage.shapeAt = (point) => {
    const element = elementAt(point);
    if (!element) return 'arrow';
    const { cursor } = getComputedStyle(element);
    return SHAPES[cursor] ?? (cursor === 'auto' && element.matches(':read-write') ? 'text' : 'arrow');
  };

  inPage.aim = (element, position, strict) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    const box = { x, y, width, height };
    // A link that wraps has an empty middle, and a large element may be partly out of view.
    const rects =
      element === document.documentElement && height === 0
        ? [new DOMRect(0, 0, innerWidth, innerHeight)]
        : [...element.getClientRects()];
    const line = rects.find((rect) => rect.width > 0) ?? new DOMRect(x, y, width, height);
    const [left, top] = [Math.max(0, line.left), Math.max(0, line.top)];
    const [seenWidth, seenHeight] = [Math.min(innerWidth, line.right) - left, Math.min(innerHeight, line.bottom) - top];
    const mostlySeen =
      seenHeight >= Math.min(line.height - 1, innerHeight / 2) && seenWidth >= Math.min(line.width - 1, innerWidth / 2);
    if (strict ? !mostlySeen : seenWidth <= 0 || seenHeight <= 0) return undefined;

    // In a field, the cursor keeps clear of the text to come.
    const across = element.matches(':read-write') && seenWidth > 120 ? 0.8 : 0.5;
    const spots = [
      [across, 0.5],
      [0.5, 0.5],
      [0.2, 0.5],
      [0.5, 0.2],
      [0.5, 0.8],
      [0.9, 0.5],
    ] as const;
    const points = position
      ? [{ x: x + position.x, y: y + position.y }]
      : spots.map(([u, v]) => ({ x: left + seenWidth * u, y: top + seenHeight * v }));
    const point = points.find((each) => reaches(elementAt(each), element));
    if (point) return { box, point, shape: inPage.shapeAt(point) };
    // It may be under a sticky header, or clipped by its panel.
    if (strict) return undefined;
    const cover = elementAt(points[0]!);
    return {
      box,
      point: points[0]!,
      shape: 'arrow',
      coveredBy: cover ? inPage.describe(cover) : 'the edge of the window',
    };
  };

  // The system draws the picture that follows an HTML5 drag, so a headless browser has none.
  inPage.showGhost = async (png, box) => {
    const bitmap = await createImageBitmap(new Blob([new Uint8Array(png)]));
    ghost = Object.assign(document.createElement('canvas'), {
      width: bitmap.width,
      height: bitmap.height,
      popover: 'manual',
    });
    ghost.getContext('2d')!.drawImage(bitmap, 0, 0);
    ghost.style.cssText = `position: fixed; inset: auto; left: ${box.x}px; top: ${box.y}px; width: ${box.width}px; height: ${box.height}px;
      margin: 0; padding: 0; border: 0; border-radius: 8px; opacity: 0.92; pointer-events: none; box-shadow: 0 8px 20px #0003;`;
    document.documentElement.append(ghost);
    ghost.showPopover();
  };

  inPage.moveGhost = (offset) => {
    if (!offset) ghost?.remove();
    else if (ghost) ghost.style.translate = `${offset.x}px ${offset.y}px`;
  };
}
