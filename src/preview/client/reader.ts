import type { Problem, Scene, View } from '../protocol.js';
import { askWithFile, toast } from './api.js';
import { Recording, closeStream, describeDeviceError, listMicrophones, openCamera, type Recorded } from './devices.js';
import { byId, el, icon, problemParts } from './dom.js';
import { showParts } from './fields.js';
import type { Player } from './player.js';
import { earlierParts, prompterLines } from './prompter.js';

const STATUS = {
  idle: '',
  opening: 'Waiting for the microphone…',
  recording: 'Recording. Start when you are ready.',
  saving: 'Saving…',
  cutting: 'Cutting the demo to your reading…',
};

/** "Read it yourself": a prompter that records one scene at a time. */
export class Reader {
  private view?: View;
  private sceneId = '';
  private phase: keyof typeof STATUS = 'idle';
  private recording?: Recording;
  private camera?: MediaStream;
  /** A reading that the server has not taken. It is kept until it has, or another is made. */
  private unsaved?: Recorded & { sceneId: string };
  private problem?: Problem;
  private readonly panel = byId('reader');
  private readonly useCamera = byId<HTMLInputElement>('camera');
  private readonly microphone = byId<HTMLSelectElement>('microphone');

  constructor(private readonly player: Player) {
    byId('read').onclick = byId('reader-close').onclick = () => this.toggle();
    byId('record').onclick = () => (this.recording ? this.recording.stop() : void this.record());
    byId('discard').onclick = () => this.discard();
    byId('resend').onclick = () => void this.save();
    byId('hear').onclick = () => this.hear();
    byId('next-reading').onclick = () => this.choose(this.spoken[this.spoken.indexOf(this.scene!) + 1]!);
    this.useCamera.onchange = () => void this.switchCamera();
    addEventListener('beforeunload', (event) => (this.recording ?? this.unsaved) && event.preventDefault());
  }

  show(view: View): void {
    this.view = view;
    if (this.phase === 'cutting') this.phase = 'idle';
    this.update();
  }

  update(): void {
    const { phase, spoken } = this;
    const { mood } = document.body.dataset;
    if (phase === 'cutting' && mood === 'broken') this.phase = 'idle';
    byId<HTMLButtonElement>('read').disabled = spoken.length === 0;
    const { scene } = this;
    if (!scene || this.panel.hidden) return byId('earlier-list').replaceChildren();

    const isFree = this.phase === 'idle' || this.phase === 'cutting';
    const record = byId<HTMLButtonElement>('record');
    this.panel.dataset.phase = this.phase;
    record.textContent = this.recording ? 'Stop' : scene.reading ? 'Record again' : 'Record';
    record.ariaDisabled = String(!isFree && !this.recording);
    byId('discard').hidden = byId('level').hidden = !this.recording;
    byId('resend').hidden = !this.unsaved || !isFree;
    byId('hear').hidden = !scene.reading || this.phase !== 'idle';
    byId('next-reading').hidden = !isFree || scene === spoken.at(-1);
    byId('reader-status').textContent = STATUS[this.phase];
    for (const control of [this.useCamera, this.microphone, byId<HTMLButtonElement>('reader-close')])
      control.disabled = !isFree;
    const misread = this.view!.notes.find((note) => note.misread === scene.id);
    const problem = this.problem ?? (this.phase === 'idle' && scene.reading ? misread : undefined);
    showParts(
      byId('reader-problem'),
      problem ? [{ shows: problem, make: () => el('div', {}, ...problemParts(problem)) }] : [],
    );

    showParts(
      byId('reader-scenes'),
      spoken.map((each) => ({
        shows: [each.id, each.title, Boolean(each.reading), each === scene, isFree],
        make: () => this.sceneButton(each, !isFree),
      })),
    );
    const lines = prompterLines(scene);
    showParts(
      byId('prompter'),
      lines.map((line, i) => ({ shows: [i, line.textContent], make: () => line })),
    );
    const earlier = earlierParts(scene);
    byId('earlier').hidden = earlier.length === 0 || !isFree;
    showParts(byId('earlier-list'), earlier);
  }

  private get spoken(): Scene[] {
    return this.view?.scenes.filter(({ words }) => words.length > 0) ?? [];
  }

