import { defineConfig } from 'tsdown'
import { kernel } from './kernel.config.js'

export default defineConfig({
  entry: {
    index: 'src/index.ts',
    immutable: 'src/immutable/index.ts',
    xxhash: 'src/xxhash/index.ts',
    io: 'src/io/index.ts',
    cli: 'src/cli/main.ts',
  },
  platform: 'neutral',
  deps: { neverBundle: [/^node:/] },
  dts: true,
  // Folds constants, which not every user's bundler does across files. Names and layout stay.
  minify: {
    compress: { keepNames: { class: true, function: true } },
    mangle: false,
    codegen: { removeWhitespace: false },
  },
  outputOptions: {
    // Bundlers keep any class with a symbol-named method, unless they can skip its whole file.
    codeSplitting: {
      groups: [{ name: 'spatial', test: /spatial-hash\.ts$/ }],
      includeDependenciesRecursively: false,
    },
  },
  inputOptions: { preserveEntrySignatures: 'allow-extension' },
  plugins: [kernel()],
})
