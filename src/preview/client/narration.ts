import { sceneNumber } from '../../util/names.js';
import type { Line, Scene, View } from '../protocol.js';
import { actionChip } from './actions.js';
import { ask, toast } from './api.js';
import { byId, clock, el, icon, problemParts, seconds } from './dom.js';
import type { Player } from './player.js';
import { markOnly, wordElement, wordElements } from './words.js';

/** A line being reworded. It outlives a reload, so that nothing typed is lost. */
interface Draft {
  sceneId: string;
  line: number;
  /** The text that it started from, and the files' revision then. */
  from: string;
  revision: string;
  form: HTMLFormElement;
}

function describeDrift({ driftMs }: Scene): string {
  const longer = driftMs > 0 ? 'actions' : 'words';
  return `Before the cut, the ${longer} run ${seconds(Math.abs(driftMs))} longer. The cut evens that out.`;
}

/** The narration as text that follows the voice, seeks, and can be reworded. */
export class NarrationPanel {
  private view?: View;
  private draft?: Draft;
  private spoken = '';
  private readonly panel = byId('script');

  constructor(private readonly player: Player) {
    player.onTime((ms) => this.follow(ms));
  }

  show(view: View): void {
    const { draft } = this;
    // Changes elsewhere in the files are no reason to refuse this line.
    if (draft && draft.from === view.scenes.find(({ id }) => id === draft.sceneId)?.lines[draft.line]?.text)
      draft.revision = view.revision;
    this.view = view;
    this.draw();
  }

  private draw(): void {
    const view = this.view!;
    const scenes = view.scenes.map((scene, i) =>
      el(
        'section',
        { id: `script-${scene.id}` },
        el(
          'button',
          { className: 'heading', title: describeDrift(scene), onclick: () => this.player.seek(scene.startMs) },
          el('b', {}, String(sceneNumber(scene.id) ?? i + 1)),
          el('span', {}, scene.title || 'Untitled'),
          scene.hero && el('em', {}, icon('star'), 'Hero'),
          el('time', {}, `${clock(scene.startMs)} · ${seconds(scene.endMs - scene.startMs)}`),
        ),
        ...scene.lines.map((line, i) => this.lineElement(scene, line, i)),
        scene.lines.length === 0 && el('p', { className: 'empty' }, 'Nothing is said in this scene.'),
      ),
    );
    this.panel.replaceChildren(...scenes);
    if (this.draft && !this.draft.form.isConnected) this.panel.prepend(this.draft.form);
    this.spoken = '';
    this.follow(this.player.ms);
  }

  private lineElement(scene: Scene, { text, parts }: Line, index: number): HTMLElement {
    if (this.draft?.sceneId === scene.id && this.draft.line === index) return this.draft.form;
    const seek = (ms: number): void => this.player.seek(ms);
    const shown = parts.flatMap((part) => {
      if ('pauseMs' in part) return [' ', el('span', { className: 'pause', title: 'A pause' }, seconds(part.pauseMs))];
      const { joined, startMs, endMs } = scene.words[part.word]!;
      // The frame in which a word begins may still show the one before.
      const onclick = (): void => seek(Math.min(endMs - 1, startMs + 1000 / this.view!.timeline.fps));
      const word = Object.assign(wordElement(scene, part.word), { onclick });
      const action = scene.actions.find((each) => each.word === part.word);
      const chip = action && actionChip(this.view!, scene, action, 'script', seek);
      return [joined ? '' : ' ', chip ? el('span', { className: 'landing' }, chip, word) : word];
    });
    const line = el('div', { className: 'line' }, el('p', { dir: 'auto' }, ...shown));
    if (text === undefined) return line;
    line.ondblclick = () => this.edit(scene, index, text);
    const label = `Reword line ${index + 1} of ${scene.id.replace('-', ' ')}`;
    const button = { className: 'reword', title: 'Reword', ariaLabel: label };
    line.append(el('button', { ...button, onclick: () => this.edit(scene, index, text) }, icon('pencil')));
    return line;
  }

  private edit(scene: Scene, line: number, from: string): void {
    const open = this.draft?.form.querySelector('textarea');
    if (open && open.value !== this.draft!.from) return open.focus();
    this.player.pause();
    const input = el('textarea', { id: 'wording', value: from, rows: 6, dir: 'auto', ariaLabel: 'The words to speak' });
    const refusal = el('div', { className: 'refusal', role: 'alert' });
    const close = (): void => {
      this.draft = undefined;
      this.draw();
    };
    const form = el(
      'form',
      { className: 'editor' },
      input,
      refusal,
      el('small', {}, 'Brackets are not spoken: [pause: 0.5s] leaves a silence.'),
      el('button', { type: 'button', className: 'button', onclick: close }, 'Cancel'),
      el('button', { className: 'button primary' }, 'Save'),
    );
    const draft = (this.draft = { sceneId: scene.id, line, from, revision: this.view!.revision, form });
    const submit = async (): Promise<void> => {
      const reply = await ask({ kind: 'reword', revision: draft.revision, sceneId: scene.id, line, text: input.value });
      if (reply.ok) {
        toast(reply);
        return close();
      }
      const theirs = this.view!.scenes.find(({ id }) => id === scene.id)?.lines[line]?.text;
      if (theirs === undefined || theirs === draft.from) return refusal.replaceChildren(...problemParts(reply));
      // Once the other version has been shown, saving again is a choice to replace it.
      refusal.replaceChildren(
        ...problemParts({ ...reply, fix: `The line now reads “${theirs}” Save again to replace it.` }),
      );
      Object.assign(draft, { from: theirs, revision: this.view!.revision });
    };
    form.onsubmit = (event) => {
      event.preventDefault();
      void submit();
    };
    input.onkeydown = (event) => {
      if (event.key === 'Escape') close();
      if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      form.requestSubmit();
    };
    this.draw();
    input.focus();
  }

  private follow(ms: number): void {
    const scene = this.view?.scenes.findLast(({ startMs }) => startMs <= ms);
    if (!scene) return;
    const word = scene.words.findLastIndex(({ startMs, endMs }) => startMs <= ms && ms < endMs + 250);
    if (this.spoken === (this.spoken = `${scene.id} ${word}`)) return;
    const words = wordElements(scene.id, word);
    markOnly('spoken', words);
    markOnly('current', [byId(`script-${scene.id}`)]);
    if (!this.draft && !this.panel.matches(':hover'))
      words.find((each) => this.panel.contains(each))?.scrollIntoView({ block: 'nearest' });
  }
}
