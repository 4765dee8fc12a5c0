/**
 * Thrown for a truncated or malformed file, and for a cloud that a format cannot hold without harm.
 * The message is one line. It gives the line or byte if there is one, the cause, and any option
 * that solves the problem.
 */
export class FormatError extends Error {
  override name = 'FormatError'
}

export type Warn = (message: string) => void

export function errorAtByte(offset: number, cause: string): FormatError {
  return new FormatError(`byte ${offset}: ${cause}`)
}

export function ignoredBytes(start: number, end: number): string {
  const risk = 'the header may not describe the records, so points may be missing or wrong'
  return `byte ${start}: ignored ${end - start} bytes after the last promised record: ${risk}`
}

/** Quotes text from a file, shortened and made safe for a one-line message. */
export function quote(text: string): string {
  const short = text.length > 40 ? `${text.slice(0, 40)}…` : text
  return `"${short.replaceAll('\t', '\\t').replace(/\p{Cc}/gu, '\ufffd')}"`
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`
}

/** Returns a prefix such as "the second file's " for a message. The first file needs no prefix. */
export function ownerPrefix(file: number, count: number): string {
  if (file === 0) return ''
  return count === 2 ? "the second file's " : "another file's "
}

export function leftOut(format: string, lost: Iterable<string>): string {
  return `left out of the ${format.toUpperCase()} file: ${[...new Set(lost)].join(', ')}`
}

/**
 * Returns the warnings for attributes that only some files have. `fills` maps each such attribute
 * to a description of the value that the other files' points get.
 */
export function onlySomeHave(fills: Map<string, string>, files: number): string[] {
  return [...new Set(fills.values())].map((fill) => {
    const filled = [...fills.keys()].filter((name) => fills.get(name) === fill)
    const names = filled.map(quote).join(', ')
    if (files === 2) return `only one file has ${names}: the other's points get ${fill}`
    return `only some files have ${names}: the others' points get ${fill}`
  })
}

export function describeFill(noData: number | bigint | undefined): string {
  return noData === undefined ? '0' : `the no-data value, ${noData}`
}
