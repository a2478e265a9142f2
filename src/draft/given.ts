import type { Demo } from '../project/demo.js';
import { loadActionMap } from '../scenes/action-map.js';
import { readActions } from '../scenes/read.js';
import { parseNarration } from '../story/narration.js';
import type { Narration } from '../story/types.js';
import { silentReporter } from '../util/reporter.js';
import { readText } from '../util/text.js';
import { readYaml } from '../util/yaml.js';
import { parseProposal, type Proposal } from './proposal.js';
import { textIfAny } from './scaffold.js';

/** The sources that exist already, and have to be kept. */
export interface Given {
  proposal?: { text: string; parsed: Proposal };
  narration?: { text: string; parsed: Narration };
  /** With the scenes it acts out, and a check that a narration fits it. */
  actions?: { text: string; sceneIds: string[]; check: (narration: Narration) => void };
}

function read<T>(file: string, parse: (text: string, file: string) => T): { text: string; parsed: T } | undefined {
  const text = textIfAny(file);
  return text === undefined ? undefined : { text, parsed: parse(text, file) };
}

/** Reads them first, so that a mistake in one shows before a browser starts. */
export function readGiven(demo: Demo, acted: boolean): Given {
  const { paths } = demo;
  const narration = read(paths.narration, parseNarration);
  const given = { narration, proposal: narration ? undefined : read(paths.proposal, parseProposal) };
  if (!acted) return given;
  const sceneIds = readActions(readYaml(paths.actions)).map(({ id }) => id);
  const check = (story: Narration): void => void loadActionMap(demo, story, silentReporter);
  return { ...given, actions: { text: readText(paths.actions), sceneIds, check } };
}
