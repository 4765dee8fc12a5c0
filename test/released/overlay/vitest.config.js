import { defineConfig } from 'vitest/config'
import manifest from './package.json' with { type: 'json' }

/** The page on upgrading lists the types that changed before 0.3.0. */
const HAS_KNOWN_TYPE_BREAKS = ['0.1.0', '0.2.0'].includes(manifest.version)

export default defineConfig({
  test: {
    include: ['test/**/*.test.{ts,js}'],
    // These test only the insides, or replace internal modules before any test starts.
    exclude: [
      'test/{hash,search,survey}/**',
      'test/cli/survey/**',
      'test/core/hash/**',
      'test/core/search/{borders,large,neighbor-index.model,parts,work}.test.ts',
      'test/{,core/}table/allocation.test.ts',
      'test/io/bundle.test.ts',
      'test/layers.test.ts',
      // This is the release's own copy of the overlay.
      'test/released/**',
      ...(HAS_KNOWN_TYPE_BREAKS ? ['test/declarations.test.js'] : []),
    ],
    setupFiles: ['test/support/setup.ts', 'test/public-only.js'],
    // Node loads the release's own build directly, as it loads today's package.
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 300_000,
    maxWorkers: '100%',
  },
})
