/**
 * Builds the folder in which the released tests run:
 *
 *   node_modules/              a link to this repository's, for Vitest and the dependencies
 *   project/
 *     node_modules/pointset/   today's package, packed and unpacked again
 *     92c5720/                 a release, with overlay/ copied over it
 *       dist/                  its own build, for its declarations and the values and files that it writes
 *       src/                   stand-ins that lead to today's package
 */

import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'

export const tool = (name) => resolve('node_modules/.bin', name)

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, stdio: 'pipe' })

function unpack(archive, folder, ...options) {
  mkdirSync(folder, { recursive: true })
  run(folder, 'tar', '-xf', archive, ...options)
}

/** Makes a project that has today's package installed, and returns its folder. */
export function installPackage(scratch) {
  run('.', 'npm', 'pack', '--pack-destination', scratch)
  const [tarball] = readdirSync(scratch)
  const project = join(scratch, 'project')
  unpack(join(scratch, tarball), join(project, 'node_modules/pointset'), '--strip-components=1')
  symlinkSync(resolve('node_modules'), join(scratch, 'node_modules'))
  return project
}

/** Puts a release into the project, ready for Vitest, and returns its folder. */
export function checkOut(commit, project) {
  const checkout = join(project, commit)
  run('.', 'git', 'archive', `--output=${checkout}.tar`, commit)
  unpack(`${checkout}.tar`, checkout)
  run(checkout, tool('tsdown'))

  // A package that is named pointset would import itself, and so pass every test.
  const manifestPath = join(checkout, 'package.json')
  const manifest = JSON.parse(readFileSync(manifestPath, 'utf8'))
  writeFileSync(manifestPath, JSON.stringify({ ...manifest, name: 'release' }))

  replaceSources(checkout, join(project, 'node_modules/pointset/dist'))
  cpSync('test/released/overlay', checkout, { recursive: true })
  return checkout
}

/**
 * Leaves none of the release's code for its tests to run. An entry point forwards to today's, and
 * each export of any other module skips the test that calls it. Doc comments stay, because a test
 * runs their examples.
 */
function replaceSources(checkout, dist) {
  const src = join(checkout, 'src')
  for (const file of readdirSync(src, { recursive: true }).filter((name) => name.endsWith('.ts'))) {
    const path = join(src, file)
    const source = readFileSync(path, 'utf8')
    const write = (...lines) =>
      writeFileSync(path, [...(source.match(DOC_COMMENT) ?? []), ...lines].join('\n'))
    const entry = file.match(/^(?:(core|io|immutable|three|xxhash)\/)?index\.ts$/)
    if (entry) {
      const built = join(dist, `${(entry[1] ?? 'core').replace('core', 'index')}.js`)
      write(`export * from '${relative(dirname(path), built)}'`)
    } else {
      const names = source.match(EXPORTED_NAME)
      const stubs = [...new Set(names)].map((name) => `export function ${name}() { skipTest() }`)
      const setup = join(checkout, 'test/public-only.js')
      write(`import { skipTest } from '${setup}'`, ...stubs)
    }
  }
}

const DOC_COMMENT = /\/\*\*.*?\*\//gs
const EXPORTED_NAME = /(?<=^export (?:async |abstract )?(?:function\*?|const|class) )\w+/gm
