import type { Draft, WriteJob } from '../../draft.js'
import { fileFinder, firstRowsOf, rowsByFile } from '../../row-lists.js'
import { identity } from '../bytes/lists.js'
import type { Output, Steps } from '../bytes/output.js'
import { viewOf } from '../bytes/text.js'
import { countMergedOnGrids, reportMerges } from './choose-grids.js'
import { convertRecords } from './convert.js'
import { encodePoints } from './encode.js'
import { joinHeaders } from './join.js'
import { type LasInput, type Plan, planLas } from './plan.js'
import type { LasSource } from './read.js'
import { summarize } from './summary.js'
import type { FileBytes } from './vlr.js'

type Input = Pick<LasSource, 'header' | 'records'>

/** Records are converted about this many bytes at a time. */
const RUN_BYTES = 1 << 19
const NONE = new Uint8Array()

export function* writeLas(draft: Draft, job: WriteJob): Steps {
  const files = draft.sources.filter((source): source is LasSource => source.kind === 'las')
  for (const file of files) job.kept.add(file)
  if (draft.rows && draft.verbatim && files.length === draft.sources.length) {
    const plan = planLas(summarizeRows(files, draft.rows), job)
    const { rounding, header } = plan
    if (rounding)
      reportMerges(rounding, countMergedOnGrids(draft.positions(), header.grids), job.warn)
    yield* writePlan(plan, files, draft.rows, files[plan.baseInput].file, job)
    return
  }

  const headers = files.map(({ header }) => header)
  const joined = files.length > 0 ? joinHeaders(headers, job.warn) : undefined
  for (const what of joined?.lost ?? []) job.lose(what)
  const inputs = [encodePoints(draft, headers, joined?.header, job)]
  const rows = identity(draft.count)
  const plan = planLas(summarizeRows(inputs, rows), { warn: job.warn })
  yield* writePlan(plan, inputs, rows, joined && files[joined.baseInput].file, job)
}

const recordsIn = (inputs: Input[]) => inputs.map(({ records }) => records)

function summarizeRows(inputs: Input[], rows: Uint32Array): LasInput[] {
  return rowsByFile(recordsIn(inputs), rows).map((own, input) => {
    const { header, records } = inputs[input]
    return { header, summary: summarize(header, records, own) }
  })
}

function* writePlan(
  plan: Plan,
  inputs: Input[],
  rows: Uint32Array,
  baseFile: FileBytes | undefined,
  { out }: WriteJob,
): Steps {
  const { pointSize } = plan.header
  const lists = recordsIn(inputs)
  const runLength = Math.ceil(RUN_BYTES / pointSize)
  const widest = lists.reduce((most, { size }) => Math.max(most, size), 0)
  const room = new Uint8Array(Math.min(runLength, rows.length) * widest)
  const fileOf = fileFinder(firstRowsOf(lists))
  out.write(plan.head)
  for (let start = 0; start < rows.length; start += runLength) {
    const run = rows.subarray(start, start + runLength)
    let taken = 0
    const parts = rowsByFile(lists, run).map((own, input) => {
      if (own.length === 0) return NONE
      const share = room.subarray(taken * widest, (taken + own.length) * widest)
      taken += own.length
      return convertRecords(plan, input, inputs[input].header, lists[input], own, share)
    })
    const whole = parts.find((part) => part.length === run.length * pointSize)
    if (whole) out.write(whole)
    else interleave(out, parts, run.map(fileOf), pointSize)
    yield (start + run.length) / rows.length
  }
  for (const part of plan.tail) {
    if (!('start' in part)) out.write(part)
    else if (baseFile) out.write(baseFile.read(part.start, part.end))
  }
}

/** Merges the records of several inputs. `order` says which input each output record comes from. */
function interleave(out: Output, parts: Uint8Array[], order: Uint32Array, size: number): void {
  const views = parts.map(viewOf)
  const taken = parts.map(() => 0)
  for (const part of order) {
    out.copy(views[part], taken[part], taken[part] + size)
    taken[part] += size
  }
}
