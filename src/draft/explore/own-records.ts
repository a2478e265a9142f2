import type { Request, Response } from '@playwright/test';
import { isWrite } from '../../scenes/browser/writes.js';
import { isRecord } from '../../util/validate.js';

const OWN_ID = /^(?:_?id|uu?id|guid|key|slug)$/i;
const NAMES_IDS = /^(?:_?id|uu?id|guid|key|slug)s?$|_ids?$|[a-z]Ids?$/i;
/** An id this long is taken to be unique in the whole app, and a shorter one only in its collection. */
const UNIQUE_LENGTH = 12;
const MOST_READ = 20_000_000;

function parseBody(text: string | null): unknown {
  try {
    return JSON.parse(text ?? '');
  } catch {
    return Object.fromEntries(new URLSearchParams(text ?? ''));
  }
}

const asIds = (value: unknown): string[] =>
  [value].flat().flatMap((each) => (typeof each === 'string' || typeof each === 'number' ? [String(each)] : []));

function idsUnder(keys: RegExp, value: unknown): string[] {
  return isRecord(value) ? Object.entries(value).flatMap(([key, each]) => (keys.test(key) ? asIds(each) : [])) : [];
}

/** The id of the record itself, which may be wrapped once. Its owner's, say, is further in. */
function recordIds(body: unknown): string[] {
  const own = idsUnder(OWN_ID, body);
  if (own.length > 0 || !isRecord(body)) return own;
  const inner = Object.values(body).filter(isRecord);
  return idsUnder(OWN_ID, body.data ?? (inner.length === 1 ? inner[0] : undefined));
}

/** A path's parts, without a last one that only says what to do. */
const pathParts = (url: string): string[] =>
  new URL(url).pathname
    .replace(/\/(?:delete|remove|destroy|trash|create|new|add|save)\/?$/i, '')
    .split('/')
    .filter(Boolean);

/** Learns which records a trial made, so that it may delete those and no others. When in doubt, a record is not its own. */
export class OwnRecords {
  private readonly made: { id: string; collection: string }[] = [];
  private read = '';
  private learning: Promise<unknown> = Promise.resolve();

  learnFrom(response: Response): void {
    const isData = /^(?:xhr|fetch|document)$/.test(response.request().resourceType());
    if (isData && response.status() < 400)
      this.learning = Promise.all([this.learning, this.learn(response).catch(() => undefined)]);
  }

  /** Whether all that a deleting request names was made by this trial. */
  async holdsAll(request: Request): Promise<boolean> {
    // An answer that streams never ends, and must not hold this request up.
    await Promise.race([this.learning, new Promise((resolve) => setTimeout(resolve, 2000).unref())]);
    const parts = pathParts(request.url());
    const query = [...new URL(request.url()).searchParams].flatMap(([key, id]) => idsUnder(NAMES_IDS, { [key]: id }));
    const listed = [...query, ...idsUnder(NAMES_IDS, parseBody(request.postData()))];
    const isOwn = (id: string | undefined, collection: string[]): boolean =>
      this.made.some(
        (each) => each.id === id && (id.length >= UNIQUE_LENGTH || each.collection === collection.join('/')),
      );
    return listed.length > 0 ? listed.every((id) => isOwn(id, parts)) : isOwn(parts.at(-1), parts.slice(0, -1));
  }

  private async learn(response: Response): Promise<void> {
    const request = response.request();
    const readBefore = this.read;
    const text = await response.text().catch(() => '');
    if (!isWrite(request)) return void (this.read = (this.read + text).slice(-MOST_READ));
    const parts = pathParts(request.url());
    const created = response.status() === 201;
    if (request.method() === 'PUT' && created)
      this.made.push({ id: parts.at(-1) ?? '', collection: parts.slice(0, -1).join('/') });
    if (request.method() !== 'POST') return;
    const { location } = response.headers();
    const sent = recordIds(parseBody(request.postData()));
    const located = created && location ? pathParts(new URL(location, request.url()).href).slice(-1) : [];
    for (const id of [...recordIds(parseBody(text)), ...located, ...sent]) {
      // An update echoes an id that the page knew already.
      const known = id.length >= UNIQUE_LENGTH ? readBefore.includes(id) : sent.includes(id) && !created;
      if (!known && !parts.includes(id)) this.made.push({ id, collection: parts.join('/') });
    }
  }
}
