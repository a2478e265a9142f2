import { encodeWav } from '../../src/audio/wav.js';
import { ffmpeg, framesOf, samplesOf } from '../render/support.js';
import { makeProject } from '../support/project.js';
import { CLIPS, RATE, concat } from './word-times/support.js';

export const SIZE = { width: 480, height: 270 };
export const FPS = 30;
/** Where the page's button is, which is where the bubble would like to be. */
export const BUTTON = { x: 400, y: 220, width: 70, height: 40 };
export const VIDEO = 'demos/talk/recordings/final.mp4';

const silence = (seconds: number) => new Float32Array(seconds * RATE);
/** A person says two sentences, after a wait. */
export const SPEECH = concat([silence(1), CLIPS[1].samples, CLIPS[4].samples, silence(1)]);

/** The second click comes long after the first, so the voice has to wait between the sentences. */
export const makeTalk = () =>
  makeProject({
    'site/index.html': `<body style="margin: 0; background: #fff">
      <button style="position: fixed; left: 400px; top: 220px; width: 70px; height: 40px">Go</button>`,
    'demos/talk/demo.yaml': 'url: site\nviewport: 480x270\nvideo: { size: 480x270 }\nlook: plain\ncaptions: false\n',
    'demos/talk/narration.md': `## Intro\n\n<narration>${CLIPS[1].text}. ${CLIPS[4].text}.</narration>\n`,
    'demos/talk/actions.yaml': `intro:
  start: /
  steps:
    - { click: Go, at: young man }
    - watch: 2.5s
    - { click: Go, at: he might }
`,
  });

/** How loud each frame's worth of sound is, from 0 to 1. */
function loudnessByFrame(samples: Float32Array, rate: number) {
  const levels = Array.from({ length: Math.floor((samples.length * FPS) / rate) }, (_, frame) =>
    Math.hypot(...samples.subarray(Math.max(0, ((frame - 0.5) * rate) / FPS), ((frame + 0.5) * rate) / FPS)),
  );
  return levels.map((level) => level / Math.max(...levels));
}

/** Films a face that is magenta, and whose mouth is its green: the louder the speech, the more. Its sound starts late. */
export function filmSpeech(project, file: string) {
  const pictures = loudnessByFrame(SPEECH, RATE).map((level) =>
    Buffer.alloc(64 * 48 * 3, Uint8Array.of(230, 170 * level, 230)),
  );
  project.write('face.rgb', Buffer.concat(pictures));
  project.write('speech.wav', encodeWav({ samples: SPEECH.subarray(0.4 * RATE), sampleRate: RATE }));
  project.write(file, '');
  const picture = [...`-f rawvideo -pix_fmt rgb24 -s 64x48 -r ${FPS} -i`.split(' '), project.path('face.rgb')];
  const sound = ['-itsoffset', '0.4', '-i', project.path('speech.wav')];
  ffmpeg(...picture, ...sound, ...'-pix_fmt yuv420p -crf 10'.split(' '), project.path(file));
}

/** The box around the face in a frame, and how far its mouth is open. */
export function findFace(frame: Uint8Array) {
  const points = [];
  for (let y = 0; y < SIZE.height; y += 2) {
    for (let x = 0; x < SIZE.width; x += 2) {
      const at = (y * SIZE.width + x) * 3;
      if (frame[at + 1] < 185 && Math.min(frame[at], frame[at + 2]) > 200) points.push({ x, y, green: frame[at + 1] });
    }
  }
  if (points.length < 20) return undefined;
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  const mouth = points.map(({ green }) => green).sort((a, b) => a - b)[points.length >> 1] / 170;
  return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y, mouth };
}

export function watch(file: string) {
  return { faces: framesOf(file, SIZE).map(findFace), heard: loudnessByFrame(samplesOf(file), 48_000) };
}

/** By how many frames the mouth is behind the sound, between two frames. */
export function lagOf({ faces, heard }: ReturnType<typeof watch>, from: number, to: number) {
  const misfit = (lag: number) =>
    heard.slice(from, to).reduce((sum, level, i) => sum + Math.abs(level - (faces[from + i + lag]?.mouth ?? level)), 0);
  return Array.from({ length: 41 }, (_, i) => i - 20).sort((a, b) => misfit(a) - misfit(b))[0];
}

/** The first and last frame of the longest silence between the first sound and the last. */
export function longestPause(heard: number[]) {
  const loud = heard.flatMap((level, frame) => (level > 0.1 ? [frame] : []));
  return loud.map((frame, i) => [frame, loud[i + 1] ?? frame]).sort((a, b) => b[1] - b[0] - (a[1] - a[0]))[0];
}
