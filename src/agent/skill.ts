import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { findProject, type ProjectOptions } from '../project/demo.js';
import { InputError } from '../util/errors.js';
import { packageFile, writeAtomic } from '../util/files.js';
import { hashOf } from '../util/hash.js';
import { didYouMean } from '../util/suggest.js';
import { readText } from '../util/text.js';

/** The folder that holds each agent's `skills/`, in a project and at home. */
const AGENTS = {
  claude: { title: 'Claude Code', project: '.claude', home: '.claude' },
  codex: { title: 'Codex', project: '.agents', home: '.agents' },
  cursor: { title: 'Cursor', project: '.cursor', home: '.cursor' },
  copilot: { title: 'Copilot', project: '.github', home: '.copilot' },
};
type Place = (typeof AGENTS)['claude'];

/** Cursor and Copilot read Codex's folder too, so two copies serve all four. */
const EVERY_AGENT: Place[] = [AGENTS.claude, { ...AGENTS.codex, title: 'Codex, Cursor and Copilot' }];
const SEAL = /\n<!-- demofly:(\w+) [^\n]*-->\n*$/;

export interface SkillOptions extends ProjectOptions {
  /** Of claude, codex, cursor and copilot; all four by default. */
  agents?: string[];
  /** In the home folder, for every project. */
  global?: boolean;
}

export interface SkillFile {
  agent: string;
  file: string;
  /** `kept` means that someone has edited it. */
  state: 'written' | 'updated' | 'unchanged' | 'kept';
}

function placeFor(written: string): Place {
  const name = written.toLowerCase().replace(/^\s*github[ -]|[ -]code\s*$|\s/g, '');
  if (Object.hasOwn(AGENTS, name)) return AGENTS[name as keyof typeof AGENTS];
  throw new InputError(`"${written}" is not an agent that demofly knows.`, {
    fix: didYouMean(written, Object.keys(AGENTS)),
  });
}

/** A file ends with the hash of what was installed, which tells an old version from an edited one. */
function put(file: string, text: string): SkillFile['state'] {
  const sealed = `${text}\n<!-- demofly:${hashOf(text)} (demofly skill install updates this file unless it is edited) -->\n`;
  const present = existsSync(file) ? readText(file) : undefined;
  if (present === sealed) return 'unchanged';
  if (present !== undefined && SEAL.exec(present)?.[1] !== hashOf(present.replace(SEAL, ''))) return 'kept';
  writeAtomic(file, sealed);
  return present === undefined ? 'written' : 'updated';
}

/** Puts the demofly skill where coding agents look for skills. */
export function installSkill(options: SkillOptions = {}): SkillFile[] {
  const places = options.agents ? [...new Set(options.agents.map(placeFor))] : EVERY_AGENT;
  const root = options.global ? homedir() : findProject(options).root;
  const source = packageFile('templates/skill');
  const names = readdirSync(source, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.md'));
  return places.flatMap(({ title, project, home }) =>
    names.map((name) => {
      const file = join(root, options.global ? home : project, 'skills', 'demofly', name);
      return { agent: title, file, state: put(file, readText(join(source, name))) };
    }),
  );
}
