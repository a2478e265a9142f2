import { ASPECTS, type State, type View } from '../protocol.js';
import { send } from './api.js';
import { byId, el, icon, problemParts } from './dom.js';

/** The bar at the top: what is going on, the voice, undoing and rendering. */
export class Toolbar {
  private view?: View;
  private state?: State;
  private readonly voice = byId<HTMLSelectElement>('voice');

  constructor() {
    this.voice.onchange = () => send({ kind: 'try-voice', voice: this.voice.value });
    byId('keep-voice').onclick = () => send({ kind: 'keep-voice', revision: this.view?.revision ?? '' });
    byId('drop-voice').onclick = () => send({ kind: 'try-voice' });
    for (const kind of ['undo', 'render', 'retry'] as const) byId(kind).onclick = () => send({ kind });
  }

  show(view: View): void {
    this.view = view;
    const { title } = view.timeline.cut;
    byId('title').textContent = title;
    document.title = `${title} · demofly`;
    byId('aspects').replaceChildren(
      ...ASPECTS.map((aspect) => {
        const onclick = (): void => send({ kind: 'aspect', revision: view.revision, aspect });
        return el('button', { id: `aspect-${aspect}`, ariaPressed: String(aspect === view.aspect), onclick }, aspect);
      }),
    );
    const listed = view.voices.some(({ voices }) => voices.some(({ id }) => id === view.voice));
    this.voice.replaceChildren(
      ...(listed ? [] : [el('option', { value: view.voice, disabled: true }, view.voice)]),
      ...view.voices.map(({ label, voices }) =>
        el('optgroup', { label }, ...voices.map((each) => el('option', { value: each.id }, each.label))),
      ),
    );
    if (this.state) this.update(this.state);
  }

  update(state: State): void {
    const { name, activity, problem, trying, canUndo, rendered = [] } = state;
    const { view, voice } = this;
    const percent = activity?.fraction === undefined ? '' : ` ${Math.floor(activity.fraction * 100)}%`;
    const mood = activity || (!problem && view?.id !== state.viewId) ? 'busy' : problem ? 'broken' : 'ready';
    const status = {
      busy: `${activity?.label ?? 'Updating'}${percent || '…'}`,
      broken: 'Needs a fix',
      ready: 'Up to date',
    };
    document.body.dataset.mood = mood;
    byId('name').textContent = name;
    byId('status').textContent = status[mood];
    byId('screen').dataset.waiting = mood === 'busy' ? status.busy : '';
    byId('progress').style.scale = `${activity?.fraction ?? 0} 1`;
    byId('problem').hidden = !problem;
    byId('problem-text').replaceChildren(...(problem ? problemParts(problem) : []));

    voice.disabled = !view;
    voice.value = trying ?? view?.voice ?? '';
    byId('trial').hidden = !trying;
    // A voice can be kept once it has been heard to work.
    byId<HTMLButtonElement>('keep-voice').disabled = mood !== 'ready';
    byId<HTMLButtonElement>('undo').disabled = !canUndo;
    byId<HTMLButtonElement>('render').disabled = !view || activity?.kind === 'render';
    if (JSON.stringify(rendered) !== JSON.stringify(this.state?.rendered ?? [])) {
      const links = rendered.map(({ name: file, path, url }) =>
        el('a', { className: 'button', href: url, download: file, title: `Saved as ${path}` }, icon('download'), file),
      );
      byId('downloads').replaceChildren(...links);
    }
    this.state = state;
  }
}
