import { splitItems, standardNames } from '../../attributes.js'
import { withEvidentRange } from '../../color-range.js'
import { asFractions, COLOR, channelsIn, fullValue } from '../../colors.js'
import type { Draft, WriteJob } from '../../draft.js'
import { quote } from '../../errors.js'
import { arraysNamed } from '../../source.js'
import type { Output } from '../bytes/output.js'
import { formatNumber } from '../bytes/text.js'
import { LIST_ATTRIBUTES, LISTS } from './statements.js'

/** Writes vertices from their values: each as a `v` line, with a `vt` and a `vn` if it has them. */
export interface VertexWriter {
  /**
   * For each list, whether this writer gives every vertex an entry with the vertex's own number.
   */
  writesList: boolean[]
  write(vertex: number): void
}

/** `copied` names the attributes whose `vt` or `vn` lines the caller copies instead. */
export function vertexWriter(draft: Draft, job: WriteJob, copied: string[] = []): VertexWriter {
  const positions = draft.positions()
  const isOwn = draft.sources.length === 1 && draft.sources[0].kind === 'obj'
  const values = draft.attributes(copied)
  const named = splitItems(isOwn ? values : standardNames(values))
  for (const name of copied) named.delete(name)
  // The numbers of an OBJ file's own `v` lines keep their range, whichever it is.
  const attributes =
    isOwn && named.get('red')?.array instanceof Float64Array
      ? withEvidentRange(named)
      : new Map([...named, ...asFractions(channelsIn(named, COLOR))])
  const take = (names: string[]) => {
    const arrays = arraysNamed(attributes, names)
    if (arrays) for (const name of names) attributes.delete(name)
    return arrays
  }
  const color = take(COLOR)
  const alpha = channelsIn(attributes).get('alpha')
  const hasUnitAlpha = alpha && fullValue(alpha) === 1
  const afterPosition = color
    ? [...color, ...((hasUnitAlpha && take(['alpha'])) || [])]
    : take(['w'])
  const lists = LIST_ATTRIBUTES.map((names, list) =>
    list === 0 ? (afterPosition ?? []) : take(names),
  )
  for (const name of attributes.keys()) job.lose(quote(name))

  const { out } = job
  return {
    writesList: lists.map((arrays) => arrays !== undefined),
    write(vertex) {
      out.finishLine()
      lists.forEach((arrays, list) => {
        if (!arrays) return
        out.text(LISTS[list])
        for (let axis = 0; list === 0 && axis < 3; axis++) {
          writeNumber(out, positions[3 * vertex + axis])
        }
        // A vertex that had no colour, in a file where others have one, is written without a
        // colour.
        const isAbsent = list === 0 && color?.every((channel) => Number.isNaN(channel[vertex]))
        if (!isAbsent) for (const array of arrays) writeNumber(out, array[vertex])
        out.line()
      })
    },
  }
}

function writeNumber(out: Output, value: number | bigint): void {
  out.text(` ${formatNumber(value)}`)
}
