/** Prepares any output other than LAS from LAS. Tasks encode it, and the driver joins their files. */

import { createReadStream } from 'node:fs'
import { joinBytes } from '../../../io/formats/bytes/text.js'
import { extraFields } from '../../../io/formats/las/extra-bytes.js'
import { noDataOf } from '../../../io/formats/las/fields.js'
import { COPY_SIZE, ENCODE_SIZE, isStreamed } from '../memory-budget.js'
import { groupByCount, keptIn, type LasPiece, splitPiece } from '../read/blocks.js'
import type { Stages } from '../runners/stages.js'
import { Disk } from '../scratch/disk.js'
import type { Survey } from '../survey.js'
import { type Encoding, loadBatch } from './encode-task.js'
import { countMerges } from './las.js'
import type { PlannedOutput, PreparedOutput } from './planned-output.js'
import { mergeSamples } from './summary-tasks.js'

export async function prepareEncoded(
  stages: Stages,
  survey: Survey,
  output: PlannedOutput,
): Promise<PreparedOutput> {
  const { name, contributors, options } = output
  const disk = new Disk()
  const encoding: Encoding = { name, options, inputs: await sampleInputs(stages, survey, output) }
  const pieces = contributors.flatMap(({ pieces }) => pieces.filter(({ kept }) => kept > 0))
  const shared = stages.scratch.newFile()
  const isFromLas = contributors.every(({ header }) => header)
  if (!isStreamed(isFromLas, options)) {
    disk.save(shared, encoding)
    const to = stages.scratch.newFile()
    const [warnings] = await stages.all('encodePieces', [{ shared, pieces, to }])
    return { warnings, chunks: (progress) => joinFiles(stages, new Uint8Array(), [to], progress) }
  }

  const isRounded = options.precision === 'single'
  const mergedInFloat32 = isRounded ? await countMerges(stages, survey, pieces, 'float32') : 0
  encoding.whole = { count: keptIn(pieces), mergedInFloat32 }
  // The samples alone give the header and the warnings. A second copy of them shows how long they are.
  const encodeSamples = await loadBatch(disk, encoding, [])
  const collect = (chunks: Iterable<Uint8Array>) => joinBytes(Array.from(chunks, (c) => c.slice()))
  const warnings: string[] = []
  const lead = collect(encodeSamples(1, warnings))
  const samplesLength = collect(encodeSamples(2)).length - lead.length
  const header = lead.subarray(0, lead.length - samplesLength)
  disk.save(shared, { ...encoding, lead })

  const size = Math.min(ENCODE_SIZE, survey.sizes.block)
  const batches = groupByCount(
    pieces.flatMap((piece) => splitPiece(piece, size)),
    size,
  )
  const tasks = batches.map((pieces) => ({ shared, pieces, to: stages.scratch.newFile() }))
  await stages.all('encodePieces', tasks)
  const paths = tasks.map(({ to }) => to)
  return { warnings, chunks: (progress) => joinFiles(stages, header, paths, progress) }
}

async function sampleInputs(stages: Stages, { sizes }: Survey, { contributors }: PlannedOutput) {
  const fields = contributors.flatMap(({ header }) => (header ? extraFields(header) : []))
  const noData = [...new Set(fields.flatMap((field) => noDataOf(field) ?? []))]
  const lasPieces = contributors.flatMap(({ header, pieces }) => (header ? pieces : []))
  const tasks = groupByCount(lasPieces as LasPiece[], sizes.block).map((pieces) => ({
    pieces,
    noData,
  }))
  const found = (await stages.all('samplePieces', tasks)).flat()
  return contributors.map(({ pieces, ...input }) => ({
    ...input,
    samples: input.header && mergeSamples(input.header, found.splice(0, pieces.length), noData),
  }))
}

async function* joinFiles(
  stages: Stages,
  header: Uint8Array,
  paths: string[],
  progress: (fraction: number) => void,
): AsyncGenerator<Uint8Array> {
  yield header
  for (const [i, path] of paths.entries()) {
    yield* createReadStream(path, { highWaterMark: COPY_SIZE })
    await stages.scratch.remove(path)
    progress((i + 1) / paths.length)
  }
}
