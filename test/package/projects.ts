/** Makes users' projects, which install the package, and runs commands in them. */

import { spawnSync } from 'node:child_process'
import { cpSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { onePointLaz } from '../support/laz.js'

export const attempt = (cwd, command, ...args) =>
  spawnSync(command, args, { cwd, encoding: 'utf8', maxBuffer: Infinity })

/** Returns what the command prints, and throws if it fails. */
export function run(cwd, command, ...args) {
  const { status, stdout, stderr, error } = attempt(cwd, command, ...args)
  if (status !== 0)
    throw error ?? new Error(`${command} failed:\n${stderr}${stdout.slice(-10_000)}`)
  return stdout
}

/** Builds and packs the package into a folder, and returns the file's path. */
export function pack(folder) {
  const printed = run('.', 'npm', 'pack', '--silent', '--pack-destination', folder)
  return join(folder, printed.trim().split('\n').at(-1))
}

/** Makes a project in a new folder, with these packages and the programs of consumer/. */
export function install(project, ...packages) {
  mkdirSync(project)
  writeFileSync(join(project, 'package.json'), '{ "private": true }')
  run(project, 'npm', 'install', '--prefer-offline', '--no-audit', ...packages)
  cpSync('test/package/consumer', project, { recursive: true })
  writeFileSync(join(project, 'point.laz'), onePointLaz())
  return project
}
