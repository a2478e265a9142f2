import { readFileSync } from 'node:fs';
import { packageFile } from '../util/files.js';

const TEMPLATES = {
  settings: 'demo.yaml',
  proposal: 'proposal.md',
  narration: 'narration.md',
  actions: 'actions.yaml',
  translation: 'narration.md',
};

export type SourceKind = keyof typeof TEMPLATES;

/** How to write one source file: the same advice goes to agents and to a drafting model. */
export interface Guide {
  /** A small, valid example of the file. */
  template: string;
  rules: string[];
}

export const draftTemplate = (name: string): string =>
  readFileSync(packageFile(`templates/draft/${name}.txt`), 'utf8').replaceAll('\r\n', '\n');

export function guideTo(kind: SourceKind): Guide {
  const section = draftTemplate('rules')
    .split(/^# /m)
    .find((text) => text.startsWith(`${kind}\n`))!;
  return { template: draftTemplate(TEMPLATES[kind]), rules: section.trim().split('\n').slice(1) };
}
