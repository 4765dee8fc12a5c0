/** Helpers for lists of rows. A row is a point's index, numbered through all the files in order. */

export type Files = readonly { count: number }[]

/** The first row of each file, followed by the total number of rows. */
export function firstRowsOf(files: Files): number[] {
  const firstRows = [0]
  for (const { count } of files) firstRows.push(firstRows[firstRows.length - 1] + count)
  return firstRows
}

/**
 * Returns a function that finds a row's file. Rows mostly come in order, so it tries the previous
 * answer before it does a binary search.
 */
export function fileFinder(firstRows: number[]): (row: number) => number {
  let file = 0
  return (row) => {
    if (row >= firstRows[file] && row < firstRows[file + 1]) return file
    file = countBelow(firstRows, row + 1) - 1
    return file
  }
}

/**
 * Splits `rows` by file, keeping their order. Each result is numbered from its own file's start.
 */
export function rowsByFile(files: Files, rows: Uint32Array): Uint32Array[] {
  if (files.length === 1) return [rows]
  const firstRows = firstRowsOf(files)
  const fileOf = fileFinder(firstRows)
  const counts = new Uint32Array(files.length)
  for (let place = 0; place < rows.length; place++) counts[fileOf(rows[place])]++
  const lists = Array.from(counts, (count) => new Uint32Array(count))
  for (let place = rows.length - 1; place >= 0; place--) {
    const file = fileOf(rows[place])
    lists[file][--counts[file]] = rows[place] - firstRows[file]
  }
  return lists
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
