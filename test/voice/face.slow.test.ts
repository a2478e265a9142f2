import { afterAll, expect, it } from 'vitest';
import { intersection } from '../../src/util/geometry.js';
import { BUTTON, FPS, SPEECH, VIDEO, filmSpeech, lagOf, longestPause, makeTalk, watch } from './face-support.js';
import { RATE } from './word-times/support.js';

const project = makeTalk();
afterAll(project.remove);

it('takes the voice and the face from a video, in step through a pause and clear of the action', async () => {
  filmSpeech(project, 'demos/talk/voice/intro.mkv');
  await project.ok(['generate', 'talk']);
  const [{ durationMs }] = project.json('demos/talk/audio/timestamps.json').scenes;
  expect(durationMs).toBeLessThan((1000 * SPEECH.length) / RATE - 1700);

  const video = watch(project.path(VIDEO));
  const [stops, resumes] = longestPause(video.heard);
  expect(resumes - stops).toBeGreaterThan(1.2 * FPS);
  expect([lagOf(video, 0, stops), lagOf(video, resumes, video.heard.length)]).toEqual([0, 0]);
  for (const face of video.faces.slice(stops + 5, resumes - 5)) expect(face.mouth).toBeLessThan(0.15);
  for (const face of video.faces.slice(0, resumes + FPS)) expect(intersection(face, BUTTON)).toBeUndefined();
});
