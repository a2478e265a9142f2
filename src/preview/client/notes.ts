import type { Note, View } from '../protocol.js';
import { byId, clock, el, icon, problemParts } from './dom.js';
import type { Player } from './player.js';

const KINDS: Record<Note['kind'], string> = { lint: 'Story', drift: 'Timing', build: 'Build' };
/** Playing from a little before a note shows what it is about. */
const RUN_UP_MS = 800;

export function setUpTabs(): void {
  const tabs = [...document.querySelectorAll<HTMLElement>('[role=tab]')];
  for (const chosen of tabs) {
    chosen.onkeydown = (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!step) return;
      event.preventDefault();
      const next = tabs.at((tabs.indexOf(chosen) + step) % tabs.length)!;
      next.focus();
      next.click();
    };
    chosen.onclick = () => {
      for (const tab of tabs) {
        tab.ariaSelected = String(tab === chosen);
        byId(tab.getAttribute('aria-controls')!).hidden = tab !== chosen;
      }
    };
  }
}

export function showNotes({ notes }: View, player: Player): void {
  const items = notes.map((note) => {
    const { kind, ms } = note;
    const seek = (): void => (ms === undefined ? undefined : player.seek(ms - (kind === 'drift' ? RUN_UP_MS : 0)));
    const heading = el(
      'span',
      { className: 'kind' },
      icon('warning'),
      KINDS[kind],
      el('time', {}, ms !== undefined && clock(ms)),
    );
    return el('button', { className: 'note', onclick: seek }, heading, ...problemParts(note));
  });
  const none = el(
    'p',
    { className: 'empty' },
    'No warnings. The story passes lint, and every action lands on its word.',
  );
  byId('notes').replaceChildren(...(items.length > 0 ? items : [none]));
  Object.assign(byId('note-count'), { textContent: notes.length, hidden: notes.length === 0 });
}
