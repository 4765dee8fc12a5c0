import { resolve, sep } from 'node:path'
import { defineConfig } from 'tsdown'
import { forJest, sharedTypes } from './build/commonjs-plugins.js'
import { droppable } from './build/droppable-plugin.js'
import { kernel } from './build/kernel-plugin.js'
import { withoutStaticBlocks } from './build/static-blocks-plugin.js'

const CORE = resolve('src/core')

const library = {
  index: 'src/core/index.ts',
  immutable: 'src/immutable/index.ts',
  xxhash: 'src/xxhash/index.ts',
  io: 'src/io/index.ts',
  three: 'src/three/index.ts',
}

const common = {
  platform: 'neutral',
  // Folds constants, which not every user's bundler does. Names and layout stay.
  minify: {
    compress: { keepNames: { class: true, function: true } },
    mangle: false,
    codegen: { removeWhitespace: false },
  },
  inputOptions: {
    preserveEntrySignatures: 'allow-extension',
    optimization: { inlineConst: { mode: 'all' } },
  },
  checks: { pluginTimings: false },
}

/**
 * The core is built as one file. Most of the time of an import goes on the number of files, and V8
 * reaches a name in another file more slowly than a local one.
 */
const chunkOf = (id) => (id.startsWith(CORE + sep) || id.includes('virtual:kernel') ? 'core' : null)

export default defineConfig([
  // What Node and bundlers load, by `import` and by `require` alike, so that they share one copy.
  {
    ...common,
    entry: { ...library, cli: 'src/cli/main.ts', thread: 'src/cli/survey/runners/thread.ts' },
    deps: { neverBundle: [/^node:/] },
    dts: false,
    outputOptions: {
      // Editors read them from the declarations. Here they would only slow the import.
      comments: { jsdoc: false },
      codeSplitting: { groups: [{ name: chunkOf }], includeDependenciesRecursively: false },
    },
    plugins: [
      kernel(),
      withoutStaticBlocks(),
      droppable('core'),
      sharedTypes(Object.keys(library)),
    ],
  },
  // For a `require` that cannot load ES modules, such as Jest's.
  {
    ...common,
    entry: library,
    format: 'cjs',
    outDir: 'dist/cjs',
    // The first two are ES modules only, and the third needs the `TextEncoder` that is injected.
    deps: { alwaysBundle: [/^earcut/, /^csv-parse/, /^xxhash-wasm/], onlyBundle: false },
    dts: true,
    // An entry point's results can be named only if the compiler has seen the core's exports.
    banner: { dts: "import './index.cjs';" },
    checks: { ...common.checks, legacyCjs: false },
    // Left alone, the bundler's helpers go into one entry point, which the others must then load.
    outputOptions: { codeSplitting: { groups: [{ name: 'helpers', test: /rolldown\/runtime/ }] } },
    plugins: [kernel(), withoutStaticBlocks(), forJest()],
  },
])
