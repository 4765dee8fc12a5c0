/** Whatever compiles against the release's declarations must compile against today's. */

import { writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import ts from 'typescript'
import { describe, expect, test } from 'vitest'
import { IMPORTS, listUses } from './support/uses.js'

const RELEASED = resolve('dist')
const TODAY = resolve('../node_modules/pointset/dist')

function load(text, dist) {
  const file = resolve('uses.ts')
  writeFileSync(file, text)
  const program = ts.createProgram([file], {
    strict: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.Preserve,
    types: [],
    paths: { pointset: [`${dist}/index.d.ts`], 'pointset/*': [`${dist}/*.d.ts`] },
  })
  return { program, source: program.getSourceFile(file), checker: program.getTypeChecker() }
}

/** Compiles the uses, one to a line, and gives each its `error`, if it has one. */
function compile(uses, dist) {
  const { program, source } = load(IMPORTS + uses.map(({ code }) => code).join('\n'), dist)
  const firstLine = IMPORTS.split('\n').length - 1
  const errors = []
  for (const { start, messageText } of program.getSemanticDiagnostics(source)) {
    const message = ts.flattenDiagnosticMessageText(messageText, '\n')
    const { line } = source.getLineAndCharacterOfPosition(start)
    if (line < firstLine) throw new Error(message)
    errors[line - firstLine] = message
  }
  const [malformed] = program.getSyntacticDiagnostics(source)
  if (malformed)
    throw new Error(`Malformed: ${source.text.slice(malformed.start - 200).slice(0, 300)}`)
  return uses.map((use, i) => ({ ...use, error: errors[i] }))
}

const candidates = listUses((text) => load(text, RELEASED))
const valid = compile(candidates, RELEASED).filter(({ error }) => !error)
const uses = compile(valid, TODAY)
const distinct = (list, key) => [...new Set(list.map((use) => use[key]))]

describe.each(distinct(candidates, 'way'))('types that are used through %s', (way) => {
  const ofWay = uses.filter((use) => use.way === way)

  test('are tried on every collection', () => {
    const collections = distinct(candidates, 'owner').filter((name) => /Set$|Map$|Hash$/.test(name))
    expect(collections.length).toBeGreaterThanOrEqual(11)
    expect(distinct(ofWay, 'owner')).toEqual(expect.arrayContaining(collections))
  })

  test.each(distinct(ofWay, 'owner'))('still compile for %s', (owner) => {
    const broken = ofWay.filter((use) => use.owner === owner && use.error)
    if (broken.length > 0)
      expect.fail(broken.map(({ code, error }) => `${code}\n${error}`).join('\n'))
  })
})
