import ts from 'typescript'

const FLAGS =
  ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope

/** Every export of the given declaration files, with its members: one line each, and its doc comment. */
export function listApi(entries) {
  const program = ts.createProgram(Object.values(entries), {
    strict: true,
    module: ts.ModuleKind.NodeNext,
  })
  const checker = program.getTypeChecker()
  const isOurs = (symbol) =>
    symbol.declarations?.some((node) => node.getSourceFile().fileName.includes('/pointset/dist/'))
  const show = (type, flags = 0) => checker.typeToString(type, undefined, FLAGS | flags)
  const row = (line, symbol) => ({
    line: line.replace(/\$\d+/g, ''),
    doc: ts.displayPartsToString(symbol.getDocumentationComment(checker)),
  })

  const members = (prefix, type) =>
    type
      .getProperties()
      .filter(isOurs)
      .filter(
        (member) =>
          !(ts.getCombinedModifierFlags(member.declarations[0]) & ts.ModifierFlags.Private) &&
          !/^prototype$|#private$/.test(member.name),
      )
      .map((member) => {
        const name =
          checker.symbolToString(member) + (member.flags & ts.SymbolFlags.Optional ? '?' : '')
        return row(`${prefix}${name}: ${show(checker.getTypeOfSymbol(member))}`, member)
      })
      .sort((a, b) => (a.line < b.line ? -1 : 1))

  function describe(name, symbol) {
    const rows = []
    if (symbol.flags & ts.SymbolFlags.Value) {
      const type = checker.getTypeOfSymbol(symbol)
      for (const [prefix, signatures] of [
        ['', type.getCallSignatures()],
        ['new ', type.getConstructSignatures()],
      ]) {
        rows.push(
          ...signatures.map((signature) =>
            row(prefix + name + checker.signatureToString(signature, undefined, FLAGS), symbol),
          ),
        )
      }
      rows.push(...members(`  ${name}.`, type))
    }
    if (symbol.flags & ts.SymbolFlags.Type) {
      const type = checker.getDeclaredTypeOfSymbol(symbol)
      if (symbol.flags & ts.SymbolFlags.TypeAlias)
        rows.push(row(`type ${name} = ${show(type, ts.TypeFormatFlags.InTypeAlias)}`, symbol))
      else rows.push(row(`type ${name}`, symbol), ...members(`  ${name}#`, type))
    }
    return rows
  }

  return Object.entries(entries).flatMap(([entry, file]) => [
    { line: `== ${entry}`, doc: entry },
    ...checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((symbol) =>
        describe(
          symbol.name,
          symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
        ),
      ),
  ])
}
