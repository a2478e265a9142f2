import { existsSync, readFileSync } from 'node:fs';
import { SCRIPT_END, SCRIPT_MARK, writeScript } from './script-text.js';
import { readOwnJson, writeAtomic } from '../../util/files.js';
import { decodeText } from '../../util/text.js';
import type { Timestamps } from '../../voice/word-times/timestamps.js';
import { hashFile, hashOf } from '../../util/hash.js';
import type { Build } from '../build.js';
import type { Condition, Stage } from '../stage.js';
import { takeFile } from '../takes.js';
import { groupsWithUnreadableTargets, nameUnreadableTargets } from '../target-names.js';

const readIfPresent = (file: string): string => (existsSync(file) ? decodeText(readFileSync(file), file) : '');

/** A selector is named after what its take shows. The script is written with no take too, and again once there is one. */
function sameTakes(build: Build): Condition {
  const note = (): string =>
    hashOf(groupsWithUnreadableTargets(build).map((group) => hashFile(takeFile(build, group))));
  return { note, whyUnmet: (noted = note()) => (noted === note() ? undefined : 'a take changed'), sparesEdits: true };
}

/** The action map, for people to read. */
export const scriptStage: Stage = {
  name: 'script',

  plan(build) {
    const { demo, narration, leadInMs, actions } = build;
    const file = demo.paths.script;
    const text = readIfPresent(file);
    // A script that demofly did not start is the user's own.
    if (!text.includes(SCRIPT_MARK) && !SCRIPT_MARK.startsWith(text)) return [];
    const steps = actions().groups.flatMap(({ steps }) =>
      steps.map(({ action, subject, at, sceneId, offCamera }) => [action, subject, at, sceneId, offCamera]),
    );
    const titles = [narration.title, narration.scenes.map(({ title, targetMs }) => [title, targetMs])];
    return [
      {
        file,
        inputs: { steps, titles, leadIn: leadInMs },
        needs: [demo.paths.timestamps],
        conditions: { takes: sameTakes(build) },
        isWhole: () => text.includes(SCRIPT_END),
      },
    ];
  },

  async run(build, todo, built) {
    const { demo, narration, leadInMs, actions } = build;
    const timestamps = readOwnJson<Timestamps>(demo.paths.timestamps)!;
    writeAtomic(
      demo.paths.script,
      writeScript(narration, actions(), timestamps, leadInMs, demo.lang, nameUnreadableTargets(build)),
    );
    todo.forEach(built);
  },
};
