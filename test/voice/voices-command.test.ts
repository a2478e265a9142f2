import { expect, it } from 'vitest';
import { saveVoice } from '../../src/voice/save-voice.js';
import { levelOf, makeDemo, samplesIn, story } from './support.js';

it('lists, samples and selects voices', async () => {
  const { project } = makeDemo(story('Hi.'), 'url: app.html\n');
  await project.ok(['voices', 'select', 'kal16', '--demo', 'tour']);
  expect(project.read('demos/tour/demo.yaml')).toBe('url: app.html\nvoice:\n  provider: builtin\n  name: kal16\n');
  const [listed, sampled, mistyped] = await Promise.all([
    project.ok(['voices', 'list', '--demo', 'tour']),
    project.run(['voices', 'sample', 'kal16', '--text', 'Hello there.', '--out', 'hello.wav']),
    project.run(['voices', 'select', 'rsm']),
  ]);
  expect(listed.current).toEqual({ provider: 'builtin', name: 'kal16' });
  expect(listed.providers.map(({ provider }: { provider: string }) => provider).join()).toBe(
    'builtin,kokoro,openai,elevenlabs,files,command',
  );
  expect(sampled).toMatchObject({ code: 0, stderr: '' });
  expect(levelOf(samplesIn(project.path('hello.wav')), 0, 500)).toBeGreaterThan(-25);
  expect(mistyped).toMatchObject({ code: 2, stderr: expect.stringContaining('Did you mean "rms"?') });
});

it.each([
  ['', 'voice:\n  provider: openai\n  name: ash\n'],
  ['# Only a note', '# Only a note\nvoice:\n  provider: openai\n  name: ash\n'],
  [
    'a:   [ 1 ]  # x\r\nVoice: { Name: slt }\r\nb: { c: ${D} }\r\n',
    'a:   [ 1 ]  # x\r\nVoice: { Name: ash, provider: openai }\r\nb: { c: ${D} }\r\n',
  ],
  ['voice:\n\n# Next\nb: 1\n', 'voice:\n  provider: openai\n  name: ash\n\n# Next\nb: 1\n'],
  ['{ a: 1 }', '{ a: 1, voice: { provider: openai, name: ash } }\n'],
  [
    'voice:\n  provider: command # ours\n  command: ${SAY} -o x\nb: 1\n',
    'voice:\n  provider: openai # ours\n  name: ash\n# Settings of the command voice:\n# command: ${SAY} -o x\nb: 1\n',
  ],
])('changes only the voice in %j', (before, after) => {
  const { project } = makeDemo('', before);
  saveVoice(project.path('demos/tour/demo.yaml'), { provider: 'openai', name: 'ash' });
  expect(project.read('demos/tour/demo.yaml')).toBe(after);
});
