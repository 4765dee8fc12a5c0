import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'
import { kernel } from './kernel.config.js'

const src = fileURLToPath(new URL('src', import.meta.url))

export default defineConfig({
  plugins: [kernel()],
  resolve: { alias: [{ find: /^pointset(\/\w+)?$/, replacement: `${src}$1/index.ts` }] },
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    testTimeout: 60_000,
  },
})
