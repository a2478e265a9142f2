import type { InPage, InPageConfig } from '../types.js';

/** Panels above the page. Each is in a shadow root, out of reach of the app's styles, where masks and the scan still work. */
export function installOverlay(inPage: InPage, config: InPageConfig): void {
  let sheet: CSSStyleSheet | undefined;

  inPage.element = (className, ...children) => {
    const element = Object.assign(document.createElement('div'), { className });
    element.append(...children);
    return element;
  };

  inPage.openOverlay = (className, field) => {
    if (!sheet) (sheet = new CSSStyleSheet()).replaceSync(config.likenessStyle);
    const host = document.createElement('div');
    host.style.cssText = 'all: initial !important; display: contents !important;';
    const root = host.attachShadow({ mode: field ? 'open' : 'closed' });
    const panel = Object.assign(inPage.element(`panel ${className}`), { popover: 'manual' });
    panel.style.pointerEvents = field ? 'auto' : 'none';
    root.adoptedStyleSheets = [sheet];
    root.append(panel);
    // Outside a modal dialog nothing can be clicked, and a click outside a popover closes it.
    (field?.closest('dialog:modal, :popover-open') ?? document.documentElement).append(host);
    panel.showPopover();
    return { panel, remove: () => host.remove() };
  };
}
