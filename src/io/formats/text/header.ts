/** Reads a row as the names of a table's columns. */

const COMMENT_MARK = /^(#+|\/\/|%+)\s*/

/**
 * Returns a header's names without any comment mark. Between spaces, it also drops bracketed units.
 */
export function namesIn(cells: string[], delimiter: string): string[] {
  const names = [cells[0].replace(COMMENT_MARK, ''), ...cells.slice(1)]
  return delimiter === ' ' ? names.filter((name) => !/^([([].*)?$/.test(name)) : names
}

/** Whether a last name, such as `TRACK[]`, stands for any number of cells. */
export const isListName = (name = ''): boolean => /(\[\]|\.\.\.|…)$/.test(name)

/** The number of cells that it takes to fill a header. A list may be empty. */
export const cellsToFill = (names: string[]): number =>
  names.length - Number(isListName(names.at(-1)))

/** A prefix before the names: a label such as `Columns:`, or the word `FIELDS` or `COLUMNS`. */
const LABEL = /^([\p{L} ]+[:=]\s*|(fields|columns)\s+)/iu
/** A list in brackets, as in `Format (id, x, y, z)`. */
const BRACKETED_LIST = /^[\p{L} ]*[([]([^()[\]]*)[)\]]$/u
/** A name as a placeholder or with its column's number: `<x>`, `[x]` or `2:x`. */
const DECORATED = /^(?:[<[{](.+)[>\]}]|\d+[:=.)](\D.*))$/

/**
 * Finds column names in a comment such as `# Columns: id, x, y, z`, which need not use the same
 * delimiter as the data. Returns undefined if the comment reads like a sentence.
 */
export function namesInComment(text?: string): string[] | undefined {
  if (text === undefined || text.includes('"')) return undefined
  const list = text
    .trim()
    .replace(COMMENT_MARK, '')
    .replace(LABEL, '')
    .replace(BRACKETED_LIST, (whole, inner) => (inner.includes(',') ? inner.trim() : whole))
    .replace(/\[\].*/, '[]')
    .replace(/[,;|]$/, '')
  const words = list.split(/[\s,;|]+/)
  if (words.every((word) => DECORATED.test(word))) {
    return words.map((word) => word.replace(DECORATED, '$1$2'))
  }
  const separator = /[,;|]/.test(list) ? /\s*[,;|]\s*/ : /\s+(?![\s([])/
  const names = list.split(separator)
  return names.every((name) => /^\S+(\s*[([].*)?$/.test(name)) ? names : undefined
}
