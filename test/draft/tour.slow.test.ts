import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { SMALL } from './mail.js';
import { NO_MODEL, project } from './support.js';

const SHELL = { 'demofly.yaml': SMALL, 'app/index.html': readFileSync(new URL('shell.html', import.meta.url), 'utf8') };

test('the tour follows --about through a menu, a shadow root and a frame, and starts at once', async () => {
  const p = project(SHELL);
  const about = 'show how to turn on shore power and read the tide table';
  const done = await p.ok(['create', 'a', '--url', 'app', '--about', about, '--yes'], NO_MODEL);
  const { steps } = parse(p.read('demos/a/actions.yaml'))['scene-1'];
  expect(steps.filter((step) => !step.highlight)).toMatchObject([
    { click: { name: 'more' } },
    { click: { name: 'Berths' } },
    { check: { name: 'Shore power' } },
    { click: { name: 'Tide table', frame: 'iframe' } },
  ]);
  const spoken = p.read('demos/a/recordings/final.srt').replace(/\s+/g, ' ');
  expect(spoken).toContain('High water comes at noon');
  expect(spoken).not.toMatch(/\bmore\b|Imogen/i);
  expect(String(done.warnings)).not.toContain('too little');
  expect((await p.ok(['frames', 'a'])).sheets[0].cells[0].ms).toBeLessThan(3000);
});

test('with too little for a story, it says so and offers record', async () => {
  const p = project({
    ...SHELL,
    'app/index.html': '<h1>Harbour</h1><button onclick="this.after(`Ships`)">more</button>',
  });
  const { stderr } = await p.run(['create', 'a', '--url', 'app', '--yes', '--no-build'], NO_MODEL);
  expect(stderr).toMatch(/too little for a story.*demofly record a/);
  expect(p.read('demos/a/narration.md')).not.toMatch(/\bmore\b/i);
});
