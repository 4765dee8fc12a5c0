/**
 * Writes one-line programs that use a release's classes and functions in every way that an addition
 * could break. They spell out the release's own types, as its users' programs do. Many are not
 * valid for a given member, so the caller keeps only those that compile against the release.
 */

import ts from 'typescript'

export const IMPORTS = `import * as core from 'pointset'
import * as immutable from 'pointset/immutable'
import type { Draft } from 'immer'
import { reactive, readonly } from '@vue/reactivity'
`

/** A generic class is tried with each of these lists of type arguments, cut to length. */
const TYPE_ARGUMENTS = [
  ['string', 'number'],
  ['core.Point', '{ id: number }'],
]

/**
 * Returns `{ owner, way, code }` for each use. `load` takes the text of a module, and returns its
 * source file and a type checker for it.
 */
export function listUses(load) {
  const classes = listClasses(load(IMPORTS))
  const owners = [
    ...classes.map(({ name, type }) => ({ name, type, isInstance: true })),
    ...[...new Set(classes.map(({ name }) => name))].map((name) => ({
      name,
      type: `typeof ${name}`,
    })),
    { name: 'core', type: 'typeof core' },
    { name: 'immutable', type: 'typeof immutable' },
  ]
  const { source, checker } = load(
    IMPORTS + owners.map(({ type }, i) => `declare const owner${i}: ${type}\n`).join(''),
  )
  const declarations = source.statements
    .filter(ts.isVariableStatement)
    .map(({ declarationList }) => declarationList.declarations[0])
  const reader = createReader(checker, source)
  return owners.flatMap((owner, i) =>
    [...usesOf(owner, checker.getTypeAtLocation(declarations[i].name), reader)].map(
      ([way, code]) => ({
        owner: owner.name,
        way,
        code,
      }),
    ),
  )
}

function listClasses({ source, checker }) {
  return source.statements.slice(0, 2).flatMap(({ importClause, moduleSpecifier }) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(moduleSpecifier)).flatMap((exported) => {
      const isAlias = exported.flags & ts.SymbolFlags.Alias
      const symbol = isAlias ? checker.getAliasedSymbol(exported) : exported
      // Some classes are declared as an interface and a constant.
      if (!(symbol.flags & ts.SymbolFlags.Value && symbol.flags & ts.SymbolFlags.Type)) return []
      const name = `${importClause.namedBindings.name.text}.${exported.name}`
      const count = checker.getDeclaredTypeOfSymbol(symbol).typeParameters?.length
      if (!count) return [{ name, type: name }]
      return TYPE_ARGUMENTS.map((list) => ({
        name,
        type: `${name}<${list.slice(0, count).join(', ')}>`,
      }))
    }),
  )
}

/** Reads types as the text by which `source` would name them. */
function createReader(checker, source) {
  const printer = ts.createPrinter({ removeComments: true })
  const print = (node) =>
    printer.printNode(ts.EmitHint.Unspecified, node, source).replace(/\s+/g, ' ')
  const flags = ts.NodeBuilderFlags.NoTruncation | ts.NodeBuilderFlags.IgnoreErrors

  function signatureOf(signature) {
    const kind = ts.SyntaxKind.CallSignature
    const node = checker.signatureToSignatureDeclaration(signature, kind, source, flags)
    return {
      generics: node.typeParameters ? `<${node.typeParameters.map(print)}>` : '',
      parameters: node.parameters
        .filter(({ name }) => name.text !== 'this')
        .map(({ dotDotDotToken, questionToken, type }, i) => {
          const argument = `${dotDotDotToken ? '...' : ''}p${i}`
          const declaration = `${argument}${questionToken ? '?' : ''}: ${print(type)}`
          return { argument, declaration, type: print(type) }
        }),
      result: print(node.type),
    }
  }

  return {
    constructorsOf: (type) => type.getConstructSignatures().map(signatureOf),
    membersOf: (owner) =>
      owner
        .getProperties()
        .filter(({ name }) => /^[a-z]\w*$/.test(name) && name !== 'prototype')
        .map((member) => {
          const type = checker.getTypeOfSymbol(member)
          const signatures = type.getCallSignatures().map(signatureOf)
          const text = signatures.length ? '' : print(checker.typeToTypeNode(type, source, flags))
          return { name: member.name, signatures, type: text }
        }),
  }
}

