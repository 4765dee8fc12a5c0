/** Checks of arguments. Every error names the argument, what was expected and what was given. */

/** A short description of any value, which calls none of its methods. */
export function describe(value: unknown, nested = false): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40))
  if (typeof value === 'bigint') return `${value}n`
  if (typeof value === 'function') return 'a function'
  if (typeof value !== 'object' || value === null) return String(value)
  if (!Array.isArray(value)) return `an object (${value.constructor?.name ?? 'no prototype'})`
  if (nested || value.length > 4) return `an array of length ${value.length}`
  return `[${Array.from(value, (item) => describe(item, true)).join(', ')}]`
}

export function wrongType(name: string, expected: string, value: unknown, more = ''): TypeError {
  return new TypeError(`${name}: expected ${expected}, got ${describe(value)}${more}`)
}

export function outOfRange(name: string, expected: string, value: unknown): RangeError {
  return new RangeError(`${name}: expected ${expected}, got ${describe(value)}`)
}

export function checkNumber(
  name: string,
  value: unknown,
  expected = 'a number',
  accepts?: (value: number) => boolean,
): number {
  if (typeof value !== 'number') throw wrongType(name, expected, value)
  if (accepts && !accepts(value)) throw outOfRange(name, expected, value)
  return value
}

export function checkInteger(name: string, value: unknown, min: number, max = 2 ** 32 - 1): number {
  const accepts = (n: number): boolean => Number.isInteger(n) && n >= min && n <= max
  return checkNumber(name, value, `an integer from ${min} to ${max}`, accepts)
}

export function checkPositive(name: string, value: unknown): number {
  return checkNumber(name, value, 'a finite number above 0', (n) => n > 0 && n < Infinity)
}

export function checkWhole(name: string, { length }: ArrayLike<unknown>, itemSize: number): void {
  if (length % itemSize !== 0)
    throw outOfRange(`${name}.length`, `a multiple of ${itemSize}`, length)
}

export function checkFlag(name: string, value: unknown = false): boolean {
  if (typeof value !== 'boolean') throw wrongType(name, 'true or false', value)
  return value
}

export function checkFunction(name: string, value: unknown): void {
  if (typeof value !== 'function') throw wrongType(name, 'a function', value)
}

export function checkIterable<T>(name: string, value: Iterable<T>): Iterable<T> {
  if (typeof value?.[Symbol.iterator] !== 'function') throw wrongType(name, 'an iterable', value)
  return value
}

/** Refuses unknown option names, so that a misspelt one cannot pass for a default. */
export function checkOptions<T extends object>(
  options: T | undefined,
  known: readonly (keyof T & string)[],
): Partial<T> {
  if (options === undefined) return {}
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw wrongType('options', 'an object', options)
  }
  for (const name in options) {
    if (!known.includes(name)) throw wrongType('options', `one of ${known.join(', ')}`, name)
  }
  return options
}
