/** Asks the TypeScript language service what an editor shows for the built declarations. */

import { resolve } from 'node:path'
import ts from 'typescript'
import { exports } from '../../package.json'

const FILE = resolve('hovered.ts')
const OPTIONS = { strict: true, module: ts.ModuleKind.NodeNext, types: [] }
const MODULES = Object.keys(exports)
  .filter((path) => path !== './package.json')
  .map((path) => `pointset${path.slice(1)}`)

const imports = MODULES.map((name, i) => `import * as api${i} from '${name}'\n`).join('')

function serviceFor(text) {
  const readFile = (path) => (path === FILE ? text : ts.sys.readFile(path))
  return ts.createLanguageService({
    fileExists: ts.sys.fileExists,
    readFile,
    getCompilationSettings: () => OPTIONS,
    getCurrentDirectory: process.cwd,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [FILE],
    getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(readFile(path)),
    getScriptVersion: () => '1',
  })
}

/** Code that names every export, and every member of one. */
function everyUse() {
  const program = serviceFor(imports).getProgram()
  const checker = program.getTypeChecker()
  const membersOf = (type) =>
    type
      .getProperties()
      .filter(({ declarations }) => declarations?.[0].getSourceFile().fileName.endsWith('.d.cts'))
      .map(({ name }) => name)
      .filter((name) => /^[a-z]\w*$/i.test(name))

  return program.getSourceFile(FILE).statements.flatMap(({ moduleSpecifier }, i) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(moduleSpecifier)).flatMap((alias) => {
      const [name, symbol] = [`api${i}.${alias.name}`, checker.getAliasedSymbol(alias)]
      const [value, type] = [
        checker.getTypeOfSymbol(symbol),
        checker.getDeclaredTypeOfSymbol(symbol),
      ]
      const typeArguments = type.typeParameters?.map(() => 'number').join()
      const instance = `0 as ${name}${typeArguments ? `<${typeArguments}>` : ''}`
      return [
        symbol.flags & ts.SymbolFlags.Value ? name : instance,
        ...(value.getConstructSignatures().length > 0 ? [`new ${name}()`] : []),
        ...membersOf(value).map((member) => `${name}.${member}`),
        ...membersOf(type).map((member) => `(${instance}).${member}`),
      ]
    }),
  )
}

/** For each use of the API, the signature and the text that its last name shows. */
export function everyHover() {
  let text = imports
  const uses = everyUse().map((code) => {
    const position = text.length + code.lastIndexOf('.') + 1
    text += `${code};\n`
    return { code: code.replace(/api\d\./, ''), position }
  })
  const service = serviceFor(text)
  return uses.map(({ code, position }) => {
    const { displayParts, documentation } = service.getQuickInfoAtPosition(FILE, position)
    const [signature, doc] = [displayParts, documentation].map(ts.displayPartsToString)
    return { code, signature, doc }
  })
}
