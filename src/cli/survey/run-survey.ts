/** Runs a job as tasks, with its points on disk. */

import { joinBoxes } from '../../io/operations/box.js'
import { ProbeSearch } from '../../io/operations/match/near-misses.js'
import type { NearMissPlan } from '../../io/operations/plan/comparison.js'
import type { Job, JobCounts, WritingHost } from '../job/job.js'
import { planJob } from '../job/plan.js'
import { decide, stagesToDecide } from './decide/decide.js'
import { layoutOf } from './decide/passes.js'
import { type Resources, sizesFor } from './memory-budget.js'
import { blocksOf, groupByCount, keptIn, type MaskedPiece, pointsIn } from './read/blocks.js'
import type { OpenedInput } from './read/open-inputs.js'
import { type UnpackedInput, unpackLas, unpackOthers } from './read/unpack.js'
import { allInOrder, type Stages } from './runners/stages.js'
import { Disk } from './scratch/disk.js'
import type { Survey } from './survey.js'
import { writeOutputs } from './write/outputs.js'

/** Returns undefined, before any warning or output, if an input turns out to be a mesh. */
export async function runSurvey(
  stages: Stages,
  job: Job,
  host: WritingHost,
  opened: OpenedInput[],
  resources: Resources,
): Promise<JobCounts | undefined> {
  const needsUnpacking = [
    opened.some(({ las }) => !las),
    opened.some(({ las }) => las?.header.isCompressed),
  ]
  stages.beginStep('reading', needsUnpacking.filter(Boolean).length)
  const others = await unpackOthers(stages, job, opened, resources.filesAtOnce)
  if (!others) return undefined
  const lasFiles = await unpackLas(stages, job, opened)
  const files = lasFiles.map((file, number) => file ?? (others.get(number) as UnpackedInput))
  for (const { name, warnings } of files) {
    for (const message of warnings) host.warn(name, message)
  }

  const remaining = [...files]
  const operands = job.operands.map(({ length }) => remaining.splice(0, length))
  const profiles = operands.map((operand) => operand.map(({ profile }) => profile))
  const { nearMisses, ...comparison } = planJob(job, profiles, host)
  const sizes = sizesFor(pointsIn(profiles.flat()), comparison, resources)
  const survey: Survey = { job, host, resources, files, comparison, sizes }

  const deciding = stagesToDecide(job.command, operands.length, comparison)
  stages.beginStep('matching points', deciding + (nearMisses ? 2 : 0))
  if (nearMisses) await warnOfNearMisses(stages, survey, nearMisses)

  const isOneSided = job.command === 'intersect' || job.command === 'subtract'
  const pieces = operands.map((operand) => operand.flatMap((file) => file.pieces))
  const blocks = blocksOf(isOneSided ? pieces.toReversed() : pieces, sizes.block)
  const masked = await decide(stages, layoutOf(blocks, sizes), job.command, blocks, comparison)
  const survivors = files.map((): MaskedPiece[] => [])
  for (const block of masked) for (const piece of block.pieces) survivors[piece.file].push(piece)

  // Points from LAS are sampled before they are encoded in another format.
  const sampled = job.outputs.filter(({ format = 'las' }) => format !== 'las' && files[0].header)
  stages.beginStep('preparing the results', job.outputs.length + sampled.length)
  const info = job.command === 'info' ? await inspect(stages, survey, survivors.flat()) : undefined
  await writeOutputs(stages, survey, survivors)
  const nonFinite = files.reduce((sum, file) => sum + file.nonFinite, 0)
  return {
    files: files.map(({ profile }, file) => ({
      read: profile.count,
      kept: keptIn(survivors[file]),
    })),
    nonFinite: job.command === 'dedupe' || job.command === 'info' ? nonFinite : undefined,
    info,
  }
}

async function warnOfNearMisses(stages: Stages, survey: Survey, plan: NearMissPlan) {
  const { job, host, files, comparison, sizes } = survey
  const [blocks] = blocksOf([files.flatMap(({ pieces }) => pieces)], sizes.block)
  const tasks = blocks.map(({ pieces }) => ({ pieces, comparison, plan }))
  const found = (await stages.all('takeProbes', tasks)).flat()
  const probes = stages.scratch.newFile()
  new Disk().save(probes, found)
  const search = new ProbeSearch(plan, found)
  const searchIn = stages.announce('searchProbes', tasks.length)
  await allInOrder(tasks.map(async (task) => search.merge(await searchIn({ ...task, probes }))))
  const warning = search.warning()
  if (warning) host.warn(job.subject, warning)
}

async function inspect(stages: Stages, { files, sizes }: Survey, pieces: MaskedPiece[]) {
  const boxes = await stages.all('boundPieces', groupByCount(pieces, sizes.block))
  return { files: files.map(({ description }) => description), bounds: joinBoxes(boxes) }
}
