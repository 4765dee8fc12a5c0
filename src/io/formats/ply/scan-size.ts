/**
 * PCL does not count the vertices of a PLY file. It takes the cloud's width and height from the
 * lines `obj_info num_cols` and `num_rows`, or from the `camera` element's `viewportx` and
 * `viewporty`. If those are stale, it drops points or invents them. So once the points change, they
 * say count x 1.
 */

import { type Draft, keepsItsPoints } from '../../draft.js'
import { decodeText, encodeText } from '../bytes/text.js'
import type { Header } from './header.js'
import { type Element, isPly, type RecordValues, readRecord } from './read.js'

const SIZE_LINE = /^(\s*obj_info\s+num_(cols|rows)\s+)\d+/

export const statesSize = (comment: string): boolean => SIZE_LINE.test(comment)

/** Whether an element is a scanner's grid, in which each cell names its vertex or is empty. */
export const isRangeGrid = ({ name }: Element): boolean => name === 'range_grid'

export function isCamera({ name, properties }: Element): boolean {
  return name === 'camera' && properties.some((property) => property.name === 'viewportx')
}

/** Whether a range grid can still hold every point. The grids of several scans cannot be joined. */
export function keepsRangeGrid({ sources, rows, count }: Draft): boolean {
  const [first] = sources
  if (sources.length !== 1 || !rows || !isPly(first) || count > first.count) return false
  return first.elements.some((element) => isRangeGrid(element) && element.count > 0)
}

/**
 * Returns the width to state, with a height of 1, or undefined if the stated size is still true.
 */
export function newWidth(draft: Draft): number | undefined {
  return keepsItsPoints(draft) || keepsRangeGrid(draft) ? undefined : draft.count
}

export function headerWithWidth(header: Header, width: number): Header {
  const lines = header.lines.map((line) => {
    const text = decodeText(line.bytes)
    if (!statesSize(text)) return line
    const updated = text.replace(SIZE_LINE, (_, key, side) => key + (side === 'cols' ? width : 1))
    return { ...line, bytes: encodeText(updated) }
  })
  return { ...header, lines }
}

/**
 * Returns a camera's record with the new size. MeshLab uses the same element for a real camera,
 * which has a focal length. That viewport counts pixels, so it stays unless it had one pixel per
 * vertex.
 */
export function cameraWithWidth(
  { properties }: Element,
  record: RecordValues,
  vertexCount: number,
  width: number,
): RecordValues {
  const names = properties.map(({ name }) => name)
  const numberIn = (name: string): number => Number(record[names.indexOf(name)]?.[0] ?? 0)
  const pixels = numberIn('viewportx') * numberIn('viewporty')
  if (numberIn('focal') !== 0 && pixels !== vertexCount) return record
  return record.map((values, p) => {
    if (names[p] === 'viewportx') return [width]
    return names[p] === 'viewporty' ? [1] : values
  })
}

/** Whether two camera elements with the same properties agree in everything but their size. */
export function samePose(a: Element, b: Element): boolean {
  const poseOf = (camera: Element): string =>
    Array.from({ length: camera.count }, (_, row) =>
      readRecord(camera, row).filter((_, p) => !camera.properties[p].name.startsWith('viewport')),
    ).join()
  return poseOf(a) === poseOf(b)
}
