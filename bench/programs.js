/**
 * Races in which every run is a new process. A program's folder has `input.js`, `pointset.js`, and
 * a file named after the peer that does the same job.
 */

import assert from 'node:assert/strict'

const fromImport = ({ importing, running }) => importing + running
const afterImport = ({ running }) => running

const whole = (folder, name) => ({
  name,
  program: `programs/${folder}`,
  peer: 'built-in',
  timeOf: fromImport,
})

const firstCall = (name, size, timeOf) => ({
  name,
  program: 'first-call',
  size,
  peer: 'meshoptimizer',
  timeOf,
})

export const PROGRAMS = {
  programs: {
    title: 'Whole programs',
    jobs: [
      whole('routing', 'routing on a road network'),
      whole('numbered-routing', 'routing by numbers'),
      whole('outline', 'the outline of a mesh'),
      whole('junctions', 'the junctions of polylines'),
      whole('puzzle', 'solving a grid puzzle'),
      whole('scans', 'changes between two scans'),
    ],
  },
  'first-call': {
    title: 'The first call',
    jobs: [
      firstCall('the first dedupe, 100 points', 100, afterImport),
      firstCall('the first dedupe, 10k points', 1e4, afterImport),
      firstCall('the import', 100, ({ importing }) => importing),
    ],
  },
}

/** Runs each version once, starting with another in each round, and gives their milliseconds. */
export async function raceProgram(engine, job, { round, rival }) {
  const { name, program, size, peer, timeOf } = job
  const contenders = [
    { name: 'pointset', folder: '.', version: 'pointset' },
    { name: peer, folder: '.', version: peer },
    ...(rival ? [{ ...rival, version: 'pointset' }] : []),
  ]
  const runs = []
  for (let turn = 0; turn < contenders.length; turn++) {
    const i = (round + turn) % contenders.length
    const { folder, version } = contenders[i]
    runs[i] = await engine.perform({ folder, program, version, size }).catch((error) => {
      // An older build cannot run a program that uses something added since.
      if (folder === '.') throw error
      console.error(`Skipped for ${rival.name}: ${error.message.split('\n')[0]}`)
    })
  }
  console.error(`${name}: ${JSON.stringify(runs[0].answer)}`)
  return contenders.flatMap((contender, i) => {
    if (!runs[i]) return []
    assert.deepEqual(runs[i].answer, runs[0].answer, `${contender.name} disagrees on ${name}`)
    return { name: contender.name, time: timeOf(runs[i]) }
  })
}