  private get scene(): Scene | undefined {
    return this.spoken.find(({ id }) => id === this.sceneId) ?? this.spoken[0];
  }

  private sceneButton(scene: Scene, disabled: boolean): HTMLElement {
    const { id, title, reading } = scene;
    const name = title || id.replace('-', ' ');
    const state = { ariaLabel: reading ? `${name}, read` : name, ariaPressed: String(scene === this.scene), disabled };
    const onclick = (): void => {
      this.choose(scene);
      byId(`read-${id}`).focus();
    };
    return el('button', { id: `read-${id}`, ...state, onclick }, reading && icon('check'), name);
  }

  private toggle(): void {
    if (this.phase !== 'idle' && this.phase !== 'cutting') return;
    const opens = this.panel.hidden === true;
    this.panel.hidden = !opens;
    byId('read').ariaExpanded = String(opens);
    if (opens) this.choose(this.spoken.findLast(({ startMs }) => startMs <= this.player.ms) ?? this.spoken[0]!);
    byId(opens ? 'record' : 'read').focus();
    void this.switchCamera();
    void this.offerMicrophones();
  }

  private choose({ id }: Scene): void {
    [this.sceneId, this.problem] = [id, undefined];
    this.player.pause();
    this.player.seek(this.scene!.words[0]!.endMs);
    this.update();
    byId('prompter').scrollTop = 0;
  }

  private hear(): void {
    const { startMs, endMs } = this.scene!;
    this.player.seek(startMs);
    this.player.play(endMs - 1);
  }

  private async offerMicrophones(): Promise<void> {
    const [found, chosen] = [await listMicrophones(), this.microphone.value];
    this.microphone.replaceChildren(
      ...found.map(({ value, label }) => new Option(label, value, false, value === chosen)),
    );
    this.microphone.hidden = found.length < 2;
  }

  /** The camera is on only while it is wanted and the prompter is open. */
  private async switchCamera(): Promise<void> {
    const isWanted = (): boolean => this.useCamera.checked && !this.panel.hidden;
    try {
      const opened = isWanted() ? await openCamera() : undefined;
      closeStream(this.camera);
      this.camera = isWanted() ? opened : undefined;
      if (!this.camera) closeStream(opened);
    } catch (error) {
      [this.useCamera.checked, this.problem] = [false, describeDeviceError(error, 'camera')];
    }
    Object.assign(byId('mirror'), { srcObject: this.camera ?? null, hidden: !this.camera });
    this.update();
  }

  private enter(phase: Reader['phase'], problem?: Problem): void {
    [this.phase, this.problem] = [phase, problem];
    this.update();
  }

  private async record(): Promise<void> {
    if (this.phase !== 'idle' && this.phase !== 'cutting') return;
    const sceneId = this.scene!.id;
    this.player.pause();
    this.enter('opening');
    if (this.useCamera.checked && !this.camera?.active) await this.switchCamera();
    if (this.problem) return this.enter('idle', this.problem);
    let recording: Recording;
    try {
      recording = this.recording = await Recording.start(this.microphone.value, this.camera);
    } catch (error) {
      return this.enter('idle', describeDeviceError(error, 'microphone'));
    }
    this.enter('recording');
    const meter = setInterval(() => (byId<HTMLMeterElement>('level').value = recording.level), 50);
    const recorded = await recording.done;
    clearInterval(meter);
    void this.offerMicrophones();
    if (this.recording !== recording) return;
    [this.recording, this.unsaved] = [undefined, { ...recorded, sceneId }];
    await this.save();
  }

  private discard(): void {
    this.recording?.stop();
    this.recording = undefined;
    this.enter('idle');
    byId('record').focus();
  }

  private async save(): Promise<void> {
    const { blob, ...reading } = this.unsaved!;
    const shown = this.view;
    this.enter('saving');
    const reply = await askWithFile(blob, (upload) => ({ kind: 'add-reading', upload, ...reading }));
    if (reply.ok || reply.isFinal) this.unsaved = undefined;
    if (!reply.ok) return this.enter('idle', reply);
    toast(reply);
    this.enter(this.view === shown ? 'cutting' : 'idle');
  }
}
