import { existsSync, readFileSync } from 'node:fs';
import { SCRIPT_END, SCRIPT_MARK, writeScript } from './script-text.js';
import { readOwnJson, writeAtomic } from '../../util/files.js';
import { decodeText } from '../../util/text.js';
import type { Timestamps } from '../../voice/word-times/timestamps.js';
import type { Stage } from '../stage.js';

const readIfPresent = (file: string): string => (existsSync(file) ? decodeText(readFileSync(file), file) : '');

/** The action map, for people to read. */
export const scriptStage: Stage = {
  name: 'script',

  plan({ demo, narration, leadInMs, actions }) {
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
        isWhole: () => text.includes(SCRIPT_END),
      },
    ];
  },

  async run({ demo, narration, leadInMs, actions }, todo, built) {
    const timestamps = readOwnJson<Timestamps>(demo.paths.timestamps)!;
    writeAtomic(demo.paths.script, writeScript(narration, actions(), timestamps, leadInMs, demo.lang));
    todo.forEach(built);
  },
};
