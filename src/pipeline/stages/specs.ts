import { rmSync } from 'node:fs';
import { isUsersFile, specFilesIn, supportFiles } from '../../scenes/browser/spec/files.js';
import { isSpecGroup } from '../../scenes/browser/spec/groups.js';
import { writeAtomic } from '../../util/files.js';
import type { Build } from '../build.js';
import type { Stage } from '../stage.js';

/** The files that demofly still looks after: one that the user has edited is theirs. */
function ownFiles({ demo, actions }: Build): { file: string; text: string; sceneIds?: string[] }[] {
  const groups = actions().groups.filter(isSpecGroup);
  const specs = groups.filter(({ source }) => !source.byUser).map(({ source, sceneIds }) => ({ ...source, sceneIds }));
  return groups.length > 0
    ? [...specs, ...supportFiles(demo.paths).filter(({ file, text }) => !isUsersFile(file, [text]))]
    : [];
}

/** actions.yaml to Playwright specs. */
export const specsStage: Stage = {
  name: 'specs',

  plan: (build) =>
    ownFiles(build).map(({ file, text, sceneIds }) => ({
      file,
      sceneIds,
      inputs: { actions: text },
      disposable: true,
    })),

  async run(build, todo, built) {
    const files = ownFiles(build);
    for (const artifact of todo) {
      writeAtomic(artifact.file, files.find(({ file }) => file === artifact.file)!.text);
      built(artifact);
    }
    // Built specs of groups that no longer exist would still run under Playwright alone.
    const current = build
      .actions()
      .groups.filter(isSpecGroup)
      .map(({ source }) => source.file);
    for (const file of specFilesIn(build.demo.paths)) if (!current.includes(file) && !isUsersFile(file)) rmSync(file);
  },
};
