/** Shared with the likenesses that are drawn outside the page. */
export const PANEL_STYLE = `
  .panel { position: fixed; font: 14px/1.4 system-ui, Inter, sans-serif; color: light-dark(#1f1f1f, #e8eaed); background: light-dark(#fff, #292a2d); box-shadow: 0 0 0 1px #0002, 0 6px 20px #0004; overflow: hidden; }
  .list { padding: 4px; border-radius: 8px; white-space: nowrap; }
  .row { height: 28px; padding: 0 20px 0 26px; border-radius: 5px; display: flex; align-items: center; position: relative; }
  .off { opacity: 0.45; }
  .row.chosen::before { content: ''; position: absolute; left: 10px; top: 8px; width: 5px; height: 10px; border: solid; border-width: 0 2px 2px 0; rotate: 45deg; }`;

export const LIKENESS_STYLE = `
  * { box-sizing: border-box; scrollbar-width: none; }
  [popover] { inset: auto; margin: 0; padding: 0; border: 0; cursor: default; user-select: none; color-scheme: light dark; }
  ${PANEL_STYLE}
  .tooltip { padding: 4px 8px; border-radius: 4px; font-size: 13px; width: max-content; max-width: min(420px, 96vw); white-space: pre-line; overflow-wrap: anywhere; box-shadow: 0 0 0 1px #0003, 0 2px 6px #0003; }
  .download { top: 12px; right: 12px; width: min(290px, 90vw); padding: 12px 16px; border-radius: 12px; display: flex; gap: 14px; align-items: center; }
  .download .icon { flex: none; width: 34px; height: 34px; border-radius: 50%; background: light-dark(#d3e3fd, #004a77); }
  .download .icon div { height: 100%; background: light-dark(#0b57d0, #c2e7ff); clip-path: path('M16 9h2v8.2l3-3 1.4 1.4L17 21l-5.4-5.4L13 14.2l3 3zM10 23h14v2H10z'); }
  .download .words { min-width: 0; }
  .download .words div { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  .note { font-size: 12px; opacity: 0.7; }
  .list { overflow-y: auto; max-width: 96vw; }
  .list .note { margin-left: auto; padding-left: 16px; }
  .suggestion { padding-left: 10px; }
  .group { padding-left: 10px; font-weight: 600; }
  .list .row[role]:not(.off):hover, .list:not(:hover) .active, .cell.active { background: #1a6fe8; color: #fff; }
  .calendar { padding: 10px; border-radius: 8px; display: flex; gap: 10px; font-size: 13px; }
  .bar { display: flex; align-items: center; justify-content: space-between; }
  .title { flex: 1; padding-left: 6px; font-weight: 600; }
  .link { padding: 4px 6px 0; color: light-dark(#0b57d0, #a8c7fa); }
  .grid { display: grid; grid-template-columns: repeat(7, 30px); }
  .grid.months { grid-template-columns: repeat(4, 52px); row-gap: 8px; margin: 8px 0; }
  .cell { height: 25px; min-width: 28px; display: grid; place-items: center; border-radius: 5px; }
  .cell[role]:not(.active, .off):hover { background: #1a6fe830; }
  .today { box-shadow: inset 0 0 0 1px #888; }
  .outside { color: #888; }
  .arrow::before { content: ''; width: 7px; height: 7px; border: solid; border-width: 1.5px 0 0 1.5px; rotate: -45deg; }
  .arrow.next::before { rotate: 135deg; }
  .column { width: 40px; height: 200px; overflow-y: auto; position: relative; }
  .colour { width: 230px; border-radius: 8px; }
  .shades { height: 120px; background: linear-gradient(#0000, #000), linear-gradient(90deg, #fff, hsl(from var(--value) h 100 50)); }
  .colour .bar { gap: 12px; padding: 12px 14px 0; }
  .swatch { width: 28px; height: 28px; border-radius: 50%; background: var(--value); box-shadow: 0 0 0 1px #8886; }
  .hues { flex: 1; height: 12px; border-radius: 6px; background: linear-gradient(90deg in hsl longer hue, red, red); }
  .code { margin: 10px 14px 14px; border: 1px solid #8886; }`;
