/**
 * What a new process or page does, on any engine. Tasks and results are JSON. A `folder` is this
 * one, or its copy inside another commit, as a path from here.
 */

import { race } from './measure.js'

const load = (folder, file) => import(new URL(`${folder}/${file}`, import.meta.url).href)

export const perform = (task) => (task.program ? runProgram(task) : runSuites(task))

/** Returns the program's answer, and the milliseconds that its import and its run took. */
async function runProgram({ folder, program, version, size }) {
  const input = (await load(folder, `${program}/input.js`)).input(size)
  globalThis.gc?.()
  const start = performance.now()
  const { run } = await load(folder, `${program}/${version}.js`)
  const imported = performance.now()
  const answer = run(input)
  return { answer, importing: imported - start, running: performance.now() - imported }
}

/**
 * Returns an entry of the report for each race and table. A choice names a suite, and then either
 * one `job` and one `peer`, or a `filter` that the names of jobs must contain.
 */
async function runSuites({ choices, rival, withTables }) {
  for (const folder of rival ? ['.', rival.folder] : ['.'])
    (await load(folder, 'warm-up.js')).warmUp()

  const entries = []
  for (const { suite, job: name, peer, filter = '' } of choices) {
    const { title, jobs = [], table } = await load('.', `suites/${suite}.js`)
    const theirs =
      rival && (await ifSupported(rival, () => load(rival.folder, `suites/${suite}.js`)))
    if (rival && !theirs) continue

    for (const [i, given] of jobs.entries()) {
      if (name ? given.name !== name : !given.name.includes(filter)) continue
      const job = rival
        ? await ifSupported(rival, () => againstRival(given, theirs.jobs[i], rival))
        : againstPeer(given, peer)
      if (job) entries.push({ title, job: job.name, unit: 'ns', results: raceAndCount(job) })
    }

    if (!table || !withTables || name || (filter && jobs.length > 0)) continue
    entries.push({ title, rows: [...table(filter)] })
    if (rival)
      entries.push({ title: `${title}, in ${rival.name}`, rows: [...theirs.table(filter)] })
  }
  return entries
}

/** Where a peer may keep another number of points than we do, the report shows both numbers. */
function raceAndCount(job) {
  console.error(job.name)
  return race(job).map(({ name, time, answer }) => ({ name, time, kept: job.inexact && answer }))
}

/** An older build cannot load a suite, or run a job, that uses something added since. */
async function ifSupported(rival, attempt) {
  try {
    return await attempt()
  } catch (error) {
    console.error(`Skipped for ${rival.name}: ${error.message}`)
  }
}

/** The job with our contender alone, against that of the other build. */
function againstRival(job, theirJob, rival) {
  const [theirs, ours] = [theirJob, job].map(({ prepare }) => {
    const [run] = Object.values(prepare())
    return run.setUp?.() ?? run
  })
  // A trial run shows whether they support the job. We get one too, to be as warm as they are.
  theirs()
  ours()
  const prepare = () => ({ pointset: ours, [rival.name]: theirs })
  return { ...job, rounds: 7, inexact: undefined, prepare }
}

/** The job with only the given peer, or with all of them if none is given. */
function againstPeer(job, peer) {
  if (!peer) return job
  const isWanted = ([name], i) => i === 0 || name === peer
  const prepare = () => Object.fromEntries(Object.entries(job.prepare()).filter(isWanted))
  return { ...job, prepare }
}
