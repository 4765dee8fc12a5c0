import { PointTable } from '../table/point-table.js'
import { KernelNumbering } from './kernel-numbering.js'
import { type ExactNumbering, numberEach, type Source } from './numbering.js'

/** Numbers up to `total` points by equality, from sources that are all among `sources`. */
export function openExact(total: number, sources: Source[]): ExactNumbering {
  const { dimensions } = sources[0]
  const float32 = sources.every((source) => source.float32)
  return KernelNumbering.open(total, dimensions, float32, 0) ?? tableNumbering(dimensions)
}

function tableNumbering(dimensions: number): ExactNumbering {
  const table = new PointTable(dimensions)
  return {
    get size() {
      return table.size
    },
    insert: (source) => numberEach(source, (window, at) => table.visit(window, at, true)),
    find: (source) => numberEach(source, (window, at) => table.visit(window, at, false)),
    close() {},
  }
}
