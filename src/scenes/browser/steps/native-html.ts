import type { Box, Size } from '../../../util/geometry.js';
import { PANEL_STYLE } from '../in-page/desktop/style.js';

const escape = (text: string): string => text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

const STYLE = `
  * { box-sizing: border-box; caret-animation: manual; }
  html { overflow: hidden; }
  body { margin: 0; }
  #page { position: fixed; inset: 0; width: 100%; height: 100%; }
  ${PANEL_STYLE}
  .list .row:hover, .list:not(:hover) .chosen, .file.picked { background: #1a6fe8; color: #fff; }
  .dialog { top: 12px; left: 0; right: 0; margin: auto; width: min(448px, 92vw); padding: 20px; border-radius: 12px; }
  h1 { margin: 0 0 10px; font-size: 16px; font-weight: 500; }
  p { margin: 0; white-space: pre-wrap; overflow-wrap: anywhere; max-height: 50vh; overflow: hidden; }
  input { width: 100%; margin-top: 14px; padding: 8px 10px; font: inherit; border: 2px solid #1a6fe8; border-radius: 8px; outline: 0; }
  footer { display: flex; justify-content: end; gap: 8px; margin-top: 20px; }
  button { min-width: 72px; height: 36px; padding: 0 16px; border: 0; border-radius: 18px; font: inherit; font-weight: 500; background: light-dark(#d3e3fd, #004a77); color: light-dark(#041e49, #c2e7ff); }
  button#ok { background: light-dark(#0b57d0, #a8c7fa); color: light-dark(#fff, #062e6f); }
  button:hover { filter: brightness(0.93); }
  .shade { position: fixed; inset: 0; background: #0003; }
  .chooser { inset: 0; margin: auto; width: min(640px, 94vw); height: min(380px, 86vh); border-radius: 12px; display: flex; }
  nav { flex: 0 0 150px; padding: 16px 8px; background: light-dark(#f1f2f4, #202124); }
  nav div { padding: 6px 12px; border-radius: 6px; }
  nav .here { background: light-dark(#0001, #fff2); font-weight: 500; }
  main { flex: 1; min-width: 0; padding: 18px; display: flex; flex-direction: column; }
  main footer { margin-top: auto; }
  .file { display: flex; gap: 10px; align-items: center; padding: 7px 10px; border-radius: 6px; white-space: nowrap; }
  .file span:last-child { margin-left: auto; opacity: 0.7; }
  .head { font-size: 12px; opacity: 0.7; border-bottom: 1px solid #8884; border-radius: 0; margin-bottom: 4px; }
  @media (max-width: 500px) { nav { display: none; } }`;

/** A widget over a picture of the page. */
export function overPage(picture: Buffer, widget: string, dark: boolean): string {
  return `<!doctype html><meta charset="utf-8"><style>:root { color-scheme: ${dark ? 'dark' : 'light'}; }${STYLE}</style>
    <img id="page" src="data:image/png;base64,${picture.toString('base64')}">${widget}`;
}

export interface ListOption {
  label: string;
  selected: boolean;
  disabled: boolean;
}

/** A select's list, under it or else above, showing the stretch that holds the option to pick (`#ok`). */
export function listHtml(options: ListOption[], pick: number, box: Box, viewport: Size): string {
  const [below, above] = [viewport.height - box.y - box.height - 20, box.y - 20];
  const down = below >= Math.min(options.length * 28, above);
  const fits = Math.max(1, Math.min(14, Math.floor((down ? below : above) / 28)));
  const first = Math.max(0, Math.min(pick - Math.floor(fits / 2), options.length - fits));
  const rows = options.slice(first, first + fits).map(({ label, selected, disabled }, i) => {
    const classes = ['row', selected && 'chosen', disabled && 'off'].filter(Boolean).join(' ');
    return `<div class="${classes}"${first + i === pick ? ' id="ok"' : ''}>${escape(label)}</div>`;
  });
  const edge = down ? `top: ${box.y + box.height + 4}px` : `bottom: ${viewport.height - box.y + 4}px`;
  return `<div class="panel list" style="left: ${box.x}px; min-width: ${box.width}px; ${edge}">${rows.join('')}</div>`;
}

export function dialogHtml(type: string, host: string, message: string, value: string): string {
  const leaving = type === 'beforeunload';
  return `<div class="panel dialog"><h1>${leaving ? 'Leave site?' : `${escape(host || 'This page')} says`}</h1>
    <p dir="auto">${leaving ? 'Changes you made may not be saved.' : escape(message)}</p>
    ${type === 'prompt' ? `<input value="${escape(value)}" spellcheck="false">` : ''}
    <footer>${type === 'alert' ? '' : '<button id="cancel">Cancel</button>'}<button id="ok">${leaving ? 'Leave' : 'OK'}</button></footer></div>`;
}

export function fileSize(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1000)} KB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** Lists only the files being uploaded: their neighbours on disk are nobody's business. */
export function chooserHtml(files: { name: string; bytes: number }[]): string {
  const icon =
    '<svg width="14" height="16" fill="none" stroke="currentColor" stroke-width="1.3"><path d="M1 1h7l5 5v9H1zM8 1v5h5"/></svg>';
  const rows = files
    .slice(0, 6)
    .map(
      ({ name, bytes }) =>
        `<div class="file pick">${icon}<span>${escape(name)}</span><span>${fileSize(bytes)}</span></div>`,
    );
  return `<div class="shade"></div><div class="panel chooser">
    <nav><div>Recent</div><div>Desktop</div><div class="here">Documents</div><div>Downloads</div></nav>
    <main><h1>Open</h1><div class="file head"><span>Name</span><span>Size</span></div>${rows.join('')}
    <footer><button>Cancel</button><button id="ok">Open</button></footer></main></div>`;
}
