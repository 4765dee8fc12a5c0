/** Compiles users' modules against the installed package, as a library that emits declarations. */

import ts from 'typescript'
import { formatErrors } from '../support/compile.js'

const HIDDEN = ts.ModifierFlags.Private | ts.ModifierFlags.Protected
const isOurs = (file) => file.fileName.includes('/pointset/dist/')

/** Returns a function that compiles one file, alone, and gives its errors and its declarations. */
export function createCompiler(settings) {
  const { options } = ts.convertCompilerOptionsFromJson(
    { strict: true, declaration: true, emitDeclarationOnly: true, types: [], ...settings },
    '.',
  )
  const host = ts.createCompilerHost(options)
  const parse = host.getSourceFile
  const parsed = new Map()
  host.getSourceFile = (name, ...rest) => {
    if (!parsed.has(name)) parsed.set(name, parse(name, ...rest))
    return parsed.get(name)
  }
  return (file) => {
    const program = ts.createProgram([file], options, host)
    const source = program.getSourceFile(file)
    const errors = [source, ...program.getSourceFiles().filter(isOurs)].flatMap((checked) =>
      ts.getPreEmitDiagnostics(program, checked),
    )
    let declarations = ''
    program.emit(source, (_, text) => {
      declarations = text
    })
    return { errors: formatErrors(errors), declarations }
  }
}

/** A module that exports, with no annotation, the result of every function, class and member. */
export function everyResult(specifier, declarationFile) {
  const program = ts.createProgram([declarationFile], { module: ts.ModuleKind.NodeNext })
  const checker = program.getTypeChecker()
  const membersOf = (type) =>
    type
      .getProperties()
      .filter(({ declarations }) => declarations?.some((node) => isOurs(node.getSourceFile())))
      .filter(({ declarations: [node] }) => !(ts.getCombinedModifierFlags(node) & HIDDEN))
      .map(({ name }) => name)
      .filter((name) => /^[a-z]\w*$/i.test(name) && name !== 'prototype')

  const expressions = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(declarationFile)))
    .flatMap((exported) => {
      const { name, flags } = exported
      const symbol = flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported
      if (!(symbol.flags & ts.SymbolFlags.Value)) {
        const type = checker.getDeclaredTypeOfSymbol(symbol)
        if (!type.isClassOrInterface() || type.typeParameters) return []
        return membersOf(type).map((member) => `some<api.${name}>().${member}`)
      }
      const type = checker.getTypeOfSymbol(symbol)
      const instance = type.getConstructSignatures().at(-1)?.getReturnType()
      return [
        `api.${name}`,
        ...membersOf(type).map((member) => `api.${name}.${member}`),
        ...(instance ? membersOf(instance) : []).map((member) => `resultOf(api.${name}).${member}`),
      ]
    })
  return `import * as api from '${specifier}'
declare function some<T>(): T
declare function resultOf<F>(value: F): F extends (...args: never) => infer R ? R
  : F extends new (...args: never) => infer R ? R : F
${expressions.map((expression, i) => `export const result${i} = resultOf(${expression})`).join('\n')}`
}
