/** Holds the clouds and does all the work on them, so that the page stays responsive. */

import * as io from 'pointset/io'
import { countNonFinite, frameOf } from './frame.js'
import { layersOf } from './layers.js'
import type { Job, Message, Reply, Request } from './protocol.js'

type Warn = (text: string) => void

/** A reply in the making. It keeps what the earlier steps found, even if a later step throws. */
class Report {
  readonly reply: Reply = { files: [], messages: [] }
  #subject: string | undefined

  /** Starts a step, which is about the named file if any. Returns the listener for its warnings. */
  step(subject?: string): Warn {
    this.#subject = subject
    return (text) => this.reply.messages.push({ kind: 'warning', subject, text })
  }

  /** Returns the reply for an error in the current step. */
  failure(error: unknown): Reply {
    const text = error instanceof Error ? error.message : String(error)
    const message: Message = { kind: 'error', subject: this.#subject, text }
    return { files: this.reply.files, messages: [message, ...this.reply.messages] }
  }
}

/** Caches the last result of a step. A cache hit repeats the warnings that the step gave. */
class LastResult<T> {
  #last: { key: string; value: T; warnings: string[] } | undefined

  async get(key: string, warn: Warn, compute: (warn: Warn) => T | Promise<T>): Promise<T> {
    if (this.#last?.key !== key) {
      this.#last = undefined // Frees the old result's memory before the new one needs it.
      const warnings: string[] = []
      this.#last = { key, warnings, value: await compute((text) => warnings.push(text)) }
    }
    for (const text of this.#last.warnings) warn(text)
    return this.#last.value
  }
}

interface Outcome {
  kept: io.KeptCloud
  time: number
}

const lastReads = [0, 1].map(() => new LastResult<{ cloud: io.Cloud; nonFinite: number }>())
const lastOutcome = new LastResult<Outcome>()

async function read(file: File, options: io.ReadOptions) {
  const isZipped = /\.gz$/i.test(file.name)
  const content = isZipped
    ? new Response(file.stream().pipeThrough(new DecompressionStream('gzip')))
    : file
  const name = isZipped ? file.name.slice(0, -3) : file.name
  const cloud = await io.readCloud(await content.arrayBuffer(), { ...options, name })
  return { cloud, nonFinite: countNonFinite(cloud) }
}

function operate({ operation, matching }: Job, [a, b]: io.Cloud[], onWarning: Warn): Outcome {
  const options = { ...matching, onWarning }
  const operations = {
    dedupe: () => io.dedupeCloud(a, options),
    intersect: () => io.intersectClouds(a, b, options),
    subtract: () => io.subtractClouds(a, b, options),
    union: () => io.unionClouds(a, b, options),
  }
  const start = performance.now()
  const kept = operations[operation]()
  return { kept, time: performance.now() - start }
}

/** Reads the job's files and runs its operation, unless their results are cached. */
async function run(job: Job, report: Report): Promise<Outcome & { clouds: io.Cloud[] }> {
  const clouds: io.Cloud[] = []
  for (const [slot, { id, file }] of job.inputs.entries()) {
    const { cloud, nonFinite } = await lastReads[slot].get(
      JSON.stringify([id, job.reading]),
      report.step(file.name),
      (onWarning) => read(file, { ...job.reading, onWarning }),
    )
    clouds.push(cloud)
    report.reply.files.push({ format: cloud.format, nonFinite })
  }
  const outcome = await lastOutcome.get(job.key, report.step(), (warn) =>
    operate(job, clouds, warn),
  )
  return { clouds, ...outcome }
}

async function show(job: Job, report: Report): Promise<void> {
  const { clouds, kept, time } = await run(job, report)
  const frame = frameOf(clouds)
  const layers = layersOf(job.operation, clouds, kept, frame)
  const candidates = clouds[0].count + (job.operation === 'union' ? clouds[1].count : 0)
  const result = { kept: kept.count, removed: candidates - kept.count, time, frame, layers }
  const transfer = layers.flatMap(({ arrays }) => Object.values(arrays).map(({ buffer }) => buffer))
  postMessage({ ...report.reply, result }, { transfer })
}

async function write(job: Job, output: string, report: Report): Promise<void> {
  const { kept } = await run(job, report)
  // The page already shows the warnings of the earlier steps.
  report.reply.messages.length = 0
  const bytes = io.writeCloud(kept, { ...job.writing, onWarning: report.step(output) })
  postMessage({ ...report.reply, blob: new Blob([bytes]) })
}

async function answer(request: Request): Promise<void> {
  const report = new Report()
  try {
    if (request.task === 'show') await show(request.job, report)
    else await write(request.job, request.output, report)
  } catch (error) {
    postMessage(report.failure(error))
  }
}

// Requests run one at a time, since the page matches replies to requests by their order.
let queue = Promise.resolve()
self.onmessage = ({ data }) => {
  queue = queue.then(() => answer(data))
}
