/** Checks that the packed package gives the same answers after a user's Babel has compiled it. */

import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { devDependencies } from '../../package.json'
import { install, pack, run } from './projects.js'

/** React Native's preset asks for a later Node than this repository does, so it runs on its own. */
const PACKAGES = [
  'node@24',
  '@babel/core@7.29.21',
  '@babel/preset-env@7.29.20',
  '@babel/runtime@7.29.20',
  '@react-native/babel-preset@0.89.1',
  `three@${devDependencies.three}`,
]

const PRESETS = {
  'Safari 14': ['@babel/preset-env', { targets: 'safari 14', modules: false }],
  'React Native': ['module:@react-native/babel-preset'],
  // For engines other than the latest Hermes, the preset turns classes into functions too.
  'React Native without classes': [
    'module:@react-native/babel-preset',
    { unstable_transformProfile: 'default' },
  ],
}

/** The flags with which Node's `require` takes each build. */
const BUILDS = { ES: [], CommonJS: ['--no-experimental-require-module'] }

const scratch = mkdtempSync(join(tmpdir(), 'pointset-'))
const project = join(scratch, 'project')
const node = (...args) => run(project, 'node_modules/node/bin/node', ...args)

function tour(folder, build, hasWebAssembly) {
  const flags = hasWebAssembly ? [] : ['--without-webassembly']
  return node(...BUILDS[build], join(folder, 'tour.cjs'), ...flags).split('\n')
}

const uncompiled = new Map()
beforeAll(() => {
  install(project, pack(scratch), ...PACKAGES)
  for (const hasWebAssembly of [true, false]) {
    uncompiled.set(hasWebAssembly, tour('.', 'ES', hasWebAssembly))
  }
}, 900_000)
afterAll(() => rmSync(scratch, { recursive: true }), 120_000)

it.each([true, false])(
  'has a tour that runs to its end, with WebAssembly: %s',
  (hasWebAssembly) => {
    const lines = uncompiled.get(hasWebAssembly)
    expect(lines.length).toBeGreaterThan(1000)
    for (const line of ['misnamed: [[]]', `kernel: [${hasWebAssembly}]`, 'finished: []']) {
      expect(lines).toContain(line)
    }
  },
)

describe.each(Object.keys(PRESETS))('compiled for %s', (target) => {
  beforeAll(() => void node('compile.cjs', target, JSON.stringify(PRESETS[target])), 300_000)

  it.each([
    ['ES', true],
    ['ES', false],
    ['CommonJS', true],
    ['CommonJS', false],
  ])('gives the same answers from the %s build, with WebAssembly: %s', (build, hasWebAssembly) => {
    expect(tour(target, build, hasWebAssembly)).toEqual(uncompiled.get(hasWebAssembly))
  })
})
