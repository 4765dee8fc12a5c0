/**
 * A file that is cut or malformed, or a cloud that a format cannot hold without harm. The message
 * is one line: the line or byte where there is one, the cause, and any option that settles it.
 */
export class FormatError extends Error {
  override name = 'FormatError'
}

export function errorAtByte(offset: number, cause: string): FormatError {
  return new FormatError(`byte ${offset}: ${cause}`)
}

/** Text from a file, made safe for a one-line message. */
export function quote(text: string): string {
  const short = text.length > 40 ? `${text.slice(0, 40)}…` : text
  return `"${short.replaceAll('\t', '\\t').replace(/\p{Cc}/gu, '\ufffd')}"`
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`
}

/** Goes before something that the file numbered `file`, of `count`, has. The first needs nothing. */
export function fileOwning(file: number, count: number): string {
  if (file === 0) return ''
  return count === 2 ? "the second file's " : "another file's "
}

export function leftOut(format: string, lost: Iterable<string>): string {
  return `left out of the ${format.toUpperCase()} file: ${[...new Set(lost)].join(', ')}`
}

/** `fills` maps each attribute that some files lack to a description of the value that they get. */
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
