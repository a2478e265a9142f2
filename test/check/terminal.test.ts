import { expect, it, onTestFinished } from 'vitest';
import { makeProject } from '../support/project.js';
import { SMALL, story } from '../batch/support.js';

it("notices when a command's output changes colour", async () => {
  const project = makeProject({
    'demos/cli/demo.yaml': SMALL,
    'demos/cli/narration.md': story('Run it.'),
    'demos/cli/actions.yaml': 'scene-1:\n  terminal: { size: 30x5 }\n  steps:\n    - run: cat out\n',
    out: '\x1b[32m<3 passed>\x1b[0m\n',
  });
  onTestFinished(project.remove);
  await project.ok(['generate', 'cli', '--record']);
  expect((await project.ok(['check', '--all'])).demos[0].status).toBe('true');

  project.edit('out', '32m', '31m');
  const { code, stdout } = await project.run(['check', 'cli', '--report', 'report']);
  expect(code).toBe(1);
  expect(stdout).toMatch(/changed scene-1: .*cat out \(demos\/cli\/actions.yaml:4\)/);
  expect(project.read('report/report.html')).toContain('<mark>&lt;</mark><mark>3</mark>');
});
