import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import sharp from 'sharp';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { CLI, makeProject } from '../support/project.js';
import { SHOP, colorName } from './shop.js';

const project = makeProject(SHOP);
const client = new Client({ name: 'test', version: '1' });
/** Anything on stdout that is not a message of the protocol ends up here. */
const noise = [];
const call = (name, args = {}, options?) => client.callTool({ name, arguments: args }, undefined, options);

beforeAll(async () => {
  client.onerror = (error) => noise.push(error);
  const env = { ...process.env, OPENAI_API_KEY: '', OPENAI_BASE_URL: '' };
  await client.connect(
    new StdioClientTransport({ command: process.execPath, args: [CLI, 'mcp'], cwd: project.root, env }),
  );
});
afterAll(async () => {
  await client.close();
  project.remove();
  expect(noise).toEqual([]);
});

it('offers only inputs that the commands take', async () => {
  const { tools } = await client.listTools();
  expect(
    tools
      .map(({ name }) => name)
      .sort()
      .join(),
  ).toBe('approve,check,create,frames,generate,import,lint,list,probe,repair,schema,status,verify');
  const { TOOLS } = await import('../../src/agent/mcp-tools.js');
  const { Command } = await import('commander');
  for (const { name, inputSchema } of tools) {
    const command = new Command();
    (await import(`../../dist/cli/commands/${name}.js`)).default.define?.(command);
    const flags = command.options.map(({ long }) => long.replace(/-/g, ''));
    const keys = Object.keys(inputSchema.properties).filter((key) => !TOOLS[name].positional?.includes(key));
    for (const key of keys.filter((each) => each !== 'until')) expect(flags, name).toContain(key.toLowerCase());
  }
});

it('returns a contact sheet of each step, with progress while it records', async () => {
  const progress = [];
  const { content, structuredContent } = await call(
    'frames',
    { name: 'shop' },
    { onprogress: (each) => progress.push(each), timeout: 150_000 },
  );
  expect(progress.length).toBeGreaterThan(0);
  // Some clients would show the model that, and not the image.
  expect(structuredContent).toBeUndefined();
  expect(JSON.parse(content[0].text).sheets[0].cells.map(({ sceneId, label, at }) => [sceneId, label, at])).toEqual([
    ['scene-1', 'click Order', 'order some more'],
    ['scene-1', 'end of scene', undefined],
    ['scene-2', 'click Send', 'send it'],
    ['scene-2', 'end of scene', undefined],
  ]);
  const image = Buffer.from(content.find(({ type }) => type === 'image').data, 'base64');
  const { data, info } = await sharp(image).removeAlpha().raw().toBuffer({ resolveWithObject: true });
  const colorOf = (cell) => {
    const [x, y] = [((cell % 3) + 0.7) * (info.width / 3), (Math.floor(cell / 3) + 0.5) * (info.height / 2)];
    return colorName(data.subarray(3 * (Math.round(y) * info.width + Math.round(x))));
  };
  expect([0, 1, 2, 3].map(colorOf)).toEqual(['red', 'green', 'green', 'blue']);
});

it('gives results, errors and waits as the command line does', async () => {
  project.write('demos/bare/demo.yaml', 'url: site\n');
  const [lint, waiting, optionLike, mistyped] = await Promise.all([
    call('lint', { name: 'shop' }),
    call('generate', { name: 'bare', until: 'audio' }),
    call('status', { name: '--help' }),
    call('lint', { name: 'shop', lnag: 'fr' }),
  ]);
  expect(lint.structuredContent.findings).toContainEqual(expect.objectContaining({ rule: 'filler', line: 11 }));
  expect(waiting).toMatchObject({ isError: false, structuredContent: { waiting: true } });
  expect(optionLike.isError).toBe(true);
  expect(optionLike.structuredContent.error.message).toMatch(/no demo "help"/);
  expect(mistyped.isError).toBe(true);
});

it('starts a demo, waits for its approval, and imports another', async () => {
  const created = await call('create', { name: 'New Shop', url: 'site', noBuild: true }, { timeout: 150_000 });
  expect(created).toMatchObject({ isError: false, structuredContent: { waiting: true, name: 'new-shop' } });
  project.write(
    'order.spec.ts',
    "test('order', async ({ page }) => { await page.goto('http://localhost:3000/'); await page.getByText('Order').click(); });",
  );
  await Promise.all([
    call('approve', { name: 'new-shop', noDraft: true }),
    call('import', { file: 'order.spec.ts', name: 'order' }),
  ]);
  expect(project.read('demos/order/actions.yaml')).toContain('click: { text: Order }');
  expect((await call('status', { name: 'new-shop' })).structuredContent.next.file).toMatch(/narration\.md$/);
});
