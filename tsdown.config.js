import { relative, resolve, sep } from 'node:path'
import { defineConfig } from 'tsdown'
import { forJest, sharedTypes } from './build/commonjs-plugins.js'
import { kernel } from './build/kernel-plugin.js'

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
  // Folds constants, which not every user's bundler does across files. Names and layout stay.
  minify: {
    compress: { keepNames: { class: true, function: true } },
    mangle: false,
    codegen: { removeWhitespace: false },
  },
  inputOptions: { preserveEntrySignatures: 'allow-extension' },
  checks: { pluginTimings: false },
}

/**
 * Says which built file a module of the core goes in. Bundlers keep any class that has a method named
 * by a symbol, unless they can skip its whole file. So each collection has a file of its own, and so
 * do edges. The rest has one file for each layer, because most of the time of an import goes on the
 * number of files, and not on their size. The lowest three layers share a file, since V8 reaches an
 * import more slowly than a local name.
 */
function chunkOf(id) {
  if (id.includes('virtual:kernel')) return 'kernel'
  const [layer, file] = relative(CORE, id).split(sep)
  if (layer === 'collections') return file.match(/^spatial-hash|^\w+-(set|map)\b/)?.[0] ?? layer
  if (layer === 'edges' || file === 'edge.ts') return 'edges'
  if (['hash', 'values', 'table'].includes(layer)) return 'table'
  return ['search', 'kernel', 'bulk'].includes(layer) ? layer : null
}

export default defineConfig([
  // What Node and bundlers load, by `import` and by `require` alike, so that they share one copy.
  {
    ...common,
    entry: { ...library, cli: 'src/cli/main.ts', thread: 'src/cli/survey/runners/thread.ts' },
    deps: { neverBundle: [/^node:/] },
    dts: false,
    outputOptions: {
      codeSplitting: { groups: [{ name: chunkOf }], includeDependenciesRecursively: false },
    },
    plugins: [kernel(), sharedTypes(Object.keys(library))],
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
    plugins: [kernel(), forJest()],
  },
])
