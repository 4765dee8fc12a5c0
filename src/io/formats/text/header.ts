/** Reads a row as the names of a table's columns. */

const COMMENT_MARK = /^(#+|\/\/|%+)\s*/

/** Without a comment's mark, and between spaces without units in brackets. */
export function namesIn(cells: string[], delimiter: string): string[] {
  const names = [cells[0].replace(COMMENT_MARK, ''), ...cells.slice(1)]
  return delimiter === ' ' ? names.filter((name) => !/^([([].*)?$/.test(name)) : names
}

/** Whether a last name, such as `TRACK[]`, stands for any number of cells. */
export const isListName = (name = ''): boolean => /(\[\]|\.\.\.|…)$/.test(name)

/**
 * The names in a comment that was written for people, and need not be split as the data is. It may
 * start with a label, as in `# Columns: id, x, y, z`. Undefined if it reads like a sentence.
 */
export function namesInComment(text?: string): string[] | undefined {
  if (text === undefined || text.includes('"')) return undefined
  const list = text
    .trim()
    .replace(COMMENT_MARK, '')
    .replace(/^[\p{L} ]+[:=]\s*/u, '')
    .replace(/\[\].*/, '[]')
    .replace(/[,;|]$/, '')
  const separator = /[,;|]/.test(list) ? /\s*[,;|]\s*/ : /\s+(?![\s([])/
  const names = list.split(separator)
  return names.every((name) => /^\S+(\s*[([].*)?$/.test(name)) ? names : undefined
}
