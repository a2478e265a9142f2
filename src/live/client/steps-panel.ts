import { actionIcon } from '../../preview/client/actions.js';
import { byId, el, icon } from '../../preview/client/dom.js';
import { markOnly, wordElements } from '../../preview/client/words.js';
import type { Edit, Order, SceneView, State, StepView } from '../protocol.js';
import { Rewording } from './rewording.js';

function iconButton(name: string, label: string, onclick: () => void, title = label): HTMLElement {
  return el('button', { className: 'icon-button', ariaLabel: label, title, onclick }, icon(name));
}

/** What to say at the place where the next step goes. */
function describePlace({ lines, nextWord, isDraft, steps }: SceneView): string {
  const word = lines.flatMap(({ words }) => words).find(({ index }) => index === nextWord);
  if (word) return `The next step lands on “${word.word.replace(/\p{P}+$/u, '')}”`;
  if (!isDraft) return 'Pick a word, then do its action';
  return steps.length === 0 ? 'Go ahead: your steps are listed here' : 'The next step goes here';
}

/** The scenes, each with its words and its steps. */
export class StepsPanel {
  rewording?: Rewording;
  private readonly panel = byId('script');
  private scenes: SceneView[] = [];
  private drawn = '';
  /** Redrawing under a pressed button would lose the click. */
  private isPressed = false;

  constructor(private readonly order: (order: Order) => void) {
    this.panel.addEventListener('pointerdown', () => (this.isPressed = true));
    addEventListener('pointerup', () =>
      setTimeout(() => {
        this.isPressed = false;
        this.draw();
      }),
    );
  }

  update({ scenes }: State): void {
    this.scenes = scenes;
    this.draw();
  }

  private edit(edit: Edit): void {
    this.order({ kind: 'edit', edit });
  }

  private draw(): void {
    const { panel } = this;
    const wanted = JSON.stringify([this.scenes, this.rewording?.place]);
    if (this.isPressed || wanted === this.drawn) return;
    this.drawn = wanted;
    const focused = panel.contains(document.activeElement) ? (document.activeElement as HTMLElement) : undefined;
    let count = 0;
    panel.replaceChildren(...this.scenes.map((scene, i) => this.sceneElement(scene, i, () => ++count)));
    if (focused?.isConnected) focused.focus();
    else if (!panel.matches(':hover')) panel.querySelector('.place-mark')?.scrollIntoView({ block: 'nearest' });
  }

  private sceneElement(scene: SceneView, index: number, nextNumber: () => number): HTMLElement {
    const { id: sceneId, steps, fixed, isCurrent } = scene;
    const rows = steps.map((step) => this.stepElement(scene, step, nextNumber()));
    const mark = el('li', { className: 'place-mark', role: 'none' }, describePlace(scene));
    if (isCurrent) rows.splice(steps.filter(({ ahead }) => !ahead).length, 0, mark);
    return el(
      'section',
      { className: isCurrent ? 'current' : '' },
      el(
        'div',
        { className: 'heading' },
        el('b', {}, String(index + 1)),
        el('span', {}, scene.title),
        (fixed !== undefined || scene.isDraft) && el('small', {}, fixed ?? 'Draft'),
        !fixed &&
          iconButton('replay', `Replay to the start of scene ${index + 1}`, () =>
            this.order({ kind: 'replay', sceneId }),
          ),
      ),
      ...scene.lines.map((_, line) => this.lineElement(scene, index, line)),
      el('ol', { className: 'steps' }, ...rows),
    );
  }

  private stepElement({ id: sceneId }: SceneView, step: StepView, number: number): HTMLElement {
    const { key, verb, subject, detail, setup, word = -1 } = step;
    const states = (['setup', 'ahead', 'failed'] as const).filter((state) => step[state]);
    return el(
      'li',
      {
        className: ['step', ...states].join(' '),
        onmouseenter: () => markOnly('lit', wordElements(sceneId, word)),
        onmouseleave: () => markOnly('lit', []),
      },
      actionIcon(verb),
      el('p', { title: step.source }, el('b', {}, verb), ` ${subject} `, detail && el('span', {}, detail)),
      setup && el('small', {}, 'setup'),
      el(
        'div',
        { className: 'row-tools' },
        iconButton(
          'replay',
          `Replay to step ${number}`,
          () => this.order({ kind: 'replay', sceneId, key }),
          'Replay to here, and record on',
        ),
        iconButton(
          setup ? 'eye' : 'eye-off',
          `Move step ${number} ${setup ? 'on camera' : 'to setup'}`,
          () => this.edit({ kind: 'setup', key }),
          setup ? 'Film this step and those below' : 'Do this step and those above off camera',
        ),
        iconButton('close', `Delete step ${number}`, () => this.edit({ kind: 'delete', key }), 'Delete'),
      ),
    );
  }

  private lineElement(scene: SceneView, index: number, line: number): HTMLElement {
    const { rewording } = this;
    if (rewording?.place.sceneId === scene.id && rewording.place.line === line) return rewording.form;
    const { text, words } = scene.lines[line]!;
    const reword = (): void => this.reword(scene.id, line, text!);
    const shown = words.flatMap(({ index: word, word: said, joined }) => {
      const element = el('span', { className: 'word' }, said);
      const onclick = (): void => this.edit({ kind: 'word', sceneId: scene.id, word });
      const onkeydown = ({ key }: KeyboardEvent): void => {
        if (key === 'Enter') onclick();
      };
      Object.assign(element.dataset, { scene: scene.id, word });
      element.classList.toggle(
        'anchor',
        scene.steps.some((step) => step.word === word),
      );
      element.classList.toggle('spoken', scene.nextWord === word);
      if (!scene.isDraft && !scene.fixed) Object.assign(element, { tabIndex: 0, onclick, onkeydown });
      return [joined ? '' : ' ', element];
    });
    const onclick = text !== undefined && (scene.isDraft || words.length === 0) ? reword : null;
    return el(
      'div',
      { className: onclick ? 'line draft' : 'line' },
      el('p', { dir: 'auto', onclick }, ...(words.length > 0 ? shown : [el('i', {}, 'Nothing is said yet.')])),
      text !== undefined && iconButton('pencil', `Reword line ${line + 1} of scene ${index + 1}`, reword, 'Reword'),
    );
  }

  private reword(sceneId: string, line: number, from: string): void {
    const close = (): void => {
      this.rewording = undefined;
      this.draw();
    };
    if (!this.rewording?.isChanged)
      this.rewording = new Rewording({ sceneId, line }, from, (edit) => this.edit(edit), close);
    this.isPressed = false;
    this.draw();
    this.rewording.input.focus();
  }
}
