import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.{ts,js}'],
    // These test only the insides, or replace internal modules before any test starts.
    exclude: [
      'test/{hash,search,survey}/**',
      'test/table/allocation.test.ts',
      'test/io/bundle.test.ts',
      'test/layers.test.ts',
    ],
    setupFiles: ['test/support/setup.ts', 'test/public-only.js'],
    // Node loads the release's own build directly, as it loads today's package.
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 300_000,
    maxWorkers: '100%',
  },
})
