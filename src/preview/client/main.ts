import type { State } from '../protocol.js';
import { fetchView, follow } from './api.js';
import { setUpTabs, showNotes } from './notes.js';
import { Picker } from './picker.js';
import { Player } from './player.js';
import { NarrationPanel } from './narration.js';
import { Reader } from './reader.js';
import { ScenesPanel } from './scenes.js';
import { SettingsPanel } from './settings.js';
import { TimelinePanel } from './timeline.js';
import { Toolbar } from './toolbar.js';

const player = new Player();
const toolbar = new Toolbar();
const reader = new Reader(player);
const panels = [
  new TimelinePanel(player),
  new NarrationPanel(player),
  new ScenesPanel(player),
  new SettingsPanel(),
  new Picker(player),
  reader,
  toolbar,
];
let shownId: string | undefined;
let loading = Promise.resolve();

async function load(state: State): Promise<void> {
  if (!state.viewId || state.viewId === shownId) return;
  try {
    const view = await fetchView();
    if (view.id === shownId) return;
    await player.load(view);
    // What had the focus is made anew, under the same id.
    const focused = document.activeElement?.id;
    for (const panel of panels) panel.show(view);
    showNotes(view, player);
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
    shownId = view.id;
  } catch (error) {
    toolbar.update({ ...state, problem: state.problem ?? { message: `The cut could not be shown. ${String(error)}` } });
  }
}

setUpTabs();
follow((state) => {
  toolbar.update(state);
  loading = loading.then(() => load(state)).then(() => reader.update());
});
