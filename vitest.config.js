import { availableParallelism } from 'node:os';
import { configDefaults, defineConfig } from 'vitest/config';

// These compile CQL in their own process. Not isolating them keeps that compiler warm from one file to the next.
const inProcess = ['test/cql/**/*.test.ts', 'test/fhir/**/*.test.ts'];

const withOwnCommands = ['test/long/**', 'test/console/**', 'test/package/**'];

// The CQL compiler takes seconds to warm up, and longer on a busy machine.
const timeouts = { testTimeout: 120_000, hookTimeout: 180_000 };

export default defineConfig({
  test: {
    // Much of a test's time is spent waiting for a server, so even two cores can run two at once.
    maxWorkers: Math.min(Math.max(availableParallelism() - 1, 2), 8),
    globalSetup: 'test/support/warm-compiler.ts',
    projects: [
      { test: { ...timeouts, name: 'language', include: inProcess, isolate: false } },
      {
        test: {
          ...timeouts,
          name: 'product',
          include: ['test/**/*.test.ts'],
          exclude: [...configDefaults.exclude, ...inProcess, ...withOwnCommands],
        },
      },
    ],
  },
});
