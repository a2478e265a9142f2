import { randomUUID } from 'node:crypto';
import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../util/errors.js';

/** Half an hour from a camera, which is the limit for a scene. */
const MOST_MEGABYTES = 1000;

/** Files that the page has sent. Each waits outside the project until a request says what it is for. */
export class Uploads {
  private folder?: string;
  private readonly files = new Map<string, string>();

  /** Stores the body of a request, and returns its id. */
  async receive(request: IncomingMessage): Promise<string> {
    // A form on another site cannot send this type.
    if (request.headers['content-type'] !== 'application/octet-stream') throw new InputError('That is not a file.');
    const bytes = Number(request.headers['content-length']);
    if (!(bytes > 0)) throw new InputError('That file is empty.');
    if (bytes > MOST_MEGABYTES * 1e6)
      throw new InputError(`That file is over ${MOST_MEGABYTES} MB.`, { fix: 'Use a smaller one.' });
    this.folder ??= mkdtempSync(join(tmpdir(), 'demofly-preview-'));
    const id = randomUUID();
    const file = join(this.folder, id);
    await pipeline(request, createWriteStream(file));
    this.files.set(id, file);
    return id;
  }

  /** Lends an upload to `work`, once. */
  async use<T>(id: string, work: (file: string) => Promise<T>): Promise<T> {
    const file = this.files.get(id);
    if (!file) throw new InputError('That file has not been sent.', { fix: 'Choose it again.' });
    this.files.delete(id);
    return work(file).finally(() => rmSync(file, { force: true }));
  }

  clear(): void {
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
  }
}
