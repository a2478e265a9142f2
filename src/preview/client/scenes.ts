import type { CardFields, Reply, Scene, SceneEdit, View, WrittenMark } from '../protocol.js';
import { ask, send, toast } from './api.js';
import { byId, el, icon } from './dom.js';
import { dropdown, field, saving, showParts, type Part } from './fields.js';
import type { Player } from './player.js';

const KINDS: { value: CardFields['kind']; label: string }[] = [
  { value: 'title', label: 'Title card' },
  { value: 'chapter', label: 'Chapter card' },
  { value: 'closing', label: 'Closing card' },
];
/** By then a scene's transition is over, and a card's lines are in place. */
const SETTLED_MS = 1100;

type Change<Edit = SceneEdit> = Edit extends unknown ? Omit<Edit, 'revision' | 'sceneId'> : never;

/** Each scene's transition and marks, and the cards: their words, and which there are. */
export class ScenesPanel {
  private view?: View;

  constructor(private readonly player: Player) {}

  show(view: View): void {
    const added = this.view && view.scenes.find(({ id, card }) => card && !this.scene(id));
    this.view = view;
    const [first, last] = [view.scenes[0]!, view.scenes.at(-1)!];
    showParts(byId('scenes'), [
      ...(first.card ? [] : [this.addButton(first, 'title', view.timeline.cut.title)]),
      ...view.scenes.flatMap((scene, i) => this.sceneParts(scene, i)),
      ...(last.card ? [] : [this.addButton(last, 'closing', 'Thanks for watching')]),
    ]);
    if (!added || byId('scenes').hidden) return;
    this.reveal(added.id);
    // After the page has put the focus back where it was.
    queueMicrotask(() => byId<HTMLInputElement>(`card-title-${added.id}`).select());
  }

  private scene(id: string): Scene | undefined {
    return this.view!.scenes.find((scene) => scene.id === id);
  }

  private reveal(id: string): void {
    const { startMs, endMs } = this.scene(id)!;
    if (!this.player.playing) this.player.seek(Math.min(startMs + SETTLED_MS, endMs - 1));
  }

  private change({ id }: Scene, change: Change): Promise<Reply> {
    return ask({ ...change, revision: this.view!.revision, sceneId: id });
  }

  private addButton(scene: Scene, kind: CardFields['kind'], title: string): Part {
    const onclick = (): void =>
      void this.change(scene, { kind: 'add-card', card: { kind, title, subtitle: '' } }).then(toast);
    const label = `Add a ${kind} card`;
    const ariaLabel = kind === 'chapter' ? `${label} before ${title}` : label;
    return {
      shows: [scene.id, kind, title],
      make: () => el('button', { className: 'add', ariaLabel, onclick }, icon('plus'), label),
    };
  }

  private markRow(sceneId: string, { index, verb, subject }: WrittenMark): HTMLElement {
    const onclick = (): void => send({ kind: 'remove-mark', revision: this.view!.revision, sceneId, index });
    return el(
      'div',
      { className: 'mark-row' },
      el('span', { className: 'action' }, icon('focus'), el('b', {}, verb), el('span', {}, subject)),
      el(
        'button',
        { className: 'icon-button', ariaLabel: `Remove ${verb} ${subject}`, title: 'Remove', onclick },
        icon('close'),
      ),
    );
  }

  private sceneParts(scene: Scene, index: number): Part[] {
    const { id, card, transition, isWritten } = scene;
    const name = scene.title || `Scene ${index + 1}`;
    const part = (shows: unknown[], make: () => HTMLElement): Part => ({ shows: [id, name, ...shows], make });
    const named = <T extends HTMLElement>(control: T, label: string): T => {
      control.onfocus = () => this.reveal(id);
      return Object.assign(control, { ariaLabel: `${label} of ${name}` });
    };
    const heading = (): HTMLElement => {
      const onclick = (): void => void this.change(scene, { kind: 'remove-card' }).then(toast);
      return el(
        'div',
        { className: 'scene-heading' },
        el(
          'button',
          { className: 'heading', onclick: () => this.reveal(id) },
          el('b', {}, String(index + 1)),
          el('span', {}, name),
        ),
        card &&
          el(
            'button',
            { className: 'icon-button', ariaLabel: `Remove ${name}`, title: 'Remove this card', onclick },
            icon('close'),
          ),
      );
    };
    const words = (key: 'title' | 'subtitle', label: string): Part =>
      part([key, card![key]], () => {
        const input = named(
          el('input', { id: `card-${key}-${id}`, type: 'text', value: card![key], dir: 'auto' }),
          label,
        );
        return field(
          label,
          saving(input, () => this.change(scene, { kind: 'edit-card', card: { [key]: input.value } })),
        );
      });
    const kind = (): HTMLElement => {
      const select = named(dropdown(`card-kind-${id}`, KINDS, card!.kind), 'Kind');
      const save = (): Promise<Reply> =>
        this.change(scene, { kind: 'edit-card', card: { kind: select.value as CardFields['kind'] } });
      return field('Kind', saving(select, save));
    };
    const entrance = (): HTMLElement => {
      const options = [{ value: '', label: 'As usual' }, ...this.view!.transitions];
      const select = named(dropdown(`transition-${id}`, options, transition ?? ''), 'Transition');
      const save = (): Promise<Reply> =>
        this.change(scene, { kind: 'transition', transition: select.value || undefined });
      return field('Transition', saving(select, save));
    };
    const followsPage = index > 0 && !card && !this.view!.scenes[index - 1]!.card;
    return [
      ...(followsPage ? [this.addButton(scene, 'chapter', name)] : []),
      part([index, Boolean(card)], heading),
      ...(card ? [words('title', 'Title'), words('subtitle', 'Subtitle'), part(['kind', card.kind], kind)] : []),
      ...(index > 0 && isWritten ? [part(['transition', transition], entrance)] : []),
      ...scene.marks.map((mark) => part([mark], () => this.markRow(id, mark))),
    ];
  }
}
