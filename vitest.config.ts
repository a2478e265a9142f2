import { defineConfig } from 'vitest/config';

/** Left out of `npm test`, so that CI stays under twenty minutes on two slow cores. `npm run test:slow` runs them. */
const SLOW = ['test/**/*.slow.test.ts'];

export default defineConfig(({ mode }) => ({
  test: {
    include: mode === 'slow' ? SLOW : ['test/**/*.test.ts'],
    exclude: mode === 'quick' ? SLOW : [],
    setupFiles: ['test/support/seed.ts'],
    testTimeout: 180_000,
    hookTimeout: 300_000,
    // Each file may run a browser and ffmpeg, so more workers only slow each other down.
    maxWorkers: 2,
  },
}));
