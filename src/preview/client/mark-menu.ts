import { clamp, type Box } from '../../util/geometry.js';
import { MARK_VERBS, type MarkEdit, type Thing } from '../protocol.js';
import { ask, send, toast } from './api.js';
import { byId, problemParts } from './dom.js';
import type { Moment } from './picker.js';

type NewMark = MarkEdit & { kind: 'add-mark' };

const GAP_PX = 10;

/** What can be done with the thing or the area that was picked. */
export class MarkMenu {
  private picked?: { moment: Moment; things: Thing[]; area?: Box };
  private readonly menu = byId('mark-menu');
  private readonly choice = byId<HTMLSelectElement>('mark-thing');
  private readonly label = byId<HTMLInputElement>('mark-label');

  /** `outline` shows which part of the page is meant, and says where that is in the window. */
  constructor(private readonly outline: (box?: Box) => Box | undefined) {
    const dismiss = (): void => {
      this.close();
      byId('mark').focus();
    };
    this.choice.onchange = () => this.place();
    for (const verb of MARK_VERBS) byId(`mark-${verb}`).onclick = () => void this.add(verb);
    this.label.onkeydown = ({ key, isComposing }) =>
      key === 'Enter' && !isComposing ? void this.add('highlight') : undefined;
    this.menu.addEventListener('keydown', ({ key }) => key === 'Escape' && dismiss());
    byId('mark-close').onclick = dismiss;
    byId('retake').onclick = () => {
      send({ kind: 'retake', sceneId: this.picked!.moment.scene.id });
      dismiss();
    };
  }

  get isOpen(): boolean {
    return this.picked !== undefined;
  }

  /** Offers one of `things`, or else an area, which can only be blurred. */
  open(moment: Moment, things: Thing[], area?: Box): void {
    this.picked = { moment, things, area };
    this.choice.replaceChildren(
      ...(area ? ['This area'] : things.map(({ name }) => name)).map((name) => new Option(name)),
    );
    this.label.value = '';
    this.menu.hidden = false;
    for (const id of ['mark-highlight', 'mark-zoom', 'mark-look']) byId(id).hidden = !!area;
    byId('mark-old-take').hidden = !moment.scene.lacksOutline;
    byId('mark-problem').replaceChildren();
    this.place();
    this.choice.focus({ preventScroll: true });
  }

  refuse(): void {
    toast({ ok: false, message: 'There is no page in the picture now.', fix: 'Go to a moment that shows one.' });
  }

  close(): void {
    this.picked = undefined;
    this.menu.hidden = true;
    this.outline();
  }

  private get chosen(): Pick<NewMark, 'box' | 'thing'> {
    const { things, area } = this.picked!;
    const thing = things[this.choice.selectedIndex];
    return area ? { box: area } : { box: thing!.box, thing: thing!.index };
  }

  /** Under what was picked, or over it where there is no room. */
  private place(): void {
    const { menu } = this;
    const { x, y, width, height } = this.outline(this.chosen.box) ?? byId('transport').getBoundingClientRect();
    const origin = menu.offsetParent!.getBoundingClientRect();
    const below = y + height + GAP_PX;
    const top = below + menu.offsetHeight < innerHeight ? below : Math.max(0, y - GAP_PX - menu.offsetHeight);
    const left = clamp(x + (width - menu.offsetWidth) / 2 - origin.x, GAP_PX, origin.width - menu.offsetWidth - GAP_PX);
    Object.assign(menu.style, { left: `${left}px`, top: `${top - origin.y}px` });
  }

  private async add(verb: NewMark['verb']): Promise<void> {
    const { view, scene, frame } = this.picked!.moment;
    const style = (byId<HTMLSelectElement>('mark-style').value || undefined) as NewMark['style'];
    const look = verb === 'highlight' && { style, label: this.label.value };
    const where = { revision: view.revision, sceneId: scene.id, frame, ...this.chosen };
    const reply = await ask({ kind: 'add-mark', verb, ...where, ...look });
    if (!reply.ok) return byId('mark-problem').replaceChildren(...problemParts(reply));
    toast(reply);
    this.close();
  }
}
