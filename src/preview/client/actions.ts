import type { Action, Scene, View } from '../protocol.js';
import { ask, toast } from './api.js';
import { byId, el, icon } from './dom.js';
import { markOnly, wordElements } from './words.js';
import { verbRow } from '../../take/verbs.js';

const DRAG_AFTER_PX = 4;
const EDGE_PX = 50;
/** By the verb's kind; a terminal's `run` has none. */
const ICONS: Record<string, string> = {
  typing: 'keys',
  key: 'keys',
  run: 'keys',
  observe: 'clock',
  mark: 'focus',
  scroll: 'scroll',
};

export function actionIcon(verb: string): SVGElement {
  return icon(ICONS[verbRow(verb)?.kind ?? verb] ?? 'pointer');
}

/** The word under a point in the script, or the nearest one that may take the action in the timeline. */
function wordAt({ clientX: x, clientY: y }: PointerEvent, open: HTMLElement[]): number | undefined {
  const under = document.elementsFromPoint(x, y);
  const direct = open.find((word) => under.includes(word));
  if (direct || !under.includes(byId('tracks'))) return direct && Number(direct.dataset.word);
  const away = (word: HTMLElement): number => {
    const { left, right } = word.getBoundingClientRect();
    return Math.max(left - x, x - right, 0);
  };
  const nearest = open.filter((word) => byId('tracks').contains(word)).sort((a, b) => away(a) - away(b))[0];
  return nearest && Number(nearest.dataset.word);
}

function scrollAtEdges({ clientX: x, clientY: y }: PointerEvent): void {
  const { left, right, top } = byId('scroller').getBoundingClientRect();
  if (y > top) byId('scroller').scrollLeft += x > right - EDGE_PX ? 10 : x < left + EDGE_PX ? -10 : 0;
}

function drag(start: PointerEvent, scene: Scene, action: Action, onDrop: (word: number) => void): void {
  const chip = start.currentTarget as HTMLElement;
  const [first, last] = action.range!;
  const open = wordElements(scene.id).filter(
    ({ dataset }) => Number(dataset.word) >= first && Number(dataset.word) <= last,
  );
  const ghost = el('div', { className: 'action ghost' }, ...[...chip.childNodes].map((node) => node.cloneNode(true)));
  const over = new AbortController();
  const { signal } = over;
  let latest = start;
  const track = (): void => {
    if (signal.aborted) return;
    scrollAtEdges(latest);
    const word = wordAt(latest, open);
    markOnly('target', word === undefined ? [] : wordElements(scene.id, word));
    ghost.style.translate = `${latest.clientX + 10}px ${latest.clientY + 12}px`;
    requestAnimationFrame(track);
  };
  const end = (): void => {
    over.abort();
    ghost.remove();
    for (const name of ['target', 'open', 'lifted', 'dragging']) markOnly(name, []);
  };
  const move = (event: PointerEvent): void => {
    latest = event;
    if (ghost.isConnected || Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) < DRAG_AFTER_PX)
      return;
    document.body.append(ghost);
    markOnly('dragging', [document.body]);
    markOnly('lifted', [chip]);
    markOnly('open', open);
    track();
  };
  const drop = (event: PointerEvent): void => {
    const word = ghost.isConnected ? wordAt(event, open) : undefined;
    end();
    if (word !== undefined) onDrop(word);
  };
  addEventListener('pointermove', move, { signal });
  addEventListener('pointerup', drop, { signal });
  addEventListener('pointercancel', end, { signal });
  addEventListener('keydown', ({ key }) => key === 'Escape' && end(), { signal });
}

/** An action that can be dragged to another word, or moved a word at a time with the arrow keys. */
export function actionChip(
  view: View,
  scene: Scene,
  action: Action,
  place: string,
  seek: (ms: number) => void,
): HTMLElement {
  const { index, verb, subject, word, range, hitMs } = action;
  const label = `${verb} ${subject}`;
  const chip = el(
    'button',
    {
      id: `${place}-${scene.id}-${index}`,
      className: range ? 'action movable' : 'action',
      ariaLabel: label,
      title: `${label}\n${range ? 'Drag it to another word, or use the arrow keys.' : 'It cannot be moved from here.'}`,
      onclick: () => seek(hitMs),
    },
    actionIcon(verb),
    el('b', {}, verb),
    el('span', {}, subject),
  );
  if (!range) return chip;
  const moveTo = (to: number): void => {
    if (to === word || to < range[0] || to > range[1] || chip.classList.contains('saving')) return;
    chip.classList.add('saving');
    void ask({ kind: 'move', revision: view.revision, sceneId: scene.id, action: index, word: to }).then((reply) => {
      if (!reply.ok) chip.classList.remove('saving');
      toast(reply);
    });
  };
  chip.addEventListener('pointerdown', (event) => event.button === 0 && drag(event, scene, action, moveTo));
  chip.onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    moveTo(word === undefined ? range[0] : word + step);
  };
  return chip;
}
