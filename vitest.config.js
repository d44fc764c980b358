import { availableParallelism } from 'node:os';
import { configDefaults, defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: [...configDefaults.exclude, 'test/console/**', 'test/package/**'],
    // Much of a test's time is spent waiting for a server, so even two cores can run two at once.
    maxWorkers: Math.min(Math.max(availableParallelism() - 1, 2), 8),
    // The CQL compiler takes seconds to warm up, and longer on a busy machine.
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
});
