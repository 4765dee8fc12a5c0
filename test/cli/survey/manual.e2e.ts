/** Runs the commands of docs/reference/surveys.md in a shell. Only the address and `/mnt` are changed. */

import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { writeTiles } from '../../../bench/files/terrain.js'
import { COMMAND, freePort, PASSWORD, start } from './processes.js'

const page = readFileSync('docs/reference/surveys.md', 'utf8')
const home = mkdtempSync(join(tmpdir(), 'pointset-'))
const bin = join(home, 'node_modules/.bin')
const survey = join(home, 'mnt/survey')

beforeAll(() => {
  for (const path of [bin, survey]) mkdirSync(path, { recursive: true })
  const launcher = `#!/bin/sh\nexec "${process.execPath}" "${COMMAND}" "$@"\n`
  writeFileSync(join(bin, 'pointset'), launcher, { mode: 0o755 })
  for (const path of ['tiles', '2025', '2026', 'mnt/survey/tiles']) {
    writeTiles(join(home, path), 20_000)
  }
})
afterAll(() => rmSync(home, { recursive: true }))

/** The commands in the first code block under a heading. */
function commandsUnder(heading) {
  const [, block] = page.slice(page.indexOf(`# ${heading}\n`)).match(/^```text\n(.*?)^```/ms)
  const lines = block.replaceAll('/mnt', join(home, 'mnt')).split('\n')
  return lines.filter((line) => line !== '' && !line.startsWith('#'))
}

function shell(...lines) {
  const PATH = bin + delimiter + process.env.PATH
  const env = { ...process.env, PATH, PASSWORD, POINTSET_QUEUE: '', npm_config_offline: 'true' }
  return start('sh', ['-ec', lines.join('\n')], { cwd: home, env, detached: true })
}

it('runs the commands for a laptop', async () => {
  const commands = commandsUnder('On a laptop')
  expect(commands.length).toBeGreaterThan(3)
  for (const command of commands) {
    const { code, stderr } = await shell(command).ended
    expect(code, `${command}: ${stderr}`).toBe(0)
  }
  expect(readdirSync(home)).toEqual(expect.arrayContaining(['clean', 'thin.las', 'changed']))
})

it('runs the commands for three machines', async () => {
  const port = await freePort()
  const [redis, setQueue, worker, driver, ...others] = commandsUnder('On three machines')
    // The test installs nothing on the machine that runs it.
    .filter((line) => !/^(npm|apt-get) install/.test(line))
    .map((line) => line.replaceAll('10.0.0.1', '127.0.0.1').replaceAll('6380', port))
  expect([redis, others]).toEqual([expect.stringContaining('--bind 127.0.0.1'), []])

  await shell(redis).says('Ready to accept')
  await Promise.all([1, 2].map(() => shell(setQueue, worker).says('taking tasks')))
  const { code, stderr } = await shell(setQueue, driver).ended
  expect(code, stderr).toBe(0)
  expect(readdirSync(join(survey, 'clean'))).toEqual(readdirSync(join(survey, 'tiles')))
  expect(readdirSync(join(survey, 'work'))).toEqual([])
})
