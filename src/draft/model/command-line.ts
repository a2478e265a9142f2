import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { finish, startChild } from '../../util/children.js';
import { DemoflyError } from '../../util/errors.js';
import { MAX_ANSWER_BYTES } from '../../util/service.js';
import { seconds } from '../../util/units.js';
import { isRecord } from '../../util/validate.js';
import { which } from '../../util/which.js';
import { schemaRequest, type ChatReply, type Connection, type Message } from './connection.js';

const REPLY_FILE = 'reply.txt';
const imageFile = (index: number): string => `image-${index + 1}.png`;

/** One run of an agent, in a folder that holds only `files` and the images. */
interface Call {
  args: string[];
  stdin: string;
  files?: Record<string, string>;
}

const CODEX_TOOLS = [
  'shell_tool',
  'unified_exec',
  'view_image',
  'multi_agent',
  'apps',
  'plugins',
  'browser_use',
  'computer_use',
];

/** How each agent is asked one question with its tools off. No argument holds a user's or a page's text. */
const AGENTS = {
  claude(prompt: string, images: Buffer[]): Call {
    const args = ['-p', '--tools', '', '--strict-mcp-config', '--disable-slash-commands', '--no-session-persistence'];
    if (images.length === 0) return { args: [...args, '--output-format', 'json'], stdin: prompt };
    // With no tool to read a file, images can only come within a message.
    const pictures = images.map((png) => ({
      type: 'image',
      source: { type: 'base64', media_type: 'image/png', data: png.toString('base64') },
    }));
    const message = { role: 'user', content: [{ type: 'text', text: prompt }, ...pictures] };
    return {
      args: [...args, '--input-format', 'stream-json', '--output-format', 'stream-json', '--verbose'],
      stdin: `${JSON.stringify({ type: 'user', message })}\n`,
    };
  },
  codex: (prompt: string, images: Buffer[]): Call => ({
    args: [
      'exec',
      ...images.flatMap((_, i) => ['--image', imageFile(i)]),
      // The user's config is where MCP servers are named. The sign-in is kept elsewhere.
      '--ignore-user-config',
      '--ephemeral',
      '--skip-git-repo-check',
      '--sandbox',
      'read-only',
      ...['web_search=disabled', ...CODEX_TOOLS.map((tool) => `features.${tool}=false`)].flatMap((set) => ['-c', set]),
      '--output-last-message',
      REPLY_FILE,
      '-',
    ],
    stdin: prompt,
  }),
  gemini: (prompt: string, images: Buffer[]): Call => ({
    args: [
      '--policy',
      'no-tools.toml',
      '--extensions',
      'none',
      '--allowed-mcp-server-names',
      'none',
      '--approval-mode',
      'default',
      '--skip-trust',
      '--output-format',
      'json',
      '--prompt',
      ['Answer now.', ...images.map((_, i) => `@${imageFile(i)}`)].join(' '),
    ],
    stdin: prompt,
    files: { 'no-tools.toml': '[[rule]]\ntoolName = "*"\ndecision = "deny"\npriority = 999\n' },
  }),
};

export type AgentName = keyof typeof AGENTS;

export const isAgentName = (name: string | undefined): name is AgentName => Object.hasOwn(AGENTS, name ?? '');

/** Looks on PATH, and runs none of them. */
export const installedAgents = (): AgentName[] => (Object.keys(AGENTS) as AgentName[]).filter((name) => which(name));

function toPrompt(messages: Message[]): string {
  let count = 0;
  const parts = messages.map(({ role, content, images = [] }) =>
    [`<${role}>`, content, ...images.map(() => `(Attached image ${++count} belongs here.)`), `</${role}>`].join('\n'),
  );
  // Agents attach the file that an @ names, even with their tools off. In JSON this spelling means the same.
  return `Answer this conversation with JSON alone.\n\n${parts.join('\n\n')}\n`.replaceAll('@', '\\u0040');
}

function parseRecord(text: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return [value].flat().findLast(isRecord);
  } catch {
    return undefined;
  }
}

/** Takes the answer, or the error, out of what Claude Code or Gemini CLI prints around it. */
function unwrap(printed: string): { answer: string; error?: string } {
  const result = [printed, ...printed.split('\n')].map(parseRecord).find((each) => each?.type === 'result');
  if (result) {
    const answer = typeof result.result === 'string' ? result.result : '';
    return { answer, error: result.is_error ? answer || String(result.subtype) : undefined };
  }
  const { response, error } = parseRecord(printed.slice(Math.max(0, printed.search(/^\{/m)))) ?? {};
  return {
    answer: typeof response === 'string' ? response : printed,
    error: isRecord(error) ? String(error.message) : undefined,
  };
}

/** A coding agent on this machine, used as a plain model through its own sign-in. */
export class CommandLineAgent implements Connection {
  spellsSchema = true;

  constructor(
    private readonly name: AgentName,
    private readonly timeoutMs: number,
  ) {}

  async complete(messages: Message[], _name: string, schema: object): Promise<ChatReply> {
    const images = messages.flatMap((message) => message.images ?? []);
    const call = AGENTS[this.name](toPrompt([...messages, schemaRequest(schema)]), images);
    // Away from the project, whose instructions and settings the agent would otherwise load.
    const folder = mkdtempSync(join(tmpdir(), 'demofly-model-'));
    try {
      for (const [i, png] of images.entries()) writeFileSync(join(folder, imageFile(i)), png);
      for (const [file, text] of Object.entries(call.files ?? {})) writeFileSync(join(folder, file), text);
      return { content: await this.run(call, folder), cutOff: false };
    } finally {
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    }
  }

  private async run({ args, stdin }: Call, cwd: string): Promise<string> {
    const { name, timeoutMs } = this;
    const program = which(name) ?? name;
    // npm installs a batch file on Windows, which only a shell can start.
    const child = /\.(?:cmd|bat)$/i.test(program)
      ? startChild([program, ...args].map((each) => `"${each}"`).join(' '), [], { cwd, shell: true })
      : startChild(program, args, { cwd });
    let printed = '';
    child.stdout
      ?.setEncoding('utf8')
      .on('data', (text: string) => (printed = (printed + text).slice(-MAX_ANSWER_BYTES)));
    const finished = finish(child, timeoutMs);
    child.stdin?.end(stdin);
    const { code, timedOut, stderr } = await finished;
    if (timedOut)
      throw new DemoflyError(`${name} gave no reply within ${seconds(timeoutMs)}.`, {
        fix: `Check that \`${name}\` works by itself, or raise \`draft.timeout\`.`,
      });
    const file = join(cwd, REPLY_FILE);
    const { answer, error } = existsSync(file)
      ? { answer: readFileSync(file, 'utf8'), error: undefined }
      : unwrap(printed);
    if (code === 0 && error === undefined) return answer;
    const said = (error ?? (stderr || printed)).trim().split('\n').slice(-5).join('\n').slice(-600);
    throw new DemoflyError(`${name} failed${said ? `: ${said}` : ` with exit code ${code}.`}`, {
      fix: `Run \`${name}\` by itself to check that it is signed in and up to date.`,
    });
  }
}
