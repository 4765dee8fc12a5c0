import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'
import { kernel } from './build/kernel-plugin.js'

const src = fileURLToPath(new URL('src', import.meta.url))

const project = (name, include, setupFiles) => ({
  extends: true,
  test: { name, include, setupFiles },
})

export default defineConfig({
  plugins: [kernel()],
  resolve: {
    alias: [
      { find: /^pointset$/, replacement: `${src}/core/index.ts` },
      { find: /^pointset\/(\w+)$/, replacement: `${src}/$1/index.ts` },
    ],
  },
  test: {
    setupFiles: ['test/support/setup.ts'],
    testTimeout: 60_000,
    // One frame can take seconds where a browser draws without a GPU.
    expect: { poll: { timeout: 20_000 } },
    maxWorkers: '100%',
    projects: [
      project('unit', ['test/**/*.test.ts'], []),
      project('constant-hash', ['test/**/*.model.test.ts'], ['test/support/constant-hash.ts']),
      project('package', ['test/package/*.e2e.ts'], []),
      project('queue', ['test/cli/survey/*.e2e.ts'], []),
      project('browser', ['test/browser/*.e2e.ts'], []),
      project('recipes', ['test/docs/*.e2e.ts'], []),
    ],
  },
})
