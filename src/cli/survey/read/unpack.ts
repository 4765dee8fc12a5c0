/** Turns every input into pieces, which tasks can read independently. */

import type { Header } from '../../../io/formats/las/header.js'
import { lasSource } from '../../../io/formats/las/read.js'
import { inMemory } from '../../../io/formats/las/vlr.js'
import { type Description, describe } from '../../../io/operations/describe.js'
import type { Profile } from '../../../io/operations/plan/file-profile.js'
import type { Job } from '../../job/job.js'
import { profileInput } from '../../job/plan.js'
import { DECODE_SIZE, EXTRACT_SIZE } from '../memory-budget.js'
import type { Stages } from '../runners/stages.js'
import { Disk } from '../scratch/disk.js'
import { groupByCount, type LasPiece, type Piece } from './blocks.js'
import type { Compressed } from './decode-task.js'
import { type OpenedInput, store } from './open-inputs.js'
import { readStored, type StoredFile, type WholeFile } from './stored-file.js'

export interface UnpackedInput extends WholeFile {
  header?: Header | undefined
  pieces: Piece[]
  warnings: string[]
  profile: Profile
  description: Description
  nonFinite: number
}

/** Groups the chunks of the LAZ files, so that each group is enough work for one task. */
export function lazChunkGroups(files: OpenedInput[], storedOf: (file: OpenedInput) => StoredFile) {
  const chunks = files.flatMap((opened, file) => {
    const { las } = opened
    let end = 0
    return (las?.chunks ?? []).map((chunk) => {
      const { count } = chunk
      end += count
      const item: Compressed = { stored: storedOf(opened), header: las?.header as Header, chunk }
      return { ...item, file, first: end - count, count }
    })
  })
  return groupByCount(chunks, DECODE_SIZE)
}

/** Unpacks the LAS and LAZ files. The result has undefined in the place of every other file. */
export async function unpackLas(stages: Stages, job: Job, files: OpenedInput[]) {
  const { scratch } = stages
  // Checking first means that an unknown attribute is refused before the slow decoding.
  for (const { name, las } of files) {
    if (las) profileLas(job, name, las.header, new Uint8Array(las.header.pointSize))
  }
  const pieces = files.map((opened, file): LasPiece[] => {
    const header = opened.las?.header
    if (!header || header.isCompressed || header.count === 0) return []
    const { count, pointsStart: start } = header
    return [{ file, first: 0, count, stored: store(opened, scratch), start, header }]
  })

  const groups = lazChunkGroups(files, (opened) => store(opened, scratch))
  const tasks = groups.map((chunks) => ({ chunks, to: scratch.newFile() }))
  await stages.all('decodeToFile', tasks)
  for (const { chunks, to } of tasks) {
    const size = chunks.reduce((sum, { count, header }) => sum + count * header.pointSize, 0)
    let start = 0
    for (const { file, first, count, header, stored } of chunks) {
      const decoded = { name: stored.name, path: to, size }
      pieces[file].push({ file, first, count, stored: decoded, start, header })
      start += count * header.pointSize
    }
  }

  return files.map((opened, file): UnpackedInput | undefined => {
    if (!opened.las) return undefined
    const { header, warnings } = opened.las
    return {
      name: opened.name,
      content: store(opened, scratch),
      reading: opened.reading,
      header,
      pieces: pieces[file],
      warnings,
      ...profileLas(job, opened.name, header, firstRecord(pieces[file])),
      nonFinite: 0,
    }
  })
}

function firstRecord([piece]: LasPiece[]): Uint8Array {
  if (!piece) return new Uint8Array()
  return readStored(new Disk(), piece.stored, (file) =>
    file.fill(new Uint8Array(piece.header.pointSize), piece.start),
  )
}

/** Describes a LAS file for planning, which needs only its header and its first record. */
function profileLas(job: Job, name: string, header: Header, record: Uint8Array) {
  const records = header.count > 0 ? record : new Uint8Array()
  const source = lasSource(inMemory(header.block), header, records)
  const profile = { ...profileInput(name, source, job.rules), count: header.count }
  return { profile, description: describe(source) }
}

/** Unpacks the files other than LAS, `atOnce` at a time. Returns undefined if one is a mesh. */
export async function unpackOthers(
  stages: Stages,
  job: Job,
  files: OpenedInput[],
  atOnce: number | undefined,
): Promise<Map<number, UnpackedInput> | undefined> {
  const { scratch } = stages
  const numbers = [...files.keys()].filter((file) => !files[file].las)
  const tasks = numbers.map((file) => ({
    name: files[file].name,
    content: store(files[file], scratch),
    reading: files[file].reading,
    rules: job.rules,
    run: EXTRACT_SIZE,
    to: scratch.newFile(),
  }))
  const unpacked = new Map<number, UnpackedInput>()
  for (const [i, found] of (await stages.all('extract', tasks, atOnce)).entries()) {
    if (!found) return undefined
    const { name, content, reading, to } = tasks[i]
    const { extracts, size, ...facts } = found
    const place = { file: numbers[i], stored: { name, path: to, size } }
    const pieces = extracts.map((extract) => ({ ...place, ...extract }))
    unpacked.set(place.file, { ...facts, name, content, reading, pieces })
  }
  return unpacked
}
