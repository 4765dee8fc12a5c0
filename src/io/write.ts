import { checkFunction, checkOptions, checkPositive, wrongType } from '../core/values/checks.js'
import { checkChoice } from './checks.js'
import { type CloudLike, type Format, formats, type WriteOptions } from './cloud.js'
import type { Draft, WriteJob } from './draft.js'
import { FormatError, leftOut, ownerPrefix, quote } from './errors.js'
import { faceCount } from './faces.js'
import { Output, type Steps } from './formats/bytes/output.js'
import { joinBytes } from './formats/bytes/text.js'
import { writeLas } from './formats/las/write.js'
import { writeObj } from './formats/obj/write.js'
import { writePcd } from './formats/pcd/write.js'
import { writePly } from './formats/ply/write.js'
import { writeStl } from './formats/stl/write.js'
import { writeTable } from './formats/text/write.js'
import { draftOfCloud } from './origin.js'

interface Writer {
  write(draft: Draft, job: WriteJob): Steps
  encodings: NonNullable<WriteOptions['encoding']>[]
  holdsFaces?: boolean
}

const table: Writer = { write: writeTable, encodings: ['ascii'] }

const writers: Record<Exclude<Format, 'laz'>, Writer> = {
  ply: { write: writePly, encodings: ['ascii', 'binary'], holdsFaces: true },
  stl: { write: writeStl, encodings: ['ascii', 'binary'], holdsFaces: true },
  obj: { write: writeObj, encodings: ['ascii'], holdsFaces: true },
  pcd: { write: writePcd, encodings: ['ascii', 'binary', 'compressed'] },
  las: { write: writeLas, encodings: ['binary'] },
  xyz: table,
  pts: table,
  csv: table,
  tsv: table,
  txt: table,
}

const CHUNK_SIZE = 1 << 20

/**
 * Writes a cloud's points and faces, in their order, and returns the file's bytes.
 *
 * In the format that the cloud was read from, unchanged records keep their bytes. `onWarning` is
 * told of anything that the format cannot hold. Time and memory are linear in the size of the cloud
 * and of the file that it came from.
 *
 * @example
 * ```ts
 * const bytes = writeCloud({ positions: [0, 0, 0, 1, 2, 3] }, { format: 'ply' })
 * await writeFile('points.ply', bytes)
 * ```
 * @throws `FormatError` if the format would move or merge points.
 */
export function writeCloud(cloud: CloudLike, options?: WriteOptions): Uint8Array<ArrayBuffer> {
  const known = ['format', 'encoding', 'scale', 'precision', 'colors', 'onWarning'] as const
  const checked = checkOptions(options, known)
  const draft = draftOfCloud(cloud)
  const format = checked.format ?? (cloud.format === 'laz' ? 'las' : cloud.format)
  const chunks: Uint8Array[] = []
  for (const { bytes } of encode(draft, { ...checked, format })) {
    chunks.push(bytes.slice())
  }
  return joinBytes(chunks)
}

/** Checks the options that do not depend on the cloud, and returns the format to write. */
export function checkWriteOptions(options: WriteOptions) {
  const { format, encoding, scale, precision, colors, onWarning } = options
  const checked = checkChoice('format', format, formats)
  if (!checked) throw wrongType('format', 'a format, since the cloud has none', format)
  if (checked === 'laz') throw new FormatError('LAZ can be read but not written: write LAS instead')
  checkChoice('encoding', encoding, writers[checked].encodings)
  if (scale !== undefined) checkPositive('scale', scale)
  if (scale !== undefined && checked !== 'las') throw wrongType('scale', 'LAS output', checked)
  checkChoice('precision', precision, ['single', 'double'])
  if (precision !== undefined && checked !== 'ply' && checked !== 'pcd') {
    throw wrongType('precision', 'PLY or PCD output', checked)
  }
  checkChoice('colors', colors, ['auto', 'as-read'])
  if (onWarning !== undefined) checkFunction('onWarning', onWarning)
  return checked
}

/** Encodes a draft as a series of chunks. Each chunk is valid only until the next is requested. */
export function* encode(
  draft: Draft,
  options: WriteOptions,
): Generator<{ bytes: Uint8Array; fraction: number }, void> {
  const format = checkWriteOptions(options)
  const { onWarning: warn = () => {}, ...settings } = options
  const { write, holdsFaces } = writers[format]
  const out = new Output()
  const lost = new Set<string>()
  const lose = (what: string): void => void lost.add(what)
  const job: WriteJob = { ...settings, format, out, warn, lose, kept: new Set() }
  for (const fraction of write(draft, job)) {
    if (out.length >= CHUNK_SIZE) yield { bytes: out.take(), fraction }
  }

  if (!holdsFaces && faceCount(draft.faces) > 0) lost.add('faces')
  draft.sources.forEach((source, file) => {
    if (job.kept.has(source)) return
    const labels = write === writeTable ? [] : (source.labels?.().keys() ?? [])
    for (const what of [...source.extras, ...[...labels].map(quote)]) {
      lost.add(ownerPrefix(file, draft.sources.length) + what)
    }
  })
  if (lost.size > 0) warn(leftOut(format, lost))
  yield { bytes: out.take(), fraction: 1 }
}
