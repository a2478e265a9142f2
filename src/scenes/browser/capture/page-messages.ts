import type { BrowserContext } from '@playwright/test';
import type { PageMessage } from '../in-page/types.js';
import type { Downloads } from './downloads.js';
import type { FrameCapture } from './frame-capture.js';

/** Hears what the script in the page must say at once, since its document may be gone by the next frame. */
export async function listenToPages(
  context: BrowserContext,
  capture: FrameCapture,
  downloads: Downloads,
): Promise<void> {
  const warned = new Set<number>();
  await context.exposeFunction('demoflyNotify', (message: PageMessage) => {
    if (message.type === 'download') return downloads.expect();
    const { privacy, log } = capture;
    if (message.type === 'matched') return privacy.noteMatch(message.entry);
    if (!log || warned.has(message.entry)) return;
    warned.add(message.entry);
    capture.warn(
      `${privacy.describeMask(message.entry)} could not cover the start of a value while ${log.scene.sceneId} was writing it out. Mask its element too, by selector.`,
    );
  });
}
