import { createHash, randomUUID } from 'node:crypto'
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

const MODULE = 'virtual:kernel'
const FLAGS =
  '-O3 --converge --runtime stub --enable simd --noAssert --disableWarning --use abort= --outFile kernel.wasm'
const folder = fileURLToPath(new URL('../src/core/kernel/assembly/', import.meta.url))
const cache = fileURLToPath(new URL('../node_modules/.cache/pointset/', import.meta.url))

async function compile() {
  const { main } = await import('assemblyscript/asc')
  let binary
  const { error, stderr } = await main(['index.ts', '--baseDir', folder, ...FLAGS.split(' ')], {
    writeFile(_name, contents) {
      binary = contents
    },
  })
  if (error) throw new Error(`The kernel does not compile:\n${stderr}`)
  return binary
}

/** Compiling takes seconds, so a binary is kept under a hash of all that went into it. */
async function compileOnce(sources) {
  const { version } = createRequire(import.meta.url)('assemblyscript/package.json')
  const inputs = [version, FLAGS, ...sources.map((file) => readFileSync(file, 'utf8'))]
  const file = join(cache, createHash('sha256').update(JSON.stringify(inputs)).digest('hex'))
  if (!existsSync(file)) {
    const unfinished = join(cache, randomUUID())
    mkdirSync(cache, { recursive: true })
    writeFileSync(unfinished, await compile())
    renameSync(unfinished, file)
  }
  return readFileSync(file)
}

/** Serves the compiled kernel to the build and the tests alike, so it is never stale. */
export const kernel = () => ({
  name: 'kernel',
  resolveId: (id) => (id === MODULE ? `\0${MODULE}` : null),
  async load(id) {
    if (id !== `\0${MODULE}`) return null
    const sources = [...readdirSync(folder), '../protocol.ts'].map((name) => join(folder, name))
    for (const file of sources) this.addWatchFile(file)
    return `export default '${(await compileOnce(sources)).toString('hex')}'`
  },
})
