import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

const MODULE = 'virtual:kernel'
const folder = fileURLToPath(new URL('src/kernel/assembly/', import.meta.url))

async function compile() {
  const { main } = await import('assemblyscript/asc')
  const flags =
    '-O3 --runtime stub --enable simd --noAssert --disableWarning --use abort= --outFile kernel.wasm'
  let binary
  const { error, stderr } = await main(['index.ts', '--baseDir', folder, ...flags.split(' ')], {
    writeFile(_name, contents) {
      binary = contents
    },
  })
  if (error) throw new Error(`The kernel does not compile:\n${stderr}`)
  return binary
}

/** Serves the compiled kernel to the build and the tests alike, so it is never stale. */
export const kernel = () => ({
  name: 'kernel',
  resolveId: (id) => (id === MODULE ? `\0${MODULE}` : null),
  async load(id) {
    if (id !== `\0${MODULE}`) return null
    for (const file of [...readdirSync(folder), '../protocol.ts']) {
      this.addWatchFile(join(folder, file))
    }
    return `export default '${Buffer.from(await compile()).toString('hex')}'`
  },
})
