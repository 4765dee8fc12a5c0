import ts from 'typescript'

/** Compiles files as a strict user would, and returns the errors as text. */
export function typeErrors(files, options) {
  const program = ts.createProgram(files, {
    strict: true,
    noEmit: true,
    target: ts.ScriptTarget.ES2023,
    ...options,
  })
  const sources = options.skipLibCheck
    ? files.map((file) => program.getSourceFile(file))
    : [undefined]
  return formatErrors(sources.flatMap((source) => ts.getPreEmitDiagnostics(program, source)))
}

export const formatErrors = (diagnostics) =>
  ts.formatDiagnostics(diagnostics, {
    getCanonicalFileName: String,
    getCurrentDirectory: process.cwd,
    getNewLine: () => '\n',
  })
