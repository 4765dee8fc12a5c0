import { PointTable } from '../table/point-table.js'
import { EARLIEST, runKernel } from './run.js'
import { NO_QUERIES, type Numbering, numberEach, type Source } from './source.js'

/** Numbers the points of `source` by equality, and then looks up the `queries` among them. */
export function numberEqual(source: Source, queries = NO_QUERIES): Numbering {
  return runKernel(source, queries, 0, EARLIEST) ?? numberInTable(source, queries)
}

function numberInTable(source: Source, queries: Source): Numbering {
  const table = new PointTable(source.dimensions)
  const inverse = new Uint32Array(
    numberEach(source, (window, at) => table.insertAt(window, at)).buffer,
  )
  const index = new Uint32Array(table.size)
  for (let i = 0, next = 0; next < index.length; i++) {
    // Written without a branch, which would be mispredicted at every other point.
    index[next] = i
    next += +(inverse[i] === next)
  }
  return {
    index,
    inverse,
    found: numberEach(queries, (window, at) => Math.max(table.findAt(window, at), -1)),
  }
}
