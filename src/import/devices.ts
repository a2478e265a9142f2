import { createRequire } from 'node:module';
import type { devices } from '@playwright/test';
import type { Size } from '../util/geometry.js';

/** Playwright is slow to load, and most of an import does without it. */
export function playwrightDevices(): typeof devices {
  return (createRequire(import.meta.url)('@playwright/test') as { devices: typeof devices }).devices;
}

/** A phone or tablet for a source that only says "mobile": one with that very screen, or else a common one. */
export function nearestDevice({ width, height }: Size): string {
  const found = Object.entries(playwrightDevices()).find(([, device]) => {
    const { viewport, screen = viewport } = device as { viewport: Size; screen?: Size };
    const lies = viewport.width > viewport.height;
    const [across, down] = [screen.width, screen.height].sort((a, b) => (lies ? b - a : a - b));
    return device.isMobile && across === width && down === height;
  });
  return found?.[0] ?? (Math.min(width, height) < 600 ? 'Pixel 7' : 'Galaxy Tab S4');
}
