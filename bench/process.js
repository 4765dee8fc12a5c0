/** One process of the benchmark. It runs the suites that it is given, and sends each result to `run.js`. */

import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { race } from './measure.js'

const { chosen, rival, withTables } = JSON.parse(process.argv[2])
const here = fileURLToPath(new URL('.', import.meta.url))
const load = (folder, file) => import(pathToFileURL(join(folder, file)))

/** An older build cannot load a suite, or run a job, that uses something added since. */
async function ifSupported(attempt) {
  try {
    return await attempt()
  } catch (error) {
    console.error(`Skipped for ${rival.name}: ${error.message}`)
  }
}

/** The job with our contender alone, against that of the other build. */
async function againstRival(job, theirJob) {
  const [theirs] = Object.values(theirJob.prepare())
  const [ours] = Object.values(job.prepare())
  // A trial run shows whether they support the job. We get one too, to be as warm as they are.
  theirs()
  ours()
  return { ...job, rounds: 7, prepare: () => ({ pointset: ours, [rival.name]: theirs }) }
}

for (const folder of rival ? [here, rival.folder] : [here])
  (await load(folder, 'warm-up.js')).warmUp()

for (const [suite, filter = ''] of chosen) {
  const { title, jobs = [], table } = await load(here, `suites/${suite}.js`)
  const theirs = rival && (await ifSupported(() => load(rival.folder, `suites/${suite}.js`)))
  if (rival && !theirs) continue

  for (const [i, given] of jobs.entries()) {
    if (!given.name.includes(filter)) continue
    const job = rival ? await ifSupported(() => againstRival(given, theirs.jobs[i])) : given
    if (!job) continue
    const { name, headline, inexact = [] } = job
    const results = race(job).map((result) => ({
      ...result,
      answer: inexact.length > 0 ? result.answer : undefined,
    }))
    await send({ title, job: { name, headline, inexact }, results })
  }

  if (!table || !withTables || (filter && jobs.length > 0)) continue
  await send({ title, rows: [...table(filter)] })
  if (rival) await send({ title: `${title}, in ${rival.name}`, rows: [...theirs.table(filter)] })
}

function send(message) {
  return new Promise((sent) => process.send(message, sent))
}
