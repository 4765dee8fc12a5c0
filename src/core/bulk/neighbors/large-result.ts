import { allocate, type ColumnType } from '../../table/allocate.js'

/** The longest typed array that every supported engine allows. */
const LONGEST_ARRAY = 2 ** 32 - 1

/** Allocates a result whose length an option decides, and names that option if there is no room. */
export function allocateOrExplain<A>(Type: ColumnType<A>, length: number, option: string): A {
  let cause: unknown
  try {
    if (length <= LONGEST_ARRAY) return allocate(Type, length)
  } catch (error) {
    cause = error
  }
  const message = `${option}: expected a result that fits in memory, got one of ${length} numbers`
  throw new RangeError(message, { cause })
}
