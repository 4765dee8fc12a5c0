/** Helpers for lists of rows. A row is a point's index, numbered through all the files in order. */

/** The first row of each file, followed by the total number of rows. */
export function firstRowsOf(files: readonly { count: number }[]): number[] {
  const firstRows = [0]
  for (const { count } of files) firstRows.push(firstRows[firstRows.length - 1] + count)
  return firstRows
}

/** Like the built-in `filter`, which would take several times as much memory. */
export function filterRows(rows: Uint32Array, keeps: (row: number, place: number) => boolean) {
  const kept = new Uint32Array(rows.length)
  let count = 0
  for (let place = 0; place < rows.length; place++) {
    if (keeps(rows[place], place)) kept[count++] = rows[place]
  }
  return kept.subarray(0, count)
}

/** Counts the values below `limit` in an ascending list, by binary search. */
export function countBelow(sorted: ArrayLike<number>, limit: number): number {
  let [low, high] = [0, sorted.length]
  while (low < high) {
    const middle = Math.floor((low + high) / 2)
    if (sorted[middle] < limit) low = middle + 1
    else high = middle
  }
  return low
}

/** A view of the ascending rows from `start` up to `end`. */
export function rowsBetween(rows: Uint32Array, start: number, end: number): Uint32Array {
  return rows.subarray(countBelow(rows, start), countBelow(rows, end))
}

/** The rows below `count` that are not among the ascending `rows`. */
export function otherRows(rows: Uint32Array, count: number): Uint32Array {
  const others = new Uint32Array(count - rows.length)
  for (let row = 0, passed = 0; row < count; row++) {
    if (passed < rows.length && rows[passed] === row) passed++
    else others[row - passed] = row
  }
  return others
}
