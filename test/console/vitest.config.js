import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Each file runs a server and a browser of its own, which is enough for two cores.
  test: { include: ['test/console/*.test.ts'], fileParallelism: false, testTimeout: 180_000, hookTimeout: 180_000 },
});
