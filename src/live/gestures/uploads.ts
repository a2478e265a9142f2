import { existsSync, readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import type { FileChooser } from '@playwright/test';
import { InputError } from '../../util/errors.js';
import { writeAtomic } from '../../util/files.js';
import type { Input } from '../protocol.js';
import { describeSpot, findFrameAt } from '../spots.js';
import { nameSpot } from '../targets.js';
import type { GestureContext } from './context.js';

/** Keeps a file in the demo's folder, so that it builds anywhere, and gives its path there. It replaces no other. */
function keepFile(demoDir: string, given: string, bytes: Buffer): string {
  const { base } = parse(given.replace(/[\\/:*?"<>|$\p{Cc}]/gu, '_').replace(/^\.*$/, 'file'));
  for (let n = 1; ; n++) {
    // The app shows the name, so a second file of that name gets a folder.
    const path = n === 1 ? `files/${base}` : `files/${n}/${base}`;
    const file = join(demoDir, path);
    if (!existsSync(file)) writeAtomic(file, bytes);
    if (readFileSync(file).equals(bytes)) return path;
  }
}

/** Gives the app files that were chosen or dropped. `chooser` is the one that it has open. */
export async function upload(
  { app, steps }: GestureContext,
  { files, point = { x: 0, y: 0 } }: Input & { kind: 'files' },
  chooser: FileChooser | undefined,
): Promise<void> {
  const { dir } = app.context.job;
  const keep = (): string[] => files.map(({ name, data }) => keepFile(dir, name, Buffer.from(data, 'base64')));
  const opener = steps.last?.recorded?.verb === 'click' ? steps.last : undefined;
  if (chooser && opener) {
    const file = keep().slice(0, chooser.isMultiple() ? undefined : 1);
    steps.replace(opener, { verb: 'upload', target: opener.recorded!.target, name: opener.recorded!.name, file });
    return chooser.setFiles(file.map((path) => join(dir, path)));
  }
  const { frame, point: local } = await findFrameAt(app.page.mainFrame(), point);
  const found = await frame.evaluateHandle((at) => demoflyLive.findFileInput(demoflyLive.hitAt(at)), local);
  const spot = await describeSpot(frame, found, 'press');
  if (!spot)
    throw new InputError('This page has no file field to take that.', {
      fix: 'Click the button that asks for a file.',
    });
  const takesMany = await spot.element.evaluate((each) => (each as HTMLInputElement).multiple);
  const file = keep().slice(0, takesMany ? undefined : 1);
  steps.add({ verb: 'upload', target: (await nameSpot(app, spot, 'upload')).target, file });
  await spot.element.setInputFiles(file.map((path) => join(dir, path)));
}
