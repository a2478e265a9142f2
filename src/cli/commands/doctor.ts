import type { CommandSpec } from '../command.js';
import { columns } from '../status-text.js';

export default {
  summary: 'Check that this machine can record and render',
  group: 'Set up',

  define(command) {
    command.option('--live', 'also send one tiny real request to each voice, model and bucket in the settings');
  },

  async run({ flags: { dir, live } }) {
    const checks = await (await import('../../setup/doctor.js')).doctor({ dir, live });
    const ok = checks.every(({ status }) => status !== 'failed');
    const rows = checks.flatMap(({ status, name, detail, fix }) => [
      [status, name, detail],
      ...(fix ? [['', '', fix]] : []),
    ]);
    return { json: { ok, checks }, text: columns(rows), exitCode: ok ? 0 : 1 };
  },
} satisfies CommandSpec<{ live?: boolean }>;
