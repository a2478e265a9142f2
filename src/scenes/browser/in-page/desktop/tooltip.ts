import type { InPage } from '../types.js';
import type { Overlay } from './types.js';

/** Shows an element's `title` once the pointer has rested on it. A press, a key or the wheel puts it away. */
export function installTooltip(inPage: InPage): void {
  const DELAY_MS = 500;
  let owner: Element | undefined;
  let timer: number | undefined;
  let overlay: Overlay | undefined;
  let pointer = { x: 0, y: 0 };

  const readTitle = (element: Element): string | null | undefined =>
    element instanceof SVGElement
      ? element.querySelector(':scope > title')?.textContent
      : element.getAttribute('title');

  function hide(): void {
    window.clearTimeout(timer);
    overlay?.remove();
    overlay = undefined;
  }

  function show(): void {
    // Tooltip libraries take the attribute away, to draw their own.
    const title = owner?.isConnected && readTitle(owner)?.trim();
    if (!title || !owner?.matches(':hover')) return;
    overlay = inPage.openOverlay('tooltip');
    const { panel } = overlay;
    panel.dir = 'auto';
    panel.textContent = inPage.isMasked(owner) ? '••••••' : title;
    const { width, height } = panel.getBoundingClientRect();
    // Clear of the cursor, which is drawn larger than life.
    const below = pointer.y + 30;
    panel.style.left = `${Math.max(2, Math.min(pointer.x + 10, (visualViewport?.width ?? innerWidth) - width - 4))}px`;
    panel.style.top = `${below + height < innerHeight ? below : Math.max(2, pointer.y - height - 10)}px`;
  }

  function moved(event: PointerEvent): void {
    if (!event.isTrusted || event.pointerType !== 'mouse') return;
    pointer = { x: event.clientX, y: event.clientY };
    const titled = event
      .composedPath()
      .find((node): node is Element => node instanceof Element && typeof readTitle(node) === 'string');
    if (titled === owner) return;
    hide();
    owner = titled;
    if (titled && event.buttons === 0) timer = window.setTimeout(show, DELAY_MS);
  }

  const options = { capture: true, passive: true };
  window.addEventListener('pointermove', moved, options);
  for (const type of ['pointerdown', 'keydown', 'wheel']) window.addEventListener(type, hide, options);
  // The element has scrolled away or gone, or the pointer has left this frame.
  inPage.frameListeners.push(() => {
    if (!owner || owner.matches(':hover')) return;
    hide();
    owner = undefined;
  });
}