const declared = (parameters) => parameters.map(({ declaration }) => declaration).join(', ')
const passed = (parameters) => parameters.map(({ argument }) => argument).join(', ')
/** The whole list, and each shorter one that it starts with. */
const prefixesOf = (list) => [[], ...list.map((_, i) => list.slice(0, i + 1))]

/** How frameworks hand out the object `o` of a type. Each takes it for a `Map` or `Set` if it can. */
const WRAPPERS = [
  ['Draft', (type) => `(o as unknown as Draft<${type}>)`],
  ['readonly', () => 'readonly(o)'],
  ['reactive', () => 'reactive(o)'],
]

function* usesOf({ type: owner, name: ownerName, isInstance }, type, reader) {
  for (const { generics, parameters } of reader.constructorsOf(type)) {
    for (const given of prefixesOf(parameters)) {
      yield ['call', `;${generics}(${declared(given)}) => new ${ownerName}(${passed(given)})`]
    }
    yield* sameTypes(`ConstructorParameters<${owner}>`, `[${declared(parameters)}]`)
  }
  const wrappers = isInstance ? WRAPPERS : []
  if (isInstance) yield ['Draft', `;(o: ${owner}): Draft<${owner}> => o`]
  for (const [way, wrap] of wrappers) yield [way, `;(o: ${owner}): ${owner} => ${wrap(owner)}`]

  const views = [['call', 'o'], ...wrappers.map(([way, wrap]) => [way, wrap(owner)])]
  for (const member of reader.membersOf(type)) {
    for (const [way, view] of views) yield* callsOf(owner, view, member).map((code) => [way, code])
    for (const signature of member.signatures) yield* indirectUsesOf(owner, member.name, signature)
    if (isInstance && member.signatures.length > 0) yield* overridesOf(owner, member)
  }
}

/** Reads a property, or calls a method with each number of arguments. */
function callsOf(owner, view, { name, signatures, type }) {
  if (signatures.length === 0) return [`;(o: ${owner}): ${type} => ${view}.${name}`]
  return [
    `;(o: ${owner}) => ${view}.${name}`,
    ...signatures.flatMap(({ generics, parameters, result }) =>
      prefixesOf(parameters).map(
        (given) =>
          `;${generics}(o: ${owner}, ${declared(given)}): ${result} => ${view}.${name}(${passed(given)})`,
      ),
    ),
  ]
}

/** These see only a method's last overload, and all of its parameters. */
function* indirectUsesOf(owner, name, { generics, parameters, result }) {
  const use = (given, body) => `;${generics}(o: ${owner}, ${declared(given)}) => ${body}`
  yield ['bind', use(parameters, `o.${name}.call(o, ${passed(parameters)})`)]
  for (const given of prefixesOf(parameters)) {
    const bound = `o.${name}.bind(o, ${passed(given)})`
    const rest = parameters.slice(given.length)
    const item = rest[0]?.type ?? 'unknown'
    yield ['bind', use(parameters, `${bound}(${passed(rest)}) satisfies ${result}`)]
    yield ['bind', use(given, `new Array<${item}>().map(${bound})`)]
    yield ['bind', use(given, `new Map<string, ${item}>().forEach(${bound})`)]
  }
  yield* sameTypes(`Parameters<(${owner})['${name}']>`, `[${declared(parameters)}]`)
  yield* sameTypes(`ReturnType<(${owner})['${name}']>`, result)
}

function* sameTypes(derived, spelt) {
  yield ['derived types', `;(value: ${derived}): ${spelt} => value`]
  yield ['derived types', `;(value: ${spelt}): ${derived} => value`]
}

/** Overrides a method with the same overloads, with its last alone, and with a parameter more. */
function* overridesOf(owner, { name, signatures }) {
  for (const overloads of signatures.length > 1
    ? [signatures, signatures.slice(-1)]
    : [signatures]) {
    for (const own of [[], [{ declaration: 'own?: symbol' }]]) {
      const methods = overloads.map(
        ({ generics, parameters, result }) =>
          `abstract ${name}${generics}(${declared([...parameters, ...own])}): ${result === owner ? 'this' : result}`,
      )
      yield ['override', `{ abstract class Own extends ${owner} { ${methods.join('; ')} } }`]
    }
  }
}
