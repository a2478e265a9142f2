import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Cut } from '../edit/cut.js';
import type { Demo } from '../project/demo.js';
import { findFfmpeg, runFfmpeg } from '../util/ffmpeg.js';
import type { Reporter } from '../util/reporter.js';
import { prepareRender, type RenderInput, type PictureOverrides } from './input.js';
import { writeMix } from './mix/index.js';
import { renderVideo } from './render.js';
import type { Subtitle } from './subtitles.js';
import type { Video } from './video/stream.js';

export interface RenderOptions {
  reporter: Reporter;
  /** Paints again what earlier runs left in the cache. */
  force?: boolean;
  /** False leaves out the sound track. */
  audio?: boolean;
}

/** What the outputs of one run share. Each part is made once, when it is first asked for. End it with `close`. */
export class RenderJob {
  readonly reporter: Reporter;
  readonly scratch: string;
  private readonly made = new Map<string, unknown>();
  private readonly closing = new AbortController();

  constructor(
    readonly demo: Demo,
    readonly cut: Cut,
    private readonly options: RenderOptions,
  ) {
    this.reporter = options.reporter;
    this.scratch = join(demo.paths.tmp, 'render');
    mkdirSync(this.scratch, { recursive: true });
  }

  get ffmpeg(): string {
    return this.once('ffmpeg', () => findFfmpeg(this.demo.settings.ffmpeg));
  }

  input(variant: PictureOverrides = {}): RenderInput {
    return this.once(`film ${this.renderKey(variant)}`, () =>
      prepareRender(this.demo, this.cut, variant, this.reporter),
    );
  }

  video(variant: PictureOverrides = {}): Promise<Video> {
    return this.once(`video ${this.renderKey(variant)}`, async () => {
      const video = await renderVideo(this.demo, this.input(variant), { ...this.options, signal: this.closing.signal });
      const [reused, all] = [video.reusedScenes.length, this.cut.scenes.length];
      const what = `${video.size.width}×${video.size.height} video`;
      this.reporter.info(`${what}: rendered ${all - reused} of ${all} scene${all === 1 ? '' : 's'}, reused ${reused}.`);
      return video;
    });
  }

  /** The finished mix; undefined when the video has no sound. */
  wav(): Promise<string | undefined> {
    return this.once('wav', async () => {
      if (this.options.audio === false) return undefined;
      const file = join(this.scratch, 'mix.wav');
      await writeMix(this.demo, this.cut, file);
      return file;
    });
  }

  /** The mix as AAC. An MP4 file records the encoder's delay, so the first sample still plays at zero once copied. */
  aac(): Promise<string | undefined> {
    return this.once('aac', async () => {
      const [wav, file] = [await this.wav(), join(this.scratch, 'mix.m4a')];
      if (!wav) return undefined;
      const encode = (...coder: string[]): Promise<Buffer> =>
        runFfmpeg(this.ffmpeg, ['-i', wav, ...'-c:a aac -b:a 128k -ar 48000'.split(' '), ...coder, file]);
      // The fast coder takes half the time, where ffmpeg has it.
      await encode('-aac_coder', 'fast').catch(() => encode());
      return file;
    });
  }

  /** The captions, timed from the start of the video. */
  cues(): Subtitle[] {
    const { scenes, fps } = this.input().timeline;
    return scenes.flatMap(({ startFrame, cues }) => {
      const at = (ms: number): number => Math.round((startFrame * 1000) / fps + ms);
      return cues.map(({ startMs, endMs, lines }) => ({ startMs: at(startMs), endMs: at(endMs), lines }));
    });
  }

  /** Stops whatever a failure left running, and removes the scratch files. */
  async close(): Promise<void> {
    this.closing.abort();
    await Promise.allSettled(this.made.values());
    rmSync(this.scratch, { recursive: true, force: true });
  }

  private renderKey({
    size = this.demo.settings.video.size,
    captions = this.demo.settings.captions,
    captionsApart = false,
  }: PictureOverrides): string {
    return `${size.width} ${size.height} ${captions} ${captionsApart}`;
  }

  private once<T>(name: string, make: () => T): T {
    if (!this.made.has(name)) this.made.set(name, make());
    return this.made.get(name) as T;
  }
}
