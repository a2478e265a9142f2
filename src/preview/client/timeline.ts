import { sceneNumber } from '../../util/names.js';
import type { Scene, View } from '../protocol.js';
import { actionChip } from './actions.js';
import { byId, clock, during, el, icon } from './dom.js';
import type { Player } from './player.js';
import { wordElement } from './words.js';

const ACTION_ROWS = 2;
/** The most room an action takes, with its target and without. */
const CHIP_PX = { near: 190, far: 90 };
/** Pixels a second, below which words are too narrow to read. */
const LEGIBLE = 130;
const LETTER_PX = 6;

type Range = [startMs: number, endMs: number];

/** Where words are drawn. One that is said too quickly to be read borrows room from those after it. */
function actionRanges({ words }: Scene, scale: number): Range[] {
  let freeAt = 0;
  return words.map(({ word, startMs, endMs }) => {
    const from = Math.max(startMs, freeAt);
    const leastMs = scale < LEGIBLE ? 0 : (1000 * LETTER_PX * (word.length + 1.5)) / scale;
    return [from, (freeAt = Math.max(endMs, from + leastMs))];
  });
}

/** Scenes, words and actions along one time axis, which can be scrubbed and zoomed. */
export class TimelinePanel {
  private view?: View;
  private scrubbing = false;
  private readonly tracks = byId('tracks');
  private readonly scroller = byId('scroller');
  private readonly zoom = byId<HTMLInputElement>('zoom');

  constructor(private readonly player: Player) {
    const { tracks, scroller, zoom } = this;
    const scrub = ({ clientX }: PointerEvent): void => {
      if (this.scrubbing) player.seek((1000 * (clientX - tracks.getBoundingClientRect().left)) / this.scale);
    };
    tracks.onpointerdown = (event) => {
      if (event.button !== 0 || (event.target as Element).closest('button')) return;
      tracks.setPointerCapture(event.pointerId);
      this.scrubbing = true;
      scrub(event);
    };
    tracks.onpointermove = scrub;
    tracks.addEventListener('lostpointercapture', () => (this.scrubbing = false));
    scroller.addEventListener('wheel', ({ deltaY }) => (scroller.scrollLeft += deltaY), { passive: true });
    zoom.oninput = () => {
      this.draw();
      scroller.scrollLeft = (player.ms / 1000) * this.scale - scroller.clientWidth / 2;
    };
    player.onTime((ms) => this.follow(ms));
  }

  show(view: View): void {
    this.view = view;
    this.draw();
  }

  /** Pixels a second. */
  private get scale(): number {
    return 2 ** this.zoom.valueAsNumber;
  }

  private follow(ms: number): void {
    const { scroller } = this;
    during(byId('playhead'), ms);
    const x = (ms / 1000) * this.scale - scroller.scrollLeft;
    if (this.scrubbing || document.body.classList.contains('dragging')) return;
    if (x < 0 || x > scroller.clientWidth - 40) scroller.scrollLeft += x - scroller.clientWidth / 5;
  }

  private draw(): void {
    const { view, scale, tracks } = this;
    if (!view) return;
    during(tracks, 0, view.durationMs).style.setProperty('--second', `${scale}px`);
    tracks.classList.toggle('far', scale < LEGIBLE);
    const everyMs = 1000 * ([1, 2, 5].find((each) => each * scale >= 70) ?? 10);
    const ticks = Array.from({ length: Math.ceil(view.durationMs / everyMs) }, (_, i) => i * everyMs);
    const flags = view.notes.flatMap(({ ms, message }) =>
      ms === undefined ? [] : [during(el('span', { className: 'flag', title: message }, icon('warning')), ms)],
    );
    byId('ruler').replaceChildren(
      ...ticks.map((ms) => during(el('span', { className: 'tick' }, clock(ms)), ms)),
      ...flags,
    );
    byId('scene-lane').replaceChildren(
      ...view.scenes.map(({ id, title, hero, startMs, endMs }, i) => {
        const label = el('span', {}, el('b', {}, String(sceneNumber(id) ?? i + 1)), title, hero && icon('star'));
        return during(el('div', { className: hero ? 'clip hero' : 'clip' }, label), startMs, endMs);
      }),
    );
    byId('word-lane').replaceChildren(
      ...view.scenes.flatMap((scene) =>
        actionRanges(scene, scale).map((span, i) => during(wordElement(scene, i), ...span)),
      ),
    );
    byId('action-lane').replaceChildren(...this.actions(view));
  }

  /** Each hangs from its word, in the first row that has room, and a dot shows when it takes effect. */
  private actions(view: View): HTMLElement[] {
    const freeAt = Array<number>(ACTION_ROWS).fill(-Infinity);
    return view.scenes.flatMap((scene) =>
      scene.actions.map((action) => {
        const startMs = action.word === undefined ? action.hitMs : actionRanges(scene, this.scale)[action.word]![0];
        const roomy = freeAt.findIndex((ms) => ms <= startMs);
        const row = roomy >= 0 ? roomy : freeAt.indexOf(Math.min(...freeAt));
        freeAt[row] = startMs + (1000 * CHIP_PX[this.scale < LEGIBLE ? 'far' : 'near']) / this.scale;
        const chip = actionChip(view, scene, action, 'timeline', (ms) => this.player.seek(ms));
        const pin = el('div', { className: action.word === undefined ? 'pin loose' : 'pin' }, chip);
        pin.style.setProperty('--row', String(row));
        return during(pin, startMs, Math.max(startMs, action.hitMs));
      }),
    );
  }
}
