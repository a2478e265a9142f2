import { basename, dirname } from 'node:path';
import { loadBuild } from '../../src/pipeline/build.js';
import { findChange, hashInputs } from '../../src/pipeline/freshness.js';
import { STAGES } from '../../src/pipeline/stages/index.js';
import { openDemo, type DemoOptions } from '../../src/project/demo.js';
import type { Project } from '../support/project.js';

function plan({ root }: Project, options: DemoOptions) {
  const build = loadBuild(openDemo('d', { cwd: root, ...options }));
  return STAGES.flatMap((stage) =>
    stage.plan(build).map((artifact) => {
      const take = stage.name === 'record';
      const name = take
        ? basename(dirname(artifact.file))
        : stage.name === 'assemble'
          ? basename(artifact.file)
          : stage.name;
      // Other conditions look at built files, and there are none here.
      return { name, dir: build.demo.dir, artifact: { ...artifact, conditions: take ? artifact.conditions : {} } };
    }),
  );
}

/**
 * Notes what every file of the demo `d` would be built from, without building it. The function that it returns names
 * the files that are stale or new now: takes and outputs by their names, the rest by their stages. Whatever is made
 * from those follows them, and is not listed.
 */
export function pretendBuilt(project: Project, options: DemoOptions = {}) {
  const entries = new Map(
    plan(project, options).map(({ artifact, dir }) => {
      const notes = Object.entries(artifact.conditions ?? {}).map(([name, { note }]) => [name, note()]);
      const entry = { hash: '', inputs: hashInputs(artifact, dir), notes: Object.fromEntries(notes) };
      return [artifact.file, JSON.parse(JSON.stringify(entry))];
    }),
  );
  const findStale = (now: DemoOptions = {}) => {
    const stale = plan(project, now).filter(({ artifact, dir }) => {
      const entry = entries.get(artifact.file);
      return !entry || findChange(artifact, entry, dir);
    });
    return [...new Set(stale.map(({ name }) => name))].sort();
  };
  return Object.assign(findStale, { noted: JSON.stringify([...entries.values()]) });
}
