/** Holds the clouds and does all the work on them, so that the page stays responsive. */

import * as io from 'pointset/io'
import { countNonFinite, frameOf } from './frame.js'
import { layersOf } from './layers.js'

const OPERATIONS = {
  dedupe: io.dedupeCloud,
  intersect: io.intersectClouds,
  subtract: io.subtractClouds,
  union: io.unionClouds,
}

/** Remembers the last result of a step, and what it warned of, until its key changes. */
function remembered(compute) {
  let last
  return async (key, input, warn) => {
    if (last?.key !== key) {
      last = undefined // Frees its memory first.
      const warnings = []
      last = { key, warnings, value: await compute(input, (text) => warnings.push(text)) }
    }
    for (const text of last.warnings) warn(text)
    return last.value
  }
}

async function read({ file, reading }, onWarning) {
  const isZipped = /\.gz$/i.test(file.name)
  const content = isZipped
    ? new Response(file.stream().pipeThrough(new DecompressionStream('gzip')))
    : file
  const name = isZipped ? file.name.slice(0, -3) : file.name
  return io.readCloud(await content.arrayBuffer(), { ...reading, name, onWarning })
}

const readers = [remembered(read), remembered(read)]
const operate = remembered(({ operation, clouds, matching }, onWarning) => {
  const start = performance.now()
  const kept = OPERATIONS[operation](...clouds, { ...matching, onWarning })
  return { kept, time: performance.now() - start }
})

/** Reads the files and runs the operation. `reply` hears of each file, and `report` of each message. */
async function compute(job, reply, report) {
  const clouds = []
  for (const [slot, { id, file }] of job.inputs.entries()) {
    const key = JSON.stringify([id, job.reading])
    const warn = report.about(file.name)
    clouds.push(await readers[slot](key, { file, reading: job.reading }, warn))
    reply.files.push({ format: clouds[slot].format })
  }
  return { clouds, ...(await operate(job.key, { ...job, clouds }, report.about())) }
}

/** Each task fills in the reply, and returns the buffers to hand over with it. */
const tasks = {
  async show(job, reply, report) {
    const { clouds, kept, time } = await compute(job, reply, report)
    const frame = frameOf(clouds)
    const layers = layersOf(job.operation, clouds, kept, frame)
    const considered =
      job.operation === 'union' ? clouds[0].count + clouds[1].count : clouds[0].count
    reply.result = { kept: kept.count, removed: considered - kept.count, time, frame, layers }
    for (const [slot, cloud] of clouds.entries())
      reply.files[slot].nonFinite = countNonFinite(cloud)
    return layers.flatMap(({ arrays }) => Object.values(arrays).map(({ buffer }) => buffer))
  },

  async write(job, reply, report) {
    const { kept } = await compute(job, reply, report)
    // The page shows the warnings of the earlier steps already.
    reply.messages.length = 0
    const bytes = io.writeCloud(kept, { ...job.writing, onWarning: report.about(job.output) })
    reply.blob = new Blob([bytes])
    return []
  },
}

async function answer({ task, job }) {
  const reply = { files: [], messages: [] }
  let current
  const report = {
    /** Names what the next step works on, for its errors, and gives the listener for its warnings. */
    about(subject) {
      current = subject
      return (text) => reply.messages.push({ kind: 'warning', subject, text })
    },
  }
  try {
    postMessage(reply, await tasks[task](job, reply, report))
  } catch (error) {
    const failure = { kind: 'error', subject: current, text: error.message }
    postMessage({ files: reply.files, messages: [failure, ...reply.messages] })
  }
}

let queue = Promise.resolve()
self.onmessage = ({ data }) => {
  queue = queue.then(() => answer(data))
}
