/**
 * npm run bench                 every suite
 * npm run bench -- keys bulk    some suites
 * npm run bench -- bulk:soup    the jobs of a suite that have "soup" in their name
 * npm run bench -- --write      every suite, and rewrite the figures in docs/performance.md
 */

import { parseArgs } from 'node:util'
import { race } from './measure.js'
import { raceRows, tableLine, writeDocs } from './report.js'
import { warmUp } from './warm-up.js'

const SUITES = [
  'bulk',
  'meshes',
  'points',
  'grids',
  'keys',
  'spatial',
  'shapes',
  'neighbours',
  'memory',
]

const { values, positionals } = parseArgs({
  options: { write: { type: 'boolean' } },
  allowPositionals: true,
})
const chosen = (positionals.length > 0 ? positionals : SUITES).map((word) => word.split(':'))
if (chosen.some(([name]) => !SUITES.includes(name)) || (values.write && positionals.length > 0)) {
  console.error(`Give --write alone, or some of: ${SUITES.join(', ')}`)
  process.exit(2)
}

const headlines = []

function* raceTable(jobs) {
  yield ['job', 'pointset, ns', 'peer', 'peer, ns', 'pointset is']
  for (const job of jobs) {
    const results = race(job)
    if (job.headline) headlines.push({ name: job.name, results })
    yield* raceRows(job, results)
  }
}

warmUp()
const sections = []
for (const [name, filter = ''] of chosen) {
  const { title, jobs, table } = await import(`./suites/${name}.js`)
  const lines = []
  console.log(`\n### ${title}\n`)
  for (const row of table?.() ?? raceTable(jobs.filter((job) => job.name.includes(filter)))) {
    lines.push(tableLine(row, lines.length === 0))
    console.log(lines.at(-1))
  }
  sections.push(`### ${title}\n\n${lines.join('\n')}`)
}
if (values.write) writeDocs(sections, headlines)
