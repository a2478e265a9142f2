import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findProject, type Project, type ProjectOptions } from '../project/demo.js';
import { packageFile, writeNew } from '../util/files.js';
import { writeWorkflow } from './workflow.js';

export interface InitResult {
  project: Project;
  created: string[];
  /** Already there, and left alone. */
  kept: string[];
}

/** Gives a project its settings file and demos folder, and with `ci` a GitHub Actions workflow. */
export function init(options: ProjectOptions & { ci?: boolean } = {}): InitResult {
  const project = findProject(options);
  const files = { 'demofly.yaml': project.settingsFile, 'demos.gitignore': join(project.demosDir, '.gitignore') };
  const result: InitResult = { project, created: [], kept: [] };
  for (const [template, file] of Object.entries(files)) {
    const written = writeNew(file, readFileSync(packageFile(`templates/${template}`), 'utf8'));
    result[written ? 'created' : 'kept'].push(file);
  }
  if (options.ci) {
    const { file, text } = writeWorkflow(project);
    result[writeNew(file, text) ? 'created' : 'kept'].push(file);
  }
  return result;
}
