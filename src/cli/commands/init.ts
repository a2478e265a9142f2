import { createInterface } from 'node:readline/promises';
import { shownPath } from '../../util/files.js';
import type { CommandSpec } from '../command.js';

async function agrees(question: string): Promise<boolean> {
  const prompt = createInterface({ input: process.stdin, output: process.stderr });
  try {
    return /^y/i.test((await prompt.question(`${question} [y/N] `)).trim());
  } finally {
    prompt.close();
  }
}

export default {
  summary: 'Set up a project: its settings file and demos folder',
  group: 'Set up',

  define(command) {
    command.option('--ci', 'also write a GitHub Actions workflow: check on pull requests, rebuild every night');
  },

  async run({ flags: { dir, json, ci }, reporter }) {
    const [{ init }, { installKokoro, isKokoroInstalled }] = await Promise.all([
      import('../../setup/init.js'),
      import('../../voice/install.js'),
    ]);
    const { project, created, kept } = init({ dir, ci });
    const lines = [
      ...created.map((file) => `created ${shownPath(file)}`),
      ...kept.map((file) => `kept    ${shownPath(file)}`),
      '',
    ];
    if (!ci && !isKokoroInstalled(project)) {
      const asked =
        process.stdin.isTTY && !json && (await agrees('Download Kokoro, a natural voice that runs on this machine?'));
      if (asked) await installKokoro(project, reporter);
      else lines.push('For a natural voice: demofly voices install kokoro');
    }
    lines.push(
      ci
        ? "Next: commit the workflow, and each demo's reference folder."
        : 'Next: demofly create <name> --url <your app>',
    );
    return { json: { ok: true, created: created.map(shownPath), kept: kept.map(shownPath) }, text: lines.join('\n') };
  },
} satisfies CommandSpec<{ ci?: boolean }>;
