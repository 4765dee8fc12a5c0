/**
 * Repeats, in the built declarations of each public type, the members that it inherits from internal
 * ones. An editor names a member after the type that declares it, and so would otherwise show
 * `KeyedSet<PointLike, Point, …>.union` for `PointSet.union`. The types themselves do not change.
 */

import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename } from 'node:path'
import ts from 'typescript'

const WORD = /[\w$]+/g
const UNCOPIED = ts.ModifierFlags.Static | ts.ModifierFlags.NonPublicAccessibilityModifier

const declarationFiles = (folder, extension) =>
  readdirSync(folder).filter((name) => name.endsWith(extension))

const files = declarationFiles('dist/cjs', '.d.cts').map((name) => {
  const path = `dist/cjs/${name}`
  // The bundler puts some doc comments at the end of the line before, where editors ignore them.
  const text = readFileSync(path, 'utf8').replace(/(?<=[;{]) (?=\/\*\*)/g, '\n  ')
  return ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true)
})

const entries = declarationFiles('dist', '.d.ts').map((name) => `dist/cjs/${name.slice(0, -2)}cts`)
/** For each public name, the module that exports it. */
const entryOf = new Map()
for (const { fileName, statements } of files.filter(({ fileName }) => entries.includes(fileName))) {
  const { elements } = statements.find(ts.isExportDeclaration).exportClause
  for (const { name } of elements) entryOf.set(name.text, `./${basename(fileName, '.d.cts')}.cjs`)
}

const typesIn = ({ statements }) =>
  statements.filter((node) => ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node))

/** The declarations that a name stands for in a file. A class can be merged with an interface. */
function declarationsOf(name, file) {
  const named = (source) => typesIn(source).filter((type) => type.name.text === name)
  return named(file).length > 0 ? named(file) : files.flatMap(named)
}

/** The names that a declaration can refer to, apart from the global ones. */
function scopeOf(type) {
  const declared = type.parent.statements.flatMap(
    (node) => node.importClause?.namedBindings?.elements ?? node,
  )
  return new Set([...declared, ...(type.typeParameters ?? [])].map(({ name }) => name?.text))
}

const substitute = (node, bindings) =>
  node.getText().replace(WORD, (word) => bindings.get(word) ?? word)

/** Yields each internal base of a type, nearest first, with the values of its type parameters. */
function* internalBases(type, bindings = new Map()) {
  const clause = type.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)
  for (const { expression, typeArguments } of clause?.types ?? []) {
    if (entryOf.has(expression.getText())) continue
    for (const base of declarationsOf(expression.getText(), type.parent)) {
      const bound = new Map()
      for (const [i, parameter] of (base.typeParameters ?? []).entries()) {
        const value = typeArguments?.[i] ?? parameter.default
        const text = substitute(value, value === parameter.default ? bound : bindings)
        bound.set(parameter.name.text, ts.isTypeReferenceNode(value) ? text : `(${text})`)
      }
      yield [base, bound]
      yield* internalBases(base, bound)
    }
  }
}

/** The text of the members to add to a type, with their doc comments. */
function inheritedMembers(type, rewrite = (code) => code) {
  const nameOf = (member) => member.name?.getText()
  const ownMembers = declarationsOf(type.name.text, type.parent).flatMap(({ members }) => members)
  const taken = new Set([undefined, ...ownMembers.map(nameOf)])
  const scope = scopeOf(type)
  let text = ''
  for (const [base, bindings] of internalBases(type)) {
    const members = base.members.filter(
      (member) => !taken.has(nameOf(member)) && !(ts.getCombinedModifierFlags(member) & UNCOPIED),
    )
    // A member stays inherited if one of its words would mean something else in the new place.
    const baseScope = scopeOf(base)
    const changesMeaning = (word) => !bindings.has(word) && baseScope.has(word) !== scope.has(word)
    const typeWords = (member) => member.getText().match(/\b[A-Z][\w$]*/g) ?? []
    const staying = members.filter((member) => typeWords(member).some(changesMeaning)).map(nameOf)
    for (const member of members) {
      taken.add(nameOf(member))
      if (staying.includes(nameOf(member))) continue
      const comment = base.parent.text.slice(member.pos, member.getStart())
      text += comment + rewrite(substitute(member, bindings))
    }
  }
  return text
}

/** Whether a type is a class to its users, though it is declared as an interface and a constant. */
const standsForClass = (type) =>
  ts.isInterfaceDeclaration(type) &&
  [...internalBases(type)].some(([base]) => ts.isClassDeclaration(base))

/** The new text of a public type. */
function withInheritedMembers(type) {
  const upTo = (end) => type.parent.text.slice(type.getStart(), end)
  if (!standsForClass(type)) return `${upTo(type.members.end)}${inheritedMembers(type)}\n}`

  // Spreading an object keeps the methods of an interface, and drops those of a class. So they go in
  // a class of the same name, in a namespace. There, only an import can name the outer interface.
  const outerName = (word) =>
    entryOf.has(word) && declarationsOf(word, type.parent).some(standsForClass)
      ? `import('${entryOf.get(word)}').${word}`
      : word
  const members = inheritedMembers(type, (code) => code.replace(WORD, outerName))
  const typeArguments = type.typeParameters.map(({ name }) => name.text)
  return `${upTo(type.heritageClauses.pos)} extends pointset.${type.name.text}<${typeArguments}> {}
declare namespace pointset { ${upTo(type.members.end).replace('interface', 'class')}${members}\n} }`
}

for (const file of files) {
  let { text } = file
  // From the end, so that the positions of the other types still hold.
  for (const type of typesIn(file).reverse()) {
    if (!entryOf.has(type.name.text)) continue
    text = text.slice(0, type.getStart()) + withInheritedMembers(type) + text.slice(type.end)
  }
  writeFileSync(file.fileName, text)
}
