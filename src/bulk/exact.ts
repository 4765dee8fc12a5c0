import { PointTable } from '../table/point-table.js'
import { NO_QUERIES, type Numbering, numberEach, remapEach, type Source } from './numbering.js'
import { runKernel } from './run-kernel.js'

/** Numbers the points of `source` by equality, and then looks up the `queries` among them. */
export function numberEqual(source: Source, queries = NO_QUERIES): Numbering {
  return runKernel(source, 0, queries) ?? numberInTable(source, queries)
}

function numberInTable(source: Source, queries: Source): Numbering {
  const table = new PointTable(source.dimensions)
  return {
    ...remapEach(source, (window, at) => table.visit(window, at, true)),
    found: numberEach(queries, (window, at) => table.visit(window, at, false)),
  }
}
