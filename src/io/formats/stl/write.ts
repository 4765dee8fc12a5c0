import type { Faces } from '../../cloud.js'
import { type Draft, sourcesOfKind, type WriteJob } from '../../draft.js'
import { counted, FormatError, quote } from '../../errors.js'
import { faceCount, verticesOf } from '../../faces.js'
import { each, type Output, type Steps } from '../bytes/output.js'
import { countMerged, isSingle, type Positions } from '../bytes/precision.js'
import { copyRecord, eachRow, eachRowWithGaps, startOf } from '../bytes/records.js'
import { holdsAll, scalars } from '../bytes/scalars.js'
import { encodeText, formatNumber } from '../bytes/text.js'
import { SPARE_AT, type StlSource, TITLE_SIZE } from './read.js'
import { normalOf, triangulate } from './triangles.js'

/** The largest float32 rounding error that is accepted, as a fraction of the model's size. */
const VISIBLE_ERROR = 1e-6

export function* writeStl(draft: Draft, job: WriteJob): Steps {
  const { out } = job
  const { faces, faceRows } = draft
  if (!faces) throw new FormatError('STL holds only triangles, and these points have no faces')
  const positions = draft.positions()
  const files = sourcesOfKind<StlSource>(draft, 'stl')
  const first = files.at(0)
  const isBinary = choosesBinary(draft, job, first)
  nameLosses(draft, faces, job)
  const writeTriangle = isBinary ? writeBinaryTriangle : writeTextTriangle

  out.lineEnd = first?.lineEnd ?? '\n'
  if (isBinary) {
    out.write(first?.title ?? encodeText('binary STL'.padEnd(TITLE_SIZE)))
    out.scalar(scalars.uint32, countTriangles(positions, faces))
  }
  const isAlike = files.every(({ title }) => (title !== undefined) === isBinary)
  if (!faceRows || files.length < draft.sources.length || !isAlike) {
    if (!isBinary) out.line('solid')
    yield* each(faceCount(faces), (face) => {
      for (const corners of triangulate(positions, verticesOf(faces, face))) {
        writeTriangle(out, positions, corners, 0)
      }
    })
    if (!isBinary) out.line('endsolid')
    return
  }

  for (const file of files) job.kept.add(file)
  const lists = files.map(({ records }) => records)
  const carry = (file: number, row: number, face: number): void => {
    const { records, positions: before } = files[file]
    let hasMoved = false
    for (let i = 0; i < 9; i++) {
      const now = positions[3 * faces.indices[3 * face + Math.floor(i / 3)] + (i % 3)]
      hasMoved ||= now !== before[9 * row + i]
    }
    if (hasMoved) {
      const spare = isBinary ? records.view.getUint16(startOf(records, row) + SPARE_AT, true) : 0
      writeTriangle(out, positions, verticesOf(faces, face), spare)
    } else copyRecord(out, records, row)
  }
  yield* isBinary ? eachRow(lists, faceRows, carry) : eachRowWithGaps(out, lists, faceRows, carry)
}

/** Chooses binary if float32 holds the coordinates. Otherwise it chooses text, or throws. */
function choosesBinary(draft: Draft, job: WriteJob, original?: StlSource): boolean {
  const encoding = job.encoding ?? (original && !original.title ? 'ascii' : undefined)
  if (encoding === 'ascii') return false
  const positions = draft.positions()
  if (holdsAll(scalars.float32, positions) || isSingle(draft)) return true

  const rounded = Float32Array.from(positions)
  const min = [Infinity, Infinity, Infinity]
  const max = [-Infinity, -Infinity, -Infinity]
  let error = 0
  positions.forEach((value, i) => {
    if (!Number.isFinite(value)) return
    min[i % 3] = Math.min(min[i % 3], value)
    max[i % 3] = Math.max(max[i % 3], value)
    error = Math.max(error, Math.abs(rounded[i] - value))
  })
  const size = Math.max(...max.map((high, axis) => high - min[axis]))
  const merged = countMerged(positions, rounded)
  const merging = merged > 0 ? ` and merge ${merged}` : ''
  const harm = `would move points by up to ${error.toPrecision(2)}${merging}`
  // Most programs read even text STL as float32, so text does not help if the damage is visible.
  if (encoding === 'binary' || merged > 0 || error > VISIBLE_ERROR * size) {
    const advice = 'write PLY or OBJ, or set the `encoding` option to ascii'
    throw new FormatError(`binary STL is float32, which ${harm}: ${advice}`)
  }
  job.warn(`wrote STL as text, since float32 ${harm}`)
  return false
}

function countTriangles(positions: Positions, faces: Faces): number {
  let triangles = 0
  for (let face = 0; face < faceCount(faces); face++) {
    const isTriangle = faces.offsets[face + 1] - faces.offsets[face] === 3
    triangles += isTriangle ? 1 : triangulate(positions, verticesOf(faces, face)).length
  }
  return triangles
}

function nameLosses(draft: Draft, { indices, offsets }: Faces, job: WriteJob): void {
  const isUsed = new Uint8Array(draft.count)
  let short = 0
  for (let face = 1; face < offsets.length; face++) {
    if (offsets[face] - offsets[face - 1] < 3) short++
    for (let at = offsets[face - 1]; at < offsets[face]; at++) isUsed[indices[at]] = 1
  }
  const unused = isUsed.reduce((sum, used) => sum - used, draft.count)
  if (unused > 0) job.lose(counted(unused, 'unused vertex', 'unused vertices'))
  if (short > 0) job.lose(`${counted(short, 'face')} of under three corners`)
  for (const name of draft.attributes().keys()) job.lose(quote(name))
}

function unitNormal(positions: Positions, corners: number[]): number[] {
  const normal = normalOf(positions, corners)
  const length = Math.hypot(...normal)
  return normal.map((value) => value / length || 0)
}

function writeBinaryTriangle(out: Output, positions: Positions, corners: number[], spare: number) {
  for (const value of unitNormal(positions, corners)) out.scalar(scalars.float32, value)
  for (const corner of corners) {
    for (let axis = 0; axis < 3; axis++) out.scalar(scalars.float32, positions[3 * corner + axis])
  }
  out.scalar(scalars.uint16, spare)
}

function writeTextTriangle(out: Output, positions: Positions, corners: number[]) {
  out.line(`  facet normal ${unitNormal(positions, corners).map(formatNumber).join(' ')}`)
  out.line('    outer loop')
  for (const corner of corners) {
    const coordinates = [0, 1, 2].map((axis) => formatNumber(positions[3 * corner + axis]))
    out.line(`      vertex ${coordinates.join(' ')}`)
  }
  out.line('    endloop')
  out.line('  endfacet')
}
