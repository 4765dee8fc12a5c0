import type { Draft, WriteJob } from '../../draft.js'
import { FormatError } from '../../errors.js'
import { identity } from '../bytes/lists.js'
import type { Steps } from '../bytes/output.js'
import { copyRecords, eachRow, type Records, startOf } from '../bytes/records.js'
import { encodePoints } from './encode.js'
import { hasWaveforms, isExtraBytes, standardFields } from './fields.js'
import { encodeHeader, type Header, type Summary, type Vlr } from './header.js'
import { isProjection, type LasSource } from './read.js'

const RETURNS_AT = 14

export function* writeLas(draft: Draft, job: WriteJob): Steps {
  const files = draft.sources.filter((source): source is LasSource => source.kind === 'las')
  const headers = files.map(({ header }) => header)
  if (files.length > 1 && headers.some(({ pointFormat }) => hasWaveforms(pointFormat))) {
    throw new FormatError(
      "points with waveforms refer to their own file's, so LAS cannot join them",
    )
  }
  // Of two files, the one with more fields lends its header.
  const richness = ({ pointFormat }: Header): number => standardFields(pointFormat).length
  const original = headers.toSorted((a, b) => richness(b) - richness(a)).at(0)
  for (const file of files) {
    if (samePayloads(file.header, original as Header, (r) => !isExtraBytes(r))) job.kept.add(file)
  }
  if (!headers.every((header) => samePayloads(header, headers[0], isProjection))) {
    job.warn('the files state different coordinate systems, and no point was reprojected')
  }

  const canCopy =
    draft.verbatim &&
    job.scale === undefined &&
    files.length === draft.sources.length &&
    headers.every((header) => sameRecords(header, headers[0]))
  if (original && draft.rows && canCopy) {
    const lists = files.map(({ records }) => records)
    yield* writePoints(original, lists, draft.rows, job)
  } else {
    const { header, records } = encodePoints(draft, headers, original, job)
    yield* writePoints(header, [records], identity(draft.count), job)
  }
}

function samePayloads(a: Header, b: Header, counts: (record: Vlr) => boolean): boolean {
  if (a === b) return true
  const [own, other] = [a, b].map((h) => [...h.records, ...h.extended].filter(counts))
  const isSame = ({ payload }: Vlr, i: number): boolean =>
    payload.length === other[i].payload.length &&
    payload.every((byte, at) => byte === other[i].payload[at])
  return own.length === other.length && own.every(isSame)
}

/** Whether a record of one file means the same in the other. */
function sameRecords(a: Header, b: Header): boolean {
  const layoutOf = (h: Header): string => JSON.stringify([h.pointFormat, h.pointSize, h.grids])
  return layoutOf(a) === layoutOf(b) && samePayloads(a, b, isExtraBytes)
}

function* writePoints(header: Header, files: Records[], rows: Uint32Array, job: WriteJob): Steps {
  job.out.write(encodeHeader(header, summarize(header, files, rows)))
  yield* copyRecords(job.out, files, rows)
  job.out.write(header.tail)
}

function summarize({ pointFormat, grids }: Header, files: Records[], rows: Uint32Array): Summary {
  const byReturn = new Uint32Array(16)
  const returnMask = pointFormat < 6 ? 7 : 15
  const least = new Int32Array(3).fill(2 ** 31 - 1)
  const most = new Int32Array(3).fill(-(2 ** 31))
  const steps = eachRow(files, rows, (file, row) => {
    const { view } = files[file]
    const at = startOf(files[file], row)
    byReturn[view.getUint8(at + RETURNS_AT) & returnMask]++
    for (let axis = 0; axis < 3; axis++) {
      const value = view.getInt32(at + 4 * axis, true)
      if (value < least[axis]) least[axis] = value
      if (value > most[axis]) most[axis] = value
    }
  })
  while (!steps.next().done);
  const bounds = grids.flatMap(({ scale, offset }, axis) => {
    const ends = [least[axis] * scale + offset, most[axis] * scale + offset]
    return rows.length > 0 ? [Math.max(...ends), Math.min(...ends)] : [0, 0]
  })
  return { count: rows.length, byReturn, bounds }
}
