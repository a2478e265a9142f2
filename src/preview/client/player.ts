import type { View } from '../protocol.js';
import { byId, clock, during, el } from './dom.js';
import { PicturePanel, frameAt } from './picture.js';

const SKIP_MS = 2000;

/** Plays the sound track, which is the clock, and keeps the picture and the transport on it. */
export class Player {
  ms = 0;
  private view?: View;
  private screen?: PicturePanel;
  private ticking = 0;
  private stopAtMs = Infinity;
  private readonly listeners: ((ms: number) => void)[] = [];
  private readonly audio = byId<HTMLAudioElement>('sound');
  private readonly position = byId<HTMLInputElement>('position');

  constructor() {
    const { audio, position } = this;
    byId('play').onclick = () => this.toggle();
    byId('mute').onclick = () => (byId('mute').ariaPressed = String((audio.muted = !audio.muted)));
    position.oninput = () => this.seek(position.valueAsNumber);
    audio.onplay =
      audio.onpause =
      audio.onemptied =
        () => {
          document.body.classList.toggle('playing', this.playing);
          byId('play').ariaLabel = this.playing ? 'Pause' : 'Play';
          if (this.playing) this.tick();
        };
    audio.onended = () => this.show(this.view!.durationMs);
    addEventListener('keydown', (event) => this.onKey(event));
  }

  get playing(): boolean {
    return !this.audio.paused;
  }

  /** The frame of the video at `ms`. */
  get frame(): number {
    return frameAt(this.view!.timeline, this.ms);
  }

  onTime(listener: (ms: number) => void): void {
    this.listeners.push(listener);
  }

  /** Changes to a new cut, at the same place in the same scene, once it has a picture to show. */
  async load(view: View): Promise<void> {
    const screen = await PicturePanel.of(view);
    const was = this.view?.scenes.findLast(({ startMs }) => startMs <= this.ms);
    const now = view.scenes.find(({ id }) => id === was?.id);
    const ms = was && now ? Math.min(now.startMs + this.ms - was.startMs, now.endMs) : 0;
    await screen.show(ms);
    const { playing } = this;
    const newSound = view.sound !== this.view?.sound;
    this.screen?.close();
    [this.view, this.screen] = [view, screen];
    byId('screen').replaceChildren(screen.canvas);
    byId('screen').style.setProperty('--aspect', String(screen.canvas.width / screen.canvas.height));
    byId('length').textContent = clock(view.durationMs, true);
    byId('chapters').style.setProperty('--second', `${100_000 / view.durationMs}%`);
    byId('chapters').replaceChildren(...view.scenes.slice(1).map(({ startMs }) => during(el('i', {}), startMs)));
    this.position.max = String(Math.ceil(view.durationMs));
    if (newSound) this.audio.src = view.sound;
    this.seek(ms);
    if (playing) this.play(this.stopAtMs);
  }

  seek(ms: number): void {
    if (!this.view) return;
    this.show(Math.max(0, Math.min(ms, this.view.durationMs)));
    this.audio.currentTime = this.ms / 1000;
  }

  /** Plays to the end, or to a moment before it. */
  play(untilMs = Infinity): void {
    if (!this.view) return;
    this.stopAtMs = untilMs;
    if (this.ms >= this.view.durationMs - 50) this.seek(0);
    // A pause or a new cut may interrupt the request.
    this.audio.play().catch(() => undefined);
  }

  pause(): void {
    this.audio.pause();
  }

  private toggle(): void {
    if (this.playing) this.pause();
    else this.play();
  }

  private tick(): void {
    cancelAnimationFrame(this.ticking);
    if (!this.playing) return;
    if (this.audio.currentTime * 1000 >= this.stopAtMs) {
      this.pause();
      return this.seek(this.stopAtMs);
    }
    if (this.audio.readyState > 0) this.show(this.audio.currentTime * 1000);
    this.ticking = requestAnimationFrame(() => this.tick());
  }

  private show(ms: number): void {
    this.ms = ms;
    // A new take replaces the images of the old one, and its own cut follows.
    this.screen?.show(ms).catch(() => undefined);
    this.position.valueAsNumber = ms;
    this.position.ariaValueText = byId('time').textContent = clock(ms, true);
    this.position.style.setProperty('--played', `${(100 * ms) / this.view!.durationMs}%`);
    for (const listener of this.listeners) listener(ms);
  }

  private onKey(event: KeyboardEvent): void {
    const target = event.target as Element;
    if (!this.view || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    if (target.closest('textarea, select, audio, video, input:not(#position)')) return;
    if (event.key === ' ' && target.closest('button, a, summary')) return;
    const step = event.shiftKey ? 1000 / this.view.timeline.fps : SKIP_MS;
    const jump = { ArrowLeft: -step, ArrowRight: step, Home: -Infinity, End: Infinity }[event.key];
    if (event.key === ' ') this.toggle();
    else if (jump) this.seek(this.ms + jump);
    else return;
    event.preventDefault();
  }
}
