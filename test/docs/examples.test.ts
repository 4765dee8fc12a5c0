/** Compiles and runs every `@example` in the source, and checks the results that its comments state. */

import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { inspect } from 'node:util'
import { writeCloud } from 'pointset/io'
import ts from 'typescript'
import { afterAll, expect, it, onTestFinished } from 'vitest'
import { exports } from '../../package.json'
import { folder } from '../cli/command.js'
import { typeErrors } from '../support/compile.js'

const extracted = resolve('test/docs/extracted-examples')
mkdirSync(extracted, { recursive: true })
afterAll(() => rmSync(extracted, { recursive: true }))

/** What an example can use without importing it, by module. */
const importable = { 'node:fs/promises': ['readFile', 'writeFile'], three: ['PlaneGeometry'] }
for (const path of Object.keys(exports).filter((path) => path !== './package.json')) {
  const entry = await import(`../../src/${path.slice(2) || 'core'}/index.ts`)
  importable[`pointset${path.slice(1)}`] = Object.keys(entry)
}

const VALUE = /\[.*\]|(?:\w+(?:\(\d+\))? )?\{.*\}|'.*?'|-?\d+(?:\.\d+)?|true|false|undefined|NaN/
/** Such as "[0, 1]", "counts is [2, 1]" or "before.size is still 1". A remark can follow. */
const CLAIM = new RegExp(`^(?:(.+?) is (?:still )?)?(${VALUE.source})(?:[,:] [a-z].*)?$`)

/** A claim with no `subject` is about the statement before it. Other comments can state no value. */
function claimsIn(comments) {
  return comments.split(/\s*\/\/ |, and (?=\S+ is )/).flatMap((comment) => {
    const [, subject, stated] = comment.trim().match(CLAIM) ?? []
    if (stated) return [{ subject, stated }]
    if (VALUE.test(comment)) throw new Error(`Cannot check the comment "${comment.trim()}"`)
    return []
  })
}

/** Makes an example into a module, which exports each actual result beside the stated one. */
function toModule(code) {
  const { statements } = ts.createSourceFile('example.ts', code, ts.ScriptTarget.Latest, true)
  const body = statements.flatMap((statement, i) => {
    const [, ...innerComments] = statement.getText().split('// ')
    expect(innerComments, 'comments within a statement are not checked').toEqual([])
    const claims = claimsIn(code.slice(statement.end, statements[i + 1]?.getStart()))
    const isExpression = ts.isExpressionStatement(statement)
    const own = isExpression
      ? `value${i}`
      : statement.declarationList?.declarations[0].name.getText()
    return [
      `${isExpression ? `const ${own} = ` : ''}${statement.getText()};`,
      ...claims.map(
        ({ subject = own, stated }) =>
          `results.push([show(${subject}), ${JSON.stringify(stated)}]);`,
      ),
    ]
  })
  const imports = Object.entries(importable).flatMap(([module, names]) => {
    const used = names.filter((name) => new RegExp(`\\b${name}\\b`).test(code))
    return used.length > 0 ? [`import { ${used} } from '${module}'`] : []
  })
  return `${imports.join('\n')}
export default async function (show: (value: unknown) => string) {
const results: string[][] = [];
${body.join('\n')}
return results
}`
}

const examples = readdirSync('src', { recursive: true })
  .filter((path) => path.endsWith('.ts'))
  .flatMap((path) => {
    const [, ...tags] = readFileSync(join('src', path), 'utf8').split('@example')
    return tags.map((text, i) => ({
      name: `${path} ${i + 1}`,
      code: text.replace(/^ *\* ?/gm, '').match(/^\n```ts\n(.*?)^```/ms)?.[1],
    }))
  })

function extract({ name, code }) {
  expect(code, `${name} starts with a block of TypeScript`).toBeDefined()
  const file = join(extracted, `${name.replace(/\W+/g, '-')}.ts`)
  writeFileSync(file, toModule(code))
  return file
}

it('compiles every example', () => {
  const options = {
    module: ts.ModuleKind.Preserve,
    skipLibCheck: true,
    types: ['node'],
    paths: { pointset: [resolve('src/core/index.ts')], 'pointset/*': [resolve('src/*/index.ts')] },
  }
  expect(examples.length).toBeGreaterThan(35)
  expect(typeErrors(examples.map(extract), options)).toBe('')
})

/** Prints a value as Node does, but a typed array as a plain one. */
const show = (value) => inspect(ArrayBuffer.isView(value) ? [...value] : value)
const unspaced = (text) => text.replace(/\s/g, '')

async function check(example) {
  const home = process.cwd()
  const intensity = { array: Uint8Array.of(5, 9), itemSize: 1 }
  const scan = { positions: [1, 2, 3, 1, 2, 3], attributes: { intensity } }
  process.chdir(folder({ 'scan.ply': writeCloud(scan, { format: 'ply' }) }).path('.'))
  onTestFinished(() => process.chdir(home))
  const { default: run } = await import(extract(example))
  for (const [actual, stated] of await run(show)) expect(unspaced(actual)).toBe(unspaced(stated))
}

it.each(examples)('runs $name', check)

it.each([
  ['point(1, 2).x // 2', "expected '1' to be '2'"],
  ['const { x, y } = point(1, 2)\n// x is 1, and y is 3', "expected '2' to be '3'"],
  ['point(1, 2).x // about 1', 'Cannot check'],
])('rejects the example %j', async (code, message) => {
  await expect(check({ name: `wrong ${code}`, code })).rejects.toThrow(message)
})
