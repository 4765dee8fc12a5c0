import ts from 'typescript'

/** Compiles files as a strict user would, and returns the errors as text. */
export function typeErrors(files, options) {
  const program = ts.createProgram(files, {
    strict: true,
    noEmit: true,
    target: ts.ScriptTarget.ES2023,
    ...options,
  })
  const host = {
    getCanonicalFileName: String,
    getCurrentDirectory: process.cwd,
    getNewLine: () => '\n',
  }
  const sources = options.skipLibCheck
    ? files.map((file) => program.getSourceFile(file))
    : [undefined]
  return sources
    .map((source) => ts.formatDiagnostics(ts.getPreEmitDiagnostics(program, source), host))
    .join('')
}
