import { byId, el, problemParts } from '../../preview/client/dom.js';
import type { Input, Order, State, Tool } from '../protocol.js';

const STATUS: Record<State['phase'], string> = {
  opening: 'Opening…',
  recording: 'Recording',
  'signing-in': 'Not recording',
  building: 'Building…',
  done: 'Done',
  failed: 'Stopped',
};
const TOOL_HINTS: Record<Tool, string> = {
  highlight: 'Click what should stand out.',
  zoom: 'Click what the camera should move in on.',
  hover: 'Click what the pointer should rest on.',
  wait: 'Click the words to wait for.',
};

/** Everything around the picture: the header, the address bar, the tools, and what the app asks of the person. */
export class Controls {
  private state?: State;
  private readonly address = byId<HTMLInputElement>('address');
  private readonly tools = [...document.querySelectorAll<HTMLElement>('[data-tool]')];

  constructor(send: (message: Input | Order) => void) {
    const on = (id: string, message: Input | Order): void => byId(id).addEventListener('click', () => send(message));
    for (const kind of ['undo', 'sign-in', 'finish'] as const) on(kind, { kind });
    for (const way of ['back', 'forward', 'reload'] as const) on(way, { kind: 'history', way });
    on('signed-in', { kind: 'sign-in' });
    on('scene', { kind: 'edit', edit: { kind: 'scene' } });
    on('dismiss', { kind: 'answer', accept: false });
    byId('choose').onclick = () => byId('files').click();
    byId('retry').onclick = () => {
      const { id, steps } = this.state!.scenes.find(({ isCurrent }) => isCurrent)!;
      send({ kind: 'replay', sceneId: id, key: steps.findLast(({ ahead, failed }) => !ahead || failed)?.key });
    };
    for (const button of this.tools) {
      const tool = button.dataset.tool as Tool;
      button.onclick = () => send({ kind: 'tool', tool: this.state?.tool === tool ? undefined : tool });
    }
    const onSubmit = (id: string, message: () => Input | Order): void =>
      byId(id).addEventListener('submit', (event) => {
        event.preventDefault();
        send(message());
      });
    onSubmit('location', () => ({ kind: 'goto', address: this.address.value }));
    onSubmit('dialog', () => ({ kind: 'answer', accept: true, text: byId<HTMLInputElement>('reply').value }));
    byId('dialog').onkeydown = ({ key }) => {
      if (key === 'Escape') send({ kind: 'answer', accept: false });
    };
    this.address.onfocus = () => this.address.select();
  }

  update(state: State): void {
    const { phase, activity, problem, tool, progress = 0 } = state;
    const isOver = /building|done|failed/.test(phase);
    document.title = `${state.name} · demofly record`;
    document.body.dataset.phase = phase;
    document.body.dataset.mood = phase === 'failed' ? 'broken' : /recording|done/.test(phase) ? 'ready' : 'busy';
    byId('name').textContent = state.name;
    byId('status').textContent = (phase === 'opening' && activity) || STATUS[phase];
    byId('progress').style.scale = `${progress} 1`;
    byId<HTMLButtonElement>('undo').disabled = !state.canUndo;
    byId<HTMLButtonElement>('finish').disabled = isOver;
    byId<HTMLButtonElement>('sign-in').disabled = isOver;
    byId('sign-in').ariaPressed = String(phase === 'signing-in');
    byId('signing-in').hidden = phase !== 'signing-in';
    byId('chooser').hidden = !state.chooser || isOver;
    byId('writes').hidden = !state.repeatsWrites || isOver;
    byId('problem').hidden = !problem;
    byId('retry').hidden = isOver;
    byId('problem-text').replaceChildren(...(problem ? problemParts(problem) : []));
    for (const id of ['location', 'tools', 'script', 'scene'])
      byId(id).inert = isOver || (phase === 'signing-in' && id !== 'location');
    for (const button of this.tools) button.ariaPressed = String(button.dataset.tool === tool);
    if (document.activeElement !== this.address) this.address.value = state.address;
    const secrets = state.variables.map((name) => `\${${name}}`).join(', ');
    byId('hint').textContent =
      tool && !isOver ? TOOL_HINTS[tool] : secrets && `${secrets} stands for what you typed, which is in no file.`;
    const next = state.scenes
      .slice(state.scenes.findIndex(({ isCurrent }) => isCurrent) + 1)
      .find(({ fixed }) => !fixed);
    byId('scene-label').textContent = next?.steps.length === 0 ? 'Next scene' : 'New scene';
    this.showOutcome(state);
    this.showDialog(state);
    this.state = state;
  }

  private showOutcome({ phase, activity = '', video }: State): void {
    const title = phase === 'building' ? 'Making your video' : video ? 'Your video is ready' : 'The demo is saved';
    byId('outcome').hidden = !/building|done/.test(phase);
    byId('outcome-text').replaceChildren(el('b', {}, title), ...problemParts({ message: video ?? '', fix: activity }));
  }

  private showDialog({ dialog }: State): void {
    const reply = byId<HTMLInputElement>('reply');
    byId('dialog').hidden = !dialog;
    if (!dialog || this.state?.dialog) return;
    byId('question').textContent = dialog.type === 'beforeunload' ? 'Leave this page?' : dialog.message;
    byId('dismiss').hidden = dialog.type === 'alert';
    [reply.hidden, reply.value] = [dialog.type !== 'prompt', dialog.text];
    (reply.hidden ? byId('accept') : reply).focus();
    if (!reply.hidden) reply.select();
  }

  showLost(): void {
    const problem = {
      message: 'The recorder has stopped.',
      fix: 'Every step is kept. Run `demofly record` again to carry on.',
    };
    if (this.state) this.update({ ...this.state, phase: 'failed', activity: undefined, problem });
  }
}
