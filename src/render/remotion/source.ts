import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { Image, createCanvas } from '@napi-rs/canvas';
import type * as Renderer from '@remotion/renderer';
import { adopt } from '../../util/children.js';
import { DemoflyError, messageOf } from '../../util/errors.js';
import type { Size } from '../../util/geometry.js';
import type { RenderInput } from '../input.js';
import { shareCores, type FrameSource } from '../workers/pool.js';
import { yuvReader } from '../native/source.js';
import { serveCanvas } from './canvas-server.js';
import { COMPOSITION, type RenderProps } from './types.js';

export interface RemotionSetup {
  /** The entry file of @remotion/renderer. */
  renderer: string;
  /** The folder that Remotion serves. */
  bundle: string;
  browser: string;
  /** The user's component, if there is one. */
  layer?: string;
}

const FRAME_TIMEOUT_MS = 60_000;

/** Remotion starts the browser in a process group of its own, which would outlive a killed worker. */
async function adoptBrowser(browser: Renderer.HeadlessBrowser): Promise<void> {
  type Processes = { value: { processInfo: { type: string; id: number }[] } };
  const connection = browser.connection as unknown as { send(method: string): Promise<Processes> };
  const { processInfo } = (await connection.send('SystemInfo.getProcessInfo')).value;
  const main = processInfo.find(({ type }) => type === 'browser');
  // Inside a sandbox such as Flatpak, the browser numbers its processes for itself.
  if (main && main.id > process.pid) adopt(main.id);
}

type Draw = (options: Partial<Renderer.RenderFramesOptions>) => Promise<unknown>;

function byCanvas(input: RenderInput, draw: Draw): FrameSource['render'] {
  return async (frames, deliver) => {
    const server = await serveCanvas(input, frames, deliver);
    try {
      const inputProps = { canvasServer: server.url } satisfies RenderProps;
      await draw({ frames, concurrency: 1, imageFormat: 'none', inputProps });
      await server.finished();
    } catch (error) {
      throw server.failure ?? error;
    } finally {
      server.close();
    }
  };
}

function byScreenshots(size: Size, draw: Draw): FrameSource['render'] {
  const canvas = createCanvas(size.width, size.height);
  const [screenshot, convert] = [new Image(), yuvReader(canvas)];
  return async (frames, deliver) => {
    const arrived = new Map<number, Buffer>();
    let next = 0;
    const drain = async (): Promise<void> => {
      for (let bytes: Buffer | undefined; (bytes = arrived.get(frames[next]!)); next++) {
        arrived.delete(frames[next]!);
        screenshot.src = bytes;
        await screenshot.decode();
        canvas.getContext('2d').drawImage(screenshot, 0, 0);
        await deliver(convert([{ x: 0, y: 0, ...size }]));
      }
    };
    let draining = Promise.resolve();
    await draw({
      frames,
      concurrency: shareCores(size, Infinity).workers,
      // At this quality JPEG loses nothing that H.264 would keep, and the browser encodes it much faster than PNG.
      imageFormat: 'jpeg',
      jpegQuality: 100,
      // The browser goes on to the next frame while this one is encoded, but gets no further ahead.
      onFrameBuffer(bytes, frame) {
        arrived.set(frame, bytes);
        const before = draining;
        draining = before.then(drain);
        draining.catch(() => undefined);
        return before;
      },
    });
    await draining;
  };
}

export async function remotionSource(input: RenderInput, setup: RemotionSetup): Promise<FrameSource> {
  const { openBrowser, renderFrames } = createRequire(import.meta.url)(setup.renderer) as typeof Renderer;
  const chromeMode = /headless/i.test(basename(setup.browser)) ? 'headless-shell' : 'chrome-for-testing';
  const common = { browserExecutable: setup.browser, chromeMode, logLevel: 'error' } as const;
  const browser = await openBrowser('chrome', common);
  await adoptBrowser(browser).catch(() => undefined);

  const { size, fps } = input.timeline;
  const composition = {
    id: COMPOSITION,
    ...size,
    fps,
    durationInFrames: input.timeline.frames,
    props: {},
    defaultProps: {},
  } as Renderer.RenderFramesOptions['composition'];
  const explain = (error: unknown): DemoflyError =>
    error instanceof DemoflyError
      ? error
      : new DemoflyError(`Remotion could not render the video: ${messageOf(error)}`, {
          at: setup.layer ? { file: setup.layer } : undefined,
          fix: setup.layer
            ? '`demofly studio` shows errors in the layer.'
            : 'Run again to resume, or use --renderer native.',
        });
  const draw: Draw = (options) =>
    renderFrames({
      ...common,
      puppeteerInstance: browser,
      serveUrl: setup.bundle,
      composition,
      inputProps: {},
      outputDir: null,
      muted: true,
      timeoutInMilliseconds: FRAME_TIMEOUT_MS,
      onStart: () => undefined,
      onFrameUpdate: () => undefined,
      ...options,
    }).catch((error: unknown) => Promise.reject(explain(error)));
  return {
    render: setup.layer ? byScreenshots(size, draw) : byCanvas(input, draw),
    close: () => browser.close({ silent: true }),
  };
}
