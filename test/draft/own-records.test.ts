import { expect, test } from 'vitest';
import { OwnRecords } from '../../src/draft/explore/own-records.js';

const NEW = 'c1f6d7aa-new-record';
const OLD = 'b8e2c044-old-record';

function request(line: string, body?: object) {
  const [method, path] = line.split(' ');
  return {
    method: () => method,
    url: () => `http://app.test${path}`,
    postData: () => (body ? JSON.stringify(body) : null),
    resourceType: () => 'fetch',
  } as never;
}

async function afterTrial() {
  const own = new OwnRecords();
  const exchanges: [string, object | undefined, object, number?][] = [
    ['GET /api/notes', undefined, [{ id: OLD }]],
    ['POST /api/drafts', {}, { id: 7, ownerId: 1, folder: { id: 2 } }],
    ['POST /api/drafts', { id: 3 }, { id: 3 }],
    ['POST /api/notes/save', { id: OLD }, { id: OLD }],
    ['POST /api/send', {}, { data: { ID: NEW } }],
    ['POST /api/drafts', {}, { id: 9 }, 500],
  ];
  for (const [line, sent, answer, status = 200] of exchanges) {
    const text = async () => JSON.stringify(answer);
    own.learnFrom({ request: () => request(line, sent), status: () => status, headers: () => ({}), text } as never);
    await own.holdsAll(request('DELETE /'));
  }
  return own;
}

test.each<[string, object | undefined, boolean]>([
  ['DELETE /api/drafts/7', undefined, true],
  ['POST /api/drafts/7/delete', undefined, true],
  ['DELETE /api/drafts?id=7', undefined, true],
  ['DELETE /api/messages', { IDs: [NEW] }, true],
  ['DELETE /api/messages', { IDs: [NEW, OLD] }, false],
  [`DELETE /api/notes/${OLD}`, undefined, false],
  ['DELETE /api/users/7', undefined, false],
  ['DELETE /api/drafts/1', undefined, false],
  ['DELETE /api/drafts/2', undefined, false],
  ['DELETE /api/drafts/3', undefined, false],
  ['DELETE /api/drafts/9', undefined, false],
  ['DELETE /api/drafts', undefined, false],
])("%s %j is the trial's own: %s", async (line, body, expected) => {
  expect(await (await afterTrial()).holdsAll(request(line, body))).toBe(expected);
});
