import { resolve } from 'node:path'
import ts from 'typescript'
import { expect, it } from 'vitest'
import { typeErrors } from '../support/compile.js'

it("compiles the manual's recipes for Immer and Vue", () => {
  const options = {
    module: ts.ModuleKind.Preserve,
    skipLibCheck: true,
    types: [],
    paths: { pointset: [resolve('src/core/index.ts')] },
  }
  expect(typeErrors([resolve('test/types/frameworks.ts')], options)).toBe('')
})
