/** The engines. Each has a `name` with its version, and can `perform` a task in a new process. */

import { execFileSync, fork } from 'node:child_process'
import { once } from 'node:events'
import { join, relative, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { buildSync } from 'esbuild'
import { visit } from '../test/browser/visit.js'

const bench = fileURLToPath(new URL('.', import.meta.url))
const root = join(bench, '..')
const outputOf = (command, ...args) => execFileSync(command, args, { encoding: 'utf8' }).trim()

/** `folders` holds this folder and any copy of it in another commit, as paths from here. */
export const ENGINES = {
  node: () => node(process.execPath),
  node26: () => node(process.env.NODE_26 ?? nodeFromNpm(26)),
  chromium: (folders) => browser('chromium', 'Chromium', /Chrome\/(\d+)/, folders),
  firefox: (folders) => browser('firefox', 'Firefox', /Firefox\/(\d+)/, folders),
}

const nodeFromNpm = (version) =>
  outputOf(
    'npm',
    'exec',
    '--yes',
    `--package=node@${version}`,
    '--call',
    'node -p process.execPath',
  )

function node(execPath) {
  return {
    name: `Node ${outputOf(execPath, '-p', 'parseInt(process.versions.node)')}`,
    async perform(task) {
      const execArgv = [...process.execArgv, '--expose-gc']
      const child = fork(join(bench, 'process.js'), [JSON.stringify(task)], { execPath, execArgv })
      let outcome = { error: 'The process ended with no result' }
      child.on('message', (message) => (outcome = message))
      await once(child, 'close')
      if (outcome.error) throw new Error(outcome.error)
      return outcome.result
    },
  }
}

/** A page that is isolated from other origins gets a precise clock. */
const ISOLATED = {
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-embedder-policy': 'require-corp',
}

async function browser(id, name, versionPattern, folders) {
  const inEachFolder = (...patterns) =>
    folders.flatMap((folder) => patterns.map((pattern) => `${folder}/${pattern}`))
  const scripts = {
    // Each program is one file, as on a site. The suites share the copy that is warmed up.
    ...bundle(['tasks.js', ...inEachFolder('programs/**/*.js', 'first-call/*.js')]),
    ...bundle(inEachFolder('warm-up.js', 'suites/*.js'), { splitting: true }),
  }
  const open = (main) =>
    visit(id, { ...scripts, '/main.js': main }, { headers: ISOLATED, timeout: 1_200_000 })
  const userAgent = await open('export default navigator.userAgent')
  return {
    name: `${name} ${userAgent.match(versionPattern)[1]}`,
    perform: (task) =>
      open(`import { perform } from '/bench/tasks.js'
        export default perform(${JSON.stringify(task)})`),
  }
}

/** Returns the bundles by their paths from the root. One that imports from Node fails as it loads. */
function bundle(entryPoints, options) {
  const { outputFiles } = buildSync({
    entryPoints,
    absWorkingDir: bench,
    outbase: root,
    outdir: join(root, 'served'),
    write: false,
    bundle: true,
    format: 'esm',
    external: ['node:*'],
    logLevel: 'error',
    ...options,
  })
  const urlOf = (path) => `/${relative(join(root, 'served'), path).replaceAll(sep, '/')}`
  return Object.fromEntries(outputFiles.map(({ path, contents }) => [urlOf(path), contents]))
}
