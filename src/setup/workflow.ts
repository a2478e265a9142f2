import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Project } from '../project/demo.js';
import { packageFile, portablePath } from '../util/files.js';

const INSTALLS = {
  'pnpm-lock.yaml': 'corepack enable && pnpm install --frozen-lockfile',
  'yarn.lock': 'corepack enable && yarn install --frozen-lockfile',
  'package-lock.json': 'npm ci',
};

/** GitHub reads workflows from the top of the repository, which may lie above the project. */
function findRepository(root: string): string {
  for (let folder = root; dirname(folder) !== folder; folder = dirname(folder))
    if (existsSync(join(folder, '.git'))) return folder;
  return root;
}

/** The GitHub Actions workflow for a project, and where it belongs. */
export function writeWorkflow({ root, demosDir }: Project): { file: string; text: string } {
  const top = findRepository(root);
  const demos = portablePath(top, demosDir) || '.';
  const lock = Object.entries(INSTALLS).find(([name]) => [root, top].some((dir) => existsSync(join(dir, name))));
  const block = (lines: string[]): string => ['|', ...lines].join(`\n${' '.repeat(12)}`);
  const values: Record<string, string> = {
    ROOT: JSON.stringify(portablePath(top, root) || '.'),
    DEMOS: JSON.stringify(portablePath(root, demosDir) || '.'),
    INSTALL: lock?.[1] ?? 'npm install',
    CACHED: block(['.build', 'audio', 'recordings'].map((name) => `${demos}/*/${name}`)),
    OUTPUTS: block([`${demos}/*/recordings/final*`, `${demos}/*/reference`]),
  };
  const template = readFileSync(packageFile('templates/github-workflow.yml'), 'utf8');
  return {
    file: join(top, '.github', 'workflows', 'demos.yml'),
    text: template.replace(/__([A-Z]+)__/g, (_, name: string) => values[name]!),
  };
}
