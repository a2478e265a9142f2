import { chmodSync, cpSync, existsSync, readFileSync, readdirSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { findFfmpeg } from '../../src/util/ffmpeg.js';
import { hashFile } from '../../src/util/hash.js';
import { assemble } from '../../src/render/assemble.js';
import { listRenderCache, paintFrames, trimRenderCache, warmScenes } from '../../src/render/index.js';
import { writeMix } from '../../src/render/mix/index.js';
import {
  HIT_FRAME,
  PACKAGED_FFMPEG,
  PANEL,
  PANEL_COLORS,
  colorDistance,
  cutOf,
  describeFile,
  ffmpeg,
  framesOf,
  makeDemo,
  pixelAt,
  psnr,
  samplesOf,
  wordsOf,
} from './support.js';

function setUp(settings?: string) {
  const demo = makeDemo(settings);
  onTestFinished(demo.project.remove);
  return demo;
}

/** By how many samples `heard` is later than `meant`, around one place. */
function lagOf(heard: Float32Array, meant: Float32Array, at: number) {
  const fit = (lag: number) =>
    meant.subarray(at, at + 4000).reduce((sum, value, i) => sum + value * heard[at + i + lag]!, 0);
  const fits = Array.from({ length: 2401 }, (_, i) => fit(i - 1200));
  return fits.indexOf(Math.max(...fits)) - 1200;
}

test.each([
  ['the usual ffmpeg', findFfmpeg()],
  ['the packaged ffmpeg', PACKAGED_FFMPEG],
])('%s makes a standard MP4 with true colours, in sync to the sample', async (_, program) => {
  const { render, scene, output, open, file } = setUp();
  const cut = cutOf([scene(1), scene(2, { frames: 250 }), scene(3)]);
  await render(cut, { ffmpeg: program });
  const mp4 = output('final.mp4');

  const description = describeFile(mp4);
  expect(description).toMatch(/h264 \(High\).*yuv420p\(tv, bt709.*640x360.* 30 fps, 30 tbr/);
  expect(description).toMatch(/aac \(LC\).*48000 Hz, stereo/);
  expect(description).toMatch(/start 1\.967000, end 10\.300000\s+Metadata:\s+title\s+: Part 2/);
  const bytes = readFileSync(mp4);
  expect(bytes.indexOf('moov')).toBeLessThan(bytes.indexOf('mdat'));
  const packets = ffmpeg('-i', mp4, '-an', '-c', 'copy', '-f', 'framecrc', '-').stdout.toString();
  const times = [...packets.matchAll(/^0, +\d+, +(\d+), +(\d+)/gm)].map(([, pts, length]) => [
    Number(pts),
    Number(length),
  ]);
  expect(times).toEqual(Array.from({ length: 368 }, (_, frame) => [frame * 1000, 1000]));
  expect(packets.match(/^0,(?!.*F=0x0)/gm)).toHaveLength(4);

  const frames = framesOf(mp4);
  expect(pixelAt(frames[0]!, { x: 20, y: 20 })).toEqual([255, 255, 255]);
  await writeMix(open(), cut, file('mix.wav'));
  const [heard, meant] = [samplesOf(mp4), samplesOf(file('mix.wav'))];
  cut.scenes.forEach(({ startFrame }, index) => {
    const hit = startFrame + HIT_FRAME;
    expect(colorDistance(pixelAt(frames[hit - 1]!, PANEL), PANEL_COLORS[index]!)).toBeLessThan(4);
    expect(colorDistance(pixelAt(frames[hit]!, PANEL), PANEL_COLORS[index + 1]!)).toBeLessThan(4);
    expect(Math.abs(meant[hit * 1600 + 200]!)).toBeGreaterThan(0);
    expect(lagOf(heard, meant, hit * 1600)).toBe(0);
  });
});

test('every decoded frame is close to what the painter drew, in the studio look', async () => {
  const { render, scene, output, open } = setUp('look: studio');
  const cut = cutOf([scene(1), scene(2, { continues: false })]);
  await render(cut, {}, { audio: false });
  expect(describeFile(output('final.mp4'))).not.toContain('Audio');
  const frames = framesOf(output('final.mp4'));
  expect(frames).toHaveLength(118);
  for await (const { frame, canvas } of paintFrames(open(), cut, frames.keys())) {
    const rgba = canvas.data();
    const rgb = Buffer.alloc(frames[0]!.length);
    for (let i = 0; i < rgb.length; i++) rgb[i] = rgba[i + Math.floor(i / 3)]!;
    expect(psnr(frames[frame]!, rgb), `frame ${frame}`).toBeGreaterThan(33);
  }
});

test("users' text stays text in subtitles and chapters", async () => {
  const { render, scene, output } = setUp();
  const title = 'a=b; #1 \\ "c"\n[CHAPTER] \\';
  const words = wordsOf('<b>A</b> --> {\\an8} &amp; 1<2.', 100);
  await render(cutOf([scene(1, { title }), scene(2, { words })], title), {}, { audio: false });
  expect(
    describeFile(output('final.mp4')).match(/title +: a=b; #1 \\ "c" \[CHAPTER\] \\ ?$/gm)!.length,
  ).toBeGreaterThan(1);
  for (const name of ['final.srt', 'final.vtt']) {
    const lines = ffmpeg('-i', output(name), '-f', 'ass', '-')
      .stdout.toString()
      .match(/^Dialogue.*/gm)!;
    const second = lines.filter((line) => !/Part|send/.test(line)).map((line) => line.split(',,').at(-1));
    const shown = second
      .join(' ')
      .replaceAll('\\N', ' ')
      .replace(/\u2060|\\(?=[{}])/g, '');
    expect(shown, name).toBe('<b>A</b> --> {\\an8} &amp; 1<2.');
  }
});

describe('the cache', () => {
  test('redoes only a changed or damaged scene, and gives the same file as a fresh render', async () => {
    const { render, scene, output, said, open } = setUp();
    await render(cutOf([scene(1), scene(2), scene(3)]));
    const edited = cutOf([scene(1, { frames: 70 }), scene(2), scene(3)]);
    await render(edited);
    expect(said.at(-1)).toContain('rendered 1 of 3 scenes, reused 2');
    const video = hashFile(output('final.mp4'));

    const { used, unused } = listRenderCache(open());
    expect([used.length, unused.length]).toEqual([3, 1]);
    trimRenderCache(open(), 0);
    expect([...used, ...unused].filter((file) => existsSync(file))).toEqual(used);

    truncateSync(used[0]!, 2000);
    await render(edited);
    expect(said.at(-1)).toContain('reused 2');
    expect(hashFile(output('final.mp4'))).toBe(video);
    await render(edited, {}, { force: true });
    expect(said.at(-1)).toContain('reused 0');
    expect(hashFile(output('final.mp4'))).toBe(video);
  });

  test('holds scenes rendered ahead of the rest, from another folder', async () => {
    const { scene, open, reporter, said, file } = setUp('look: studio');
    const scenes = [scene(1), scene(2, { continues: false }), scene(3)];
    cpSync(file('recordings/scenes/all'), file('scratch'), { recursive: true });
    await warmScenes(open(), cutOf(scenes.slice(0, 2).map((each) => ({ ...each, imageDir: 'scratch' }))));
    await assemble(open(), cutOf(scenes), { reporter, audio: false });
    expect(said.at(-1)).toContain('rendered 1 of 3 scenes, reused 2');
  });
});

describe.skipIf(process.platform === 'win32')('a failure leaves the last video as it was', () => {
  test.each([
    ['the encoder is killed', '*libx264*) head -c 400000 >/dev/null; kill -9 $$', /ffmpeg was killed by SIGKILL/],
    ['the renderer is killed', '*libx264*) kill -9 $PPID; exit', /renderer crashed \(SIGKILL\)/],
    [
      'the disk fills while joining',
      '*faststart*) for last; do :; done; echo half > "$last"; echo "No space left on device" >&2; exit 1',
      /No space/,
    ],
  ])('when %s', async (_, fault, message) => {
    const { render, scene, output, file } = setUp();
    writeFileSync(output('final.mp4'), 'the last video');
    writeFileSync(file('ffmpeg'), `#!/bin/sh\ncase "$*" in ${fault};; esac\nexec '${findFfmpeg()}' "$@"\n`);
    chmodSync(file('ffmpeg'), 0o755);
    await expect(render(cutOf([scene(1)]), { ffmpeg: file('ffmpeg') })).rejects.toThrow(message);
    expect(readFileSync(output('final.mp4'), 'utf8')).toBe('the last video');
    expect(readdirSync(output('.')).sort()).toEqual(['final.mp4', 'scenes']);
  });

  test('when an image of the take is gone', async () => {
    const { render, scene, output } = setUp();
    const { base } = scene(1).shots[1]!.image;
    rmSync(output(`scenes/all/${base}`));
    await expect(render(cutOf([scene(1)]))).rejects.toThrow(`${base} is missing or damaged`);
    expect(existsSync(output('final.mp4'))).toBe(false);
  });
});
