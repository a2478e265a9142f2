import type { Canvas } from '@napi-rs/canvas';
import sharp from 'sharp';
import { frameImages, frameState, type FrameState, type Timeline } from '../../../picture/index.js';
import { sizeToBox } from '../../../picture/maths.js';
import { REST } from '../../../picture/plan/view.js';
import { isKind } from '../../../take/verbs.js';
import { stopChild } from '../../../util/children.js';
import { startFfmpeg } from '../../../util/ffmpeg.js';
import { produce } from '../../../util/files.js';
import type { Size } from '../../../util/geometry.js';
import type { RenderInput } from '../../input.js';
import { RenderCanvas } from '../../native/canvas.js';
import { yuvReader } from '../../native/source.js';
import { COLOR_TAGS } from '../../video/encoder.js';
import type { ClickStep } from './steps.js';

/** The voice is cut this far outside its words. */
const BREATH_MS = { before: 60, after: 140 };

/** One scene of the video with nothing but its page, which fills the frame and never moves. */
function bareTimeline(timeline: Timeline, sceneId: string): Timeline {
  const index = timeline.scenes.findIndex(({ id }) => id === sceneId);
  const scene = { ...timeline.cut.scenes[index]!, startFrame: 0 };
  const { viewport } = scene;
  const longest = Math.max(timeline.size.width, timeline.size.height);
  const scale = Math.min(Math.min(longest, 1920) / Math.max(viewport.width, viewport.height), 2);
  const even = (length: number): number => 2 * Math.max(1, Math.round((length * scale) / 2));
  const size: Size = { width: even(viewport.width), height: even(viewport.height) };
  const { transition: _transition, ...plan } = timeline.scenes[index]!;
  const layout = { frame: 'none', viewport, page: sizeToBox(size), outer: sizeToBox(size), reframed: false } as const;
  return {
    ...timeline,
    size,
    style: { ...timeline.style, size, look: 'plain', motionBlur: false },
    cut: { ...timeline.cut, scenes: [scene] },
    scenes: [{ ...plan, startFrame: 0, layout, camera: { start: REST, moves: [] } }],
  };
}

/** Paints the pictures and the clips of one scene's steps. */
export class StepPainter {
  readonly timeline: Timeline;
  private readonly view: RenderCanvas;

  constructor(input: RenderInput, sceneId: string) {
    this.timeline = bareTimeline(input.timeline, sceneId);
    this.view = new RenderCanvas({ ...input, timeline: this.timeline });
  }

  /** A step's settled picture as WebP, made coarser if need be to fit in `maxBytes`. */
  async picture({ pictureFrame }: ClickStep, maxBytes: number): Promise<Buffer> {
    await this.view.show(this.stateAt(pictureFrame));
    return encodeWithin(this.view.canvas, maxBytes);
  }

  /** Writes a step's motion as an MP4, with its words from the `voice` of the whole video. */
  async clip(step: ClickStep, ffmpeg: string, file: string, voice?: string): Promise<void> {
    const { size, fps } = this.timeline;
    const frames = step.motionFrames.length > 0 ? step.motionFrames : [step.pictureFrame, step.pictureFrame];
    const states = frames.map((frame) => this.stateAt(frame, step));
    const raw = `-f rawvideo -pix_fmt yuv420p -s ${size.width}x${size.height} -framerate ${fps}`.split(' ');
    const encoding = '-c:v libx264 -preset veryfast -crf 21 -bf 0 -movflags +faststart -fflags +bitexact -f mp4';
    await produce(file, async (draft) => {
      const args = [...raw, ...COLOR_TAGS, '-i', '-', ...speechArguments(step, fps, voice), ...encoding.split(' ')];
      const { child, done } = startFfmpeg(ffmpeg, [...args, ...COLOR_TAGS, draft]);
      const convert = yuvReader(this.view.canvas);
      try {
        for (const [i, state] of states.entries()) {
          const changed = await this.view.show(state, states.slice(i + 1, i + 3).flatMap(frameImages));
          const bytes = convert(i === 0 ? [sizeToBox(size)] : changed);
          // If the pipe breaks, `done` says why.
          if (await new Promise((resolve) => child.stdin!.write(bytes, resolve))) break;
        }
        child.stdin!.end();
        await done;
      } finally {
        await stopChild(child, 0);
      }
    });
  }

  /** The viewer has a cursor of their own, so ours is drawn only where it shows what to do: in a drag, or in a clip. */
  private stateAt(frame: number, playing?: ClickStep): FrameState {
    const { picture, watermark } = frameState(this.timeline, frame);
    if (picture.kind !== 'page') return { picture, watermark };
    const own = playing?.own;
    const shows = (kind: 'mark' | 'stroke'): boolean => playing !== undefined && (!own || isKind(own, kind));
    const [marks, cursor] = [shows('mark') ? picture.marks : [], shows('stroke') ? picture.cursor : undefined];
    return { picture: { ...picture, marks, cursor, ripples: playing ? picture.ripples : [] }, watermark };
  }
}

function speechArguments({ scene, speech }: ClickStep, fps: number, voice?: string): string[] {
  if (!voice || !speech) return [];
  const from = Math.max(0, (scene.startFrame * 1000) / fps + speech.startMs - BREATH_MS.before) / 1000;
  const length = (speech.endMs - speech.startMs + BREATH_MS.before + BREATH_MS.after) / 1000;
  const fades = `afade=d=0.03,afade=t=out:st=${(length - 0.08).toFixed(3)}:d=0.08`;
  return [
    '-ss',
    from.toFixed(3),
    '-t',
    String(length),
    '-i',
    voice,
    '-af',
    fades,
    ...'-ac 1 -c:a aac -b:a 72k'.split(' '),
  ];
}

async function encodeWithin(canvas: Canvas, maxBytes: number): Promise<Buffer> {
  const { width, height } = canvas;
  const { data } = canvas.getContext('2d').getImageData(0, 0, width, height);
  for (let attempt = 0; ; attempt++) {
    const webp = await sharp(data, { raw: { width, height, channels: 4 } })
      .removeAlpha()
      .resize(Math.ceil(width * 0.8 ** Math.max(0, attempt - 1)))
      .webp({ quality: attempt === 0 ? 88 : 70, smartSubsample: true, effort: 2 })
      .toBuffer();
    if (webp.length <= maxBytes) return webp;
  }
}
