/**
 * npm run bench                               every suite, against what people use instead
 * npm run bench -- programs keys              some suites, or some tables of published.js
 * npm run bench -- bulk:soup                  the jobs of a suite that have "soup" in their name
 * npm run bench -- --against 0e1f0b7          against that commit
 * npm run bench -- --processes 5              the median and the spread over five processes
 * npm run bench -- --engines node26,firefox   on those engines, and not on the Node that runs this
 * npm run bench -- --write                    measures and rewrites every published table
 * npm run bench -- --write memory             only that table; with --engines, only those columns
 *
 * Node 26 is installed from npm, unless NODE_26 names its binary. CHROMIUM and FIREFOX name theirs.
 */

import { readdirSync } from 'node:fs'
import { basename } from 'node:path'
import { parseArgs } from 'node:util'
import { benchmarkOf } from './commit.js'
import { ENGINES } from './engines.js'
import { PROGRAMS, raceProgram } from './programs.js'
import { publish } from './publish.js'
import { TABLES } from './published.js'
import { Report } from './report.js'

const SUITES = [
  ...Object.keys(PROGRAMS),
  ...readdirSync(new URL('suites', import.meta.url)).map((file) => basename(file, '.js')),
]

function refuse(message) {
  console.error(message)
  process.exit(2)
}

function checkAmong(known, names, what) {
  if (names.some((name) => !known.includes(name))) refuse(`${what}: ${known.join(', ')}`)
}

const { values, positionals } = parseArgs({
  options: {
    against: { type: 'string' },
    engines: { type: 'string' },
    processes: { type: 'string' },
    write: { type: 'boolean' },
  },
  allowPositionals: true,
})
const { against, write } = values
const words = positionals.length > 0 ? positionals : write ? Object.keys(TABLES) : SUITES
const parts = words.map((word) => word.split(':'))
const engineIds = (values.engines ?? (write ? 'node26,chromium,firefox' : 'node')).split(',')
const processesFor = (name) => Number(values.processes ?? TABLES[name]?.processes ?? 1)

if (write) checkAmong(Object.keys(TABLES), words, '--write takes these tables')
const names = [...new Set([...SUITES, ...Object.keys(TABLES)])]
checkAmong(
  names,
  parts.map(([name]) => name),
  'The suites and tables are',
)
checkAmong(Object.keys(ENGINES), engineIds, 'The engines are')
if (!/^[1-9]\d*$/.test(values.processes ?? '1')) refuse('--processes takes a whole number from 1')
if (write && against) refuse('--write takes no --against')

const rival = against && { name: against, folder: benchmarkOf(against) }

/** Measures a suite or a published table once more, and returns the entries for the report. */
async function measure(engine, [name, filter = ''], round) {
  if (name in PROGRAMS) {
    const { title, jobs } = PROGRAMS[name]
    const entries = []
    for (const job of jobs.filter((job) => job.name.includes(filter))) {
      const results = await raceProgram(engine, job, { round, rival })
      entries.push({ title, job: job.name, unit: 'ms', results })
    }
    return entries
  }
  const rows = TABLES[name]?.rows?.filter(({ job }) => job.includes(filter))
  // A suite's own table holds no race between contenders, so one process is enough for it.
  return engine.perform({
    choices: rows ?? [{ suite: name, filter }],
    rival,
    withTables: round === 0,
  })
}

const reports = []
for (const id of engineIds) {
  const chosen = parts.filter(
    ([name]) => !write || id.startsWith('node') || TABLES[name].everyEngine,
  )
  if (chosen.length === 0) continue
  const engine = await ENGINES[id](rival ? ['.', rival.folder] : ['.'])
  const report = new Report(engine.name)
  for (const part of chosen) {
    try {
      const entries = []
      const processes = processesFor(part[0])
      for (let round = 0; round < processes; round++) {
        console.error(
          `${Math.round(process.uptime())} s: ${part[0]} on ${engine.name}, ${round + 1}/${processes}`,
        )
        entries.push(...(await measure(engine, part, round)))
      }
      for (const entry of entries) report.add(entry)
    } catch (error) {
      // The other parts are still measured and written. This one keeps the figures that it had.
      console.error(`${part[0]} failed on ${engine.name}: ${error.message}`)
      process.exitCode = 1
    }
  }
  console.log(`\n${report}`)
  reports.push(report)
}
if (write)
  publish(
    words.map((name) => TABLES[name]),
    reports,
  )
