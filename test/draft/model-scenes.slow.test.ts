import sharp from 'sharp';
import { expect, test } from 'vitest';
import { SMALL, click, lastMessage, scene, serveMail, step } from './mail.js';
import { project, serveModel } from './support.js';

test('a model looks, acts and looks again, and writes nothing until that is agreed', async () => {
  const app = await serveMail();
  const arc = { hook: 'a', problem: 'b', solution: 'c', hero: 'd', payoff: 'e' };
  const planned = (title: string, hero: boolean) => ({ title, hero, seconds: 4, shows: 'Inbox', purpose: 'Relief' });
  const scenes = [planned('Write', false), planned('Keep', true)];
  const typing = step('type', '{ role: textbox }', '${OPENAI_API_KEY}');
  const model = await serveModel([
    { json: { open: [click('Compose'), click('Keep')], proposal: null } },
    { json: { open: [], proposal: { title: 'Drafts', audience: 'Writers', arc, scenes } } },
    scene('', [step('goto', null, '//elsewhere.invalid/'), click('Delete all'), step('click', '{ css: body }')]),
    scene('Start a message.', [click('Compose'), click('Recipient')]),
    scene('Start a message.', [click('Compose', 'a message'), typing]),
    scene('', [click('Keep')], false),
    scene('Keep it, and again.', [click('Keep', 'Keep it'), click('Keep', 'again')]),
  ]);
  const p = project({ 'demofly.yaml': `${SMALL}draft: { model: local-1, pages: 1 }\n` });
  const held = await p.run(['create', 'mail', '--url', app.url, '--about', 'drafts', '--yes', '--json'], model.env);
  expect([held.code, app.writes]).toEqual([3, []]);
  expect(held.json.error.message).toContain('POST /api/drafts');
  expect(held.json.next.command).toBe('demofly create mail --allow-writes');

  const done = await p.ok(['create', 'mail', '--allow-writes', '--no-build'], model.env);
  // Each step was done once, and the second deleted only what the first had made.
  expect(app.writes).toEqual(['POST /api/drafts', 'POST /api/drafts', 'DELETE /api/drafts/2']);
  expect(done.writes).toEqual([
    { request: 'POST /api/drafts', count: 2 },
    { request: 'DELETE /api/drafts/2', count: 1 },
  ]);

  const sent = model.received.map(lastMessage);
  expect(sent).toHaveLength(7);
  expect(model.received[0]!.body).toMatchObject({
    model: 'local-1',
    response_format: { json_schema: { strict: true } },
  });
  expect(model.received[0]!.body.messages[0].content).not.toContain('Inbox');
  expect(sent[0].brief.about).toBe('drafts');
  expect(sent[0].data.page.targets.join()).toMatch(/name: Calendar, frame: iframe/);
  expect(sent[1].data.page.targets.join()).toContain('{ role: textbox }');
  expect(sent[3].data.problems.join()).toMatch(/not allowed.*may not log out or delete.*selector body/);
  expect(sent[4].data.outcome).toContain('Nothing visible matched');
  expect(sent[4].data.page.outline).toMatch(/dialog[^]*Keep/);
  expect(sent[6].data.page.outline).toContain('Kept once');
  expect(JSON.stringify(model.received.map(({ body }) => body))).not.toContain('Imogen');
  const { data, info } = await sharp(sent[0].images[0]).removeAlpha().raw().toBuffer({ resolveWithObject: true });
  expect(info).toMatchObject({ width: 640, height: 360 });
  expect(data.some((red, i) => i % 3 === 0 && red > 240 && data[i + 1]! < 20 && data[i + 2]! < 20)).toBe(false);
  expect(p.read('demos/mail/narration.md')).toContain('## Scene 2: Keep ⭐ HERO [target: 4s]');
  expect(p.read('demos/mail/actions.yaml')).toContain('text: "$${OPENAI_API_KEY}"');
});
