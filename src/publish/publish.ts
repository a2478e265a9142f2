import { statSync } from 'node:fs';
import { dirname, join, posix, resolve } from 'node:path';
import type { Demo } from '../project/demo.js';
import { InputError } from '../util/errors.js';
import { portablePath } from '../util/files.js';
import { silentReporter, type Reporter } from '../util/reporter.js';
import { escapeMarkdown, urlPath } from '../util/markup.js';
import { outputFile } from '../render/outputs.js';
import type { Destination } from './destination.js';
import { folderDestination } from './folder.js';
import { s3Destination, type Bucket } from './s3.js';

export interface PublishOptions {
  title: string;
  /** Files in recordings/. */
  files: string[];
  /** Says what would be published, and sends nothing. */
  dryRun?: boolean;
  reporter?: Reporter;
}

export interface Published {
  /** The player. */
  url: string;
  video: string;
  /** The click-through, if there is one. */
  interactive?: string;
  /** A picture that links to the player, for a README or pull request. */
  markdown: string;
  files: { path: string; bytes: number; url: string }[];
}

type PushSettings = Pick<Demo, 'settings' | 'locate'>;

const FIX = 'Give --to s3://bucket/prefix or --to <folder>, or set push.to in demofly.yaml.';

function webAddress(demo: PushSettings, key: 'endpoint' | 'url'): string | undefined {
  const fromEnvironment = key === 'endpoint' ? process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL : '';
  const written = demo.settings.push?.[key] ?? fromEnvironment;
  if (!written) return undefined;
  if (/^https?:\/\/[^@?#]+$/i.test(written) && URL.canParse(written)) return new URL(written).href.replace(/\/+$/, '');
  throw new InputError(`push.${key} is not a plain web address.`, {
    at: demo.locate(['push', key]),
    fix: 'Write it like https://files.example.com, with no password or query.',
  });
}

/** The bucket that `push.to` names; undefined if it names a folder or nothing. */
export function chooseBucket(demo: PushSettings): Bucket | undefined {
  const { to = '', region } = demo.settings.push ?? {};
  const [, name, prefix = ''] = /^s3:\/\/(\w[\w.-]*)(?:\/(.*))?$/i.exec(to.trim()) ?? [];
  const parts = prefix.split('/').filter(Boolean);
  if (name ? parts.some((part) => /^\.\.?$/.test(part)) : /^[a-z][a-z0-9+.-]+:/i.test(to)) {
    throw new InputError(`"${to}" is neither an S3 address nor a folder.`, {
      at: demo.locate(['push', 'to']),
      fix: FIX,
    });
  }
  return name ? { name, prefix: parts.join('/'), region, endpoint: webAddress(demo, 'endpoint') } : undefined;
}

/** Where the settings say to publish: a folder named after the demo, under `push.to`. */
export function chooseDestination(demo: Demo, force?: boolean): Destination {
  const to = demo.settings.push?.to;
  if (!to?.trim()) throw new InputError('There is nowhere to push to.', { fix: FIX });
  const [at, bucket] = [demo.locate(['push', 'to']), chooseBucket(demo)];
  const destination = bucket
    ? s3Destination({ ...bucket, prefix: posix.join(bucket.prefix, demo.name) })
    : folderDestination(resolve(at ? dirname(at.file) : '', to, demo.name), demo.project.root, force);
  const url = webAddress(demo, 'url');
  return url ? { ...destination, addressFor: (path) => `${url}/${urlPath(`${demo.name}/${path}`)}` } : destination;
}

/** Sends finished files. The player goes last, so that it never points at something that has not arrived. */
export async function publish(demo: Demo, destination: Destination, options: PublishOptions): Promise<Published> {
  const remotePath = (file: string): string => portablePath(join(demo.dir, 'recordings'), file);
  const addressOf = (file: string): string => destination.addressFor(remotePath(file));
  const player = outputFile(demo, 'html');
  const sources = [...options.files.filter((file) => file !== player), player];
  const files = sources.map((file) => ({ path: remotePath(file), bytes: statSync(file).size, url: addressOf(file) }));
  destination.check?.(files.map(({ path }) => path));

  const total = files.reduce((sum, { bytes }) => sum + bytes, 0);
  const progress = (options.reporter ?? silentReporter).progress('Pushing');
  let sent = 0;
  try {
    for (const [index, { path, bytes }] of options.dryRun ? [] : files.entries()) {
      await destination.put(path, sources[index]!);
      progress.update((sent += bytes) / total, path);
    }
  } finally {
    progress.done();
  }
  const pictures = (['gif', 'webp', 'poster'] as const).map((name) => outputFile(demo, name));
  const picture = pictures.find((file) => sources.includes(file))!;
  const markdown = `[![${escapeMarkdown(options.title)}](${addressOf(picture)})](${addressOf(player)})`;
  const clickThrough = sources.find((file) => file === outputFile(demo, 'interactive'));
  const video = addressOf(outputFile(demo, 'mp4'));
  return {
    url: addressOf(player),
    video,
    ...(clickThrough && { interactive: addressOf(clickThrough) }),
    markdown,
    files,
  };
}
