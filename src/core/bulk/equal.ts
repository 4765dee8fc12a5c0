// Finds equal points. Each function runs in the kernel if it can, and otherwise in a `PointTable`.

import { Goal } from '../kernel/protocol.js'
import { runKernel } from '../kernel/run.js'
import type { Lookup, PointSource, Remap } from '../kernel/source.js'
import { lookUpInTable, numberInTable } from '../kernel/table-jobs.js'
import { PointTable } from '../table/point-table.js'
import { numberEach } from './each-point.js'

/** Numbers the distinct points in first-seen order. Equal points get the same number. */
export function numberEqual(points: PointSource): Remap {
  return (
    runKernel({ points, tolerance: 0, goal: Goal.Earliest }, numberInTable) ??
    numberInJs(points, new PointTable(points.dimensions))
  )
}

export function lookUpEqual(queries: PointSource, points: PointSource): Lookup {
  const lookup = runKernel({ points, queries, tolerance: 0, goal: Goal.Earliest }, lookUpInTable)
  if (lookup) return lookup
  const table = new PointTable(points.dimensions)
  const { index } = numberInJs(points, table)
  return {
    index,
    found: numberEach(queries, (window, at) => Math.max(table.findAt(window, at), -1)),
  }
}

function numberInJs(points: PointSource, table: PointTable): Remap {
  const inverse = new Uint32Array(
    numberEach(points, (window, at) => table.insertAt(window, at)).buffer,
  )
  const index = new Uint32Array(table.size)
  for (let i = 0, next = 0; next < index.length; i++) {
    // This avoids a branch, which the processor would mispredict at every other point.
    index[next] = i
    next += +(inverse[i] === next)
  }
  return { index, inverse }
}
