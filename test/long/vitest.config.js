import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: { include: ['test/long/*.test.ts'], maxWorkers: 2, testTimeout: 120_000, hookTimeout: 180_000 },
});
