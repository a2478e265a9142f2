import { InputError } from '../../util/errors.js';
import { parseDuration } from '../../util/units.js';
import type { CommandSpec } from '../command.js';

export default {
  summary: 'Serve these commands to an agent over stdio, as MCP tools',
  group: 'Set up',

  define(command) {
    command.option(
      '--answer-within <time>',
      'if a call takes longer, answer "running" and keep working; for clients that time out',
    );
  },

  async run({ flags: { dir, answerWithin } }) {
    const answerWithinMs = answerWithin === undefined ? undefined : parseDuration(answerWithin);
    if (typeof answerWithinMs === 'string')
      throw new InputError('--answer-within is not a length of time.', { fix: answerWithinMs });
    await (await import('../../agent/mcp.js')).serveMcp({ dir, answerWithinMs });
    // Stdout belongs to the protocol, so there is no outcome to print. Exiting stops any call still running.
    process.exit(0);
  },
} satisfies CommandSpec<{ answerWithin?: string }>;
