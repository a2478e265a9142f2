import type { InPage } from '../types.js';
import type { Overlay } from './types.js';

/** The download notice, and the search for PDFs that this browser leaves blank. */
export function installDownloads(inPage: InPage): void {
  const NOTICE_MS = 5000;
  const pdfFrames = new WeakMap<Node, string>();
  let notice: Overlay | undefined;

  function hide(): void {
    notice?.remove();
    notice = undefined;
  }
  for (const type of ['pointerdown', 'wheel']) window.addEventListener(type, hide, { capture: true, passive: true });

  inPage.showDownload = ({ name, status }) => {
    const make = inPage.element;
    hide();
    const shown = (notice = inPage.openOverlay('download'));
    shown.panel.append(make('icon', make('')), make('words', make('', name), make('note', status)));
    inPage.at(inPage.now() + NOTICE_MS, () => shown.remove());
  };

  (Reflect.get(window, 'navigation') as EventTarget | undefined)?.addEventListener('navigate', (event) => {
    if (typeof Reflect.get(event, 'downloadRequest') === 'string') void window.demoflyNotify?.({ type: 'download' });
  });

  const source = (element: Element): string => element.getAttribute('src') ?? element.getAttribute('data') ?? '';
  inPage.notePdf = (frame) => void pdfFrames.set(frame, source(frame as Element));

  function holdsPdf(element: Element): boolean {
    const address = source(element);
    if (/^data:application\/pdf/i.test(address) || pdfFrames.get(element) === address) return true;
    // Without a viewer these two ask for nothing, so there is no answer to go by.
    const named = /pdf/i.test(element.getAttribute('type') ?? '') || /\.pdf([?#]|$)/i.test(address);
    return element.localName !== 'iframe' && address !== '' && named;
  }

  function inView(element: Element): boolean {
    const { left, right, top, bottom } = element.getBoundingClientRect();
    const [width, height] = [
      Math.min(right, innerWidth) - Math.max(left, 0),
      Math.min(bottom, innerHeight) - Math.max(top, 0),
    ];
    return Math.min(width, height) > 10 && element.checkVisibility({ visibilityProperty: true, opacityProperty: true });
  }

  inPage.findBlankPdf = () => {
    if (navigator.pdfViewerEnabled) return undefined;
    const blank = inPage
      .roots()
      .flatMap((root) => [...root.querySelectorAll('iframe, embed, object')])
      .find((element) => holdsPdf(element) && inView(element) && !inPage.isMasked(element));
    return blank && inPage.describe(blank);
  };
}
