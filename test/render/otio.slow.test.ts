import { rmSync } from 'node:fs';
import sharp from 'sharp';
import { afterAll, expect, test } from 'vitest';
import { extraImagesAreWhole } from '../../src/render/formats/extra-images.js';
import { listOutputs } from '../../src/render/outputs.js';
import { cutOf, describeFile, ffmpeg, framesOf, makeDemo, psnr, samplesOf } from './support.js';

const { project, file, render, scene, output, open } = makeDemo('look: plain\nformat: otio\nmusic: tune.wav');
afterAll(project.remove);

interface Item {
  name: string;
  source_range: Record<'start_time' | 'duration', { value: number }>;
  media_references?: { DEFAULT_MEDIA: { target_url: string } };
}

/** A track's clips, each with the frame at which it starts. */
function clipsIn({ children }: { children: Item[] }) {
  let end = 0;
  return children.flatMap(({ name, source_range: { start_time, duration }, media_references: media }) => {
    const at = (end += duration.value) - duration.value;
    return media ? [{ name, at, end, from: start_time.value, file: output(media.DEFAULT_MEDIA.target_url) }] : [];
  });
}

test('the tracks of the timeline are apart, and add up to the video', async () => {
  ffmpeg('-f', 'lavfi', '-i', 'sine=110:d=4', file('tune.wav'));
  await render(
    cutOf([scene(1, { frames: 10, steps: [], words: [], voice: undefined, moves: [], presses: [] }), scene(2)]),
  );
  const tracks = project.json('demos/tour/recordings/final.otio').tracks.children;
  expect(tracks.map(({ name, kind }: { name: string; kind: string }) => `${name} ${kind}`)).toEqual([
    'Picture Video',
    'Captions Video',
    'Voice Audio',
    'Music Audio',
  ]);
  const [picture, captions, voice, music] = [0, 1, 2, 3].map((i) => clipsIn(tracks[i]));
  expect(picture).toMatchObject([
    { name: 'Part 1', at: 0, from: 0 },
    { name: 'Part 2', at: 10, from: 10, end: 69 },
  ]);
  expect(voice).toMatchObject([{ at: 10, from: 10, end: 69 }]);
  expect(describeFile(picture![0]!.file)).not.toContain('Audio:');

  const caption = captions!.find(({ name }) => name.includes('send it'))!;
  const frame = caption.end - 8;
  const [bare, final] = [picture![0]!.file, output('final.mp4')].map((video) => framesOf(video)[frame]!);
  const joined = await sharp(bare, { raw: { width: 640, height: 360, channels: 3 } })
    .composite([{ input: caption.file }])
    .removeAlpha()
    .raw()
    .toBuffer();
  expect(psnr(joined, final!)).toBeGreaterThan(psnr(bare!, final!) + 6);

  const [speech, tune, mix] = [voice![0]!.file, music![0]!.file, output('final.mp4')].map(samplesOf);
  const energy = (samples: Float32Array) => samples.reduce((sum, value) => sum + value * value, 0);
  expect(energy(speech!.subarray(0, 48_000))).toBe(0);
  expect(energy(tune!.subarray(0, 48_000))).toBeGreaterThan(0);
  expect(energy(speech!.map((value, i) => value + tune![i]! - mix![i]!))).toBeLessThan(energy(mix!) / 50);

  expect(listOutputs(open())[0]!.name).toBe('mp4');
  expect(extraImagesAreWhole(open(), output('final.otio'))).toBe(true);
  rmSync(music![0]!.file);
  expect(extraImagesAreWhole(open(), output('final.otio'))).toBe(false);
});
