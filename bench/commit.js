/** Builds an earlier commit, so that it can race today's code in one process. */

import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, readdirSync } from 'node:fs'
import { join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'

const bench = fileURLToPath(new URL('.', import.meta.url))
const root = join(bench, '..')
const git = (...args) => execFileSync('git', args, { cwd: root, maxBuffer: Infinity })

/**
 * Copies this folder into the built commit, and returns the path from here to the copy. There,
 * `import 'pointset'` means the commit's package, and V8 optimises the copied loops apart from ours.
 */
export function benchmarkOf(commit) {
  const hash = git('rev-parse', '--verify', `${commit}^{commit}`).toString().trim()
  const folder = join(root, '.commits', hash)
  if (!existsSync(join(folder, 'dist'))) {
    mkdirSync(folder, { recursive: true })
    execFileSync('tar', ['-x', '-C', folder], { input: git('archive', hash) })
    execFileSync('npm', ['run', 'prepare'], { cwd: folder })
  }
  const copy = join(folder, 'bench')
  for (const name of readdirSync(bench))
    cpSync(join(bench, name), join(copy, name), { recursive: true })
  return relative(bench, copy)
}
