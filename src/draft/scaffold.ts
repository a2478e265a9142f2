import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { stringify } from 'yaml';
import { writeSchemas } from '../agent/schemas.js';
import { demoDir, findProject, listDemoNames, type Project } from '../project/demo.js';
import { InputError } from '../util/errors.js';
import { portablePath, writeNew } from '../util/files.js';
import { demoPaths } from '../project/paths.js';
import { loadSettings } from '../project/settings/index.js';
import { startsWithHost } from '../actions/mistaken-values.js';
import { nearest } from '../util/suggest.js';
import { readText } from '../util/text.js';
import { urlInContext } from './context.js';
import { personaNamed } from './proposal.js';
import type { CreateOptions } from './types.js';

export const contextFile = (project: Project): string => join(project.demosDir, 'context.md');
export const textIfAny = (file: string): string | undefined => (existsSync(file) ? readText(file) : undefined);

/** The comment that gives editors completion for a YAML file. */
export function schemaLine(project: Project, kind: 'settings' | 'actions', file: string): string {
  return `# yaml-language-server: $schema=${portablePath(dirname(file), writeSchemas(project)[kind])}\n`;
}

/** `--url` as demo.yaml should have it: an address as given, a file from the project's root. */
export function urlSetting(written: string, project: Project, cwd: string = process.cwd()): string {
  const url = written.trim();
  if (url.includes('${') || /^(?:file:|localhost(?![\w.-])|[\w.-]+:\d+)/i.test(url)) return url;
  if (/^https?:/i.test(url) && URL.canParse(url)) return url;
  const [, path = '', suffix = ''] = /^(.*?)([?#].*)?$/s.exec(url) ?? [];
  if (path && statSync(resolve(cwd, path), { throwIfNoEntry: false }))
    return (portablePath(project.root, resolve(cwd, path)) || '.') + suffix;
  throw new InputError(`--url "${written}" is neither an address nor a file.`, {
    fix: startsWithHost(url)
      ? `Did you mean https://${url}?`
      : 'Write it like http://localhost:3000, or give the path of an HTML file or a folder.',
  });
}

/** Writes demo.yaml if the demo needs one, and returns its path if so. Nothing is written for a mistaken command. */
export function scaffold(written: string, options: CreateOptions): string | undefined {
  const project = findProject(options);
  const dir = demoDir(written, project);
  const { settings: file } = demoPaths(dir);
  const persona = options.persona === undefined ? undefined : personaNamed(options.persona);
  const given = options.url === undefined ? undefined : urlSetting(options.url, project, options.cwd);
  const names = listDemoNames(project);
  const exists = names.includes(basename(dir));
  if (existsSync(file)) return undefined;
  const shared = loadSettings([project.settingsFile]).settings.url;
  // Specs and recordings may do without a `url`.
  if (exists && !given && (shared || ['scenes', 'recordings'].some((each) => existsSync(join(dir, each)))))
    return undefined;
  const url = given ?? (shared ? undefined : urlInContext(textIfAny(contextFile(project)) ?? ''));
  const guess = exists || given || options.about ? undefined : nearest(basename(dir), names);
  if (!url && !shared) {
    if (exists) return undefined;
    throw new InputError(`There is no demo "${basename(dir)}" yet, and no app to make it from.`, {
      fix: `${guess ? `Did you mean "${guess}"? Otherwise add` : 'Add'} --url, such as --url http://localhost:3000.`,
    });
  }
  const values = { url, about: options.about?.replaceAll('${', () => '$${'), persona };
  const body = Object.values(values).some(Boolean) ? stringify(values, { lineWidth: 0 }) : '';
  const hint = '# To have the app started when it is not running:\n# server: { command: npm run dev }\n';
  writeNew(file, schemaLine(project, 'settings', file) + body + (/^(?:http|localhost)/i.test(url ?? '') ? hint : ''));
  return file;
}
