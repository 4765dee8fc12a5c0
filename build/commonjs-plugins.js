/** Plugins for the CommonJS build, which also holds the one set of type declarations. */

import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

const CODECS = 'virtual:text-codecs'

/** Makes the build run in Jest as it comes: without `import()`, and under jsdom as well. */
export const forJest = () => ({
  name: 'for-jest',
  options: (options) => ({
    ...options,
    transform: {
      ...options.transform,
      inject: { TextDecoder: [CODECS, 'TextDecoder'], TextEncoder: [CODECS, 'TextEncoder'] },
    },
  }),
  outputOptions: (options) => ({ ...options, dynamicImportInCjs: false }),
  resolveId: (id) => (id === CODECS ? `\0${CODECS}` : null),
  // jsdom has neither class. A plain `require` of Node's would stop a bundler for browsers.
  load: (id) =>
    id === `\0${CODECS}`
      ? `export const { TextDecoder, TextEncoder } =
          'TextDecoder' in globalThis ? globalThis : process.getBuiltinModule('node:util')`
      : null,
  generateBundle() {
    const source = licencesOf(this.getModuleIds())
    if (source) this.emitFile({ type: 'asset', fileName: 'LICENSES.txt', source })
  },
})

/** The licence of each package that one of these modules was inlined from. */
function licencesOf(moduleIds) {
  const packages = new Map()
  for (const id of moduleIds) {
    const [folder, name] = id.match(/^.*[\\/]node_modules[\\/]([^\\/]+)(?=.*\.js$)/) ?? []
    if (folder) packages.set(name, folder)
  }
  const texts = [...packages].sort().map(([name, folder]) => {
    const file = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file))
    return `== ${name}\n\n${readFileSync(join(folder, file), 'utf8')}`
  })
  return texts.join('\n')
}

/**
 * Gives each ES entry point the declarations of its CommonJS twin. Classes with private members
 * match by identity, so two sets would make a `PointSet` of one kind of module useless to the other.
 * The CommonJS set is the real one because every setting of the compiler lets ESM import it.
 */
export const sharedTypes = (entries) => ({
  name: 'shared-types',
  generateBundle() {
    for (const name of entries) {
      const core = name === 'index' ? '' : "import './index.js'\n"
      const source = `${core}export * from './cjs/${name}.cjs'\n`
      this.emitFile({ type: 'asset', fileName: `${name}.d.ts`, source })
    }
  },
})
