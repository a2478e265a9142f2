import { importDemo } from '../../src/import/index.js';
import { loadBuild } from '../../src/pipeline/build.js';
import { openDemo } from '../../src/project/demo.js';
import type { Project } from '../support/project.js';

let count = 0;

/** Imports a file, and reads the demo back as a build would, anchors included. */
export async function importFile(project: Project, file: string, url?: string) {
  const [name, cwd] = [`demo-${++count}`, project.root];
  const result = await importDemo(file, { cwd, name, url });
  const demo = openDemo(name, { cwd });
  const { scenes } = loadBuild(demo).actions();
  return {
    ...result,
    scenes,
    settings: demo.settings,
    steps: scenes.flatMap((scene) => scene.steps.map(({ step }) => step)),
    listed: result.unconverted.map(({ text }) => text),
    yaml: ['actions', 'demo'].map((each) => project.read(`demos/${name}/${each}.yaml`)).join(''),
  };
}

export function importCode(project: Project, code: string, ending = 'ts') {
  const file = `source-${++count}.${ending}`;
  project.write(file, code);
  return importFile(project, file, 'http://localhost:3000');
}
