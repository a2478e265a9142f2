import { InputError } from '../../util/errors.js';
import { shownPath } from '../../util/files.js';
import type { CommandSpec } from '../command.js';
import { columns } from '../status-text.js';

export default {
  summary: 'Teach Claude Code, Codex, Cursor and Copilot to make demos',
  group: 'Set up',

  define(command) {
    command
      .argument('<action>', 'install')
      .option('--agent <list>', 'install only for these agents: claude, codex, cursor, copilot')
      .option('--global', 'install in your home folder, for every project');
  },

  async run({ args: [action], flags: { dir, agent, global }, reporter }) {
    if (action !== 'install')
      throw new InputError(`"${action}" is not something skill does.`, { fix: 'Run: demofly skill install' });
    const files = (await import('../../agent/skill.js')).installSkill({ dir, global, agents: agent?.split(',') });
    for (const { file } of files.filter(({ state }) => state === 'kept'))
      reporter.warn("This file has been edited, so it was kept. Delete it to get demofly's version.", { file });
    return {
      json: { ok: true, files },
      text: columns(files.map((each) => [each.state, shownPath(each.file), each.agent])),
    };
  },
} satisfies CommandSpec<{ agent?: string; global?: boolean }>;
