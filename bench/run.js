/**
 * npm run bench                        every suite, against what people use instead
 * npm run bench -- keys bulk           some suites
 * npm run bench -- bulk:soup           the jobs of a suite that have "soup" in their name
 * npm run bench -- --against 0e1f0b7   against that commit, in the same process
 * npm run bench -- --processes 5       the median and the spread over five processes
 * npm run bench -- --write             also rewrite those suites' figures in docs/reference/performance.md
 */

import { fork } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { basename } from 'node:path'
import { parseArgs } from 'node:util'
import { benchmarkOf } from './commit.js'
import { Report } from './report.js'

const SUITES = readdirSync(new URL('suites', import.meta.url)).map((file) => basename(file, '.js'))

function refuse(message) {
  console.error(message)
  process.exit(2)
}

const { values, positionals } = parseArgs({
  options: {
    against: { type: 'string' },
    processes: { type: 'string', default: '1' },
    write: { type: 'boolean' },
  },
  allowPositionals: true,
})
const chosen = (positionals.length > 0 ? positionals : SUITES).map((word) => word.split(':'))
const processes = Number(values.processes)
if (chosen.some(([name]) => !SUITES.includes(name))) refuse(`The suites are: ${SUITES.join(', ')}`)
if (!Number.isInteger(processes) || processes < 1) refuse('--processes takes a whole number from 1')
if (values.write && (values.against || chosen.some(([, filter]) => filter))) {
  refuse('--write takes whole suites, and no --against')
}

const rival = values.against && { name: values.against, folder: benchmarkOf(values.against) }
const report = new Report()
for (let i = 0; i < processes; i++) {
  // A suite's table holds no race between contenders, so one process is enough for it.
  const orders = JSON.stringify({ chosen, rival, withTables: i === 0 })
  const child = fork(new URL('process.js', import.meta.url), [orders], {
    execArgv: [...process.execArgv, '--expose-gc'],
  })
  child.on('message', (message) => {
    report.add(message)
    console.error(`${i + 1}/${processes} ${message.job?.name ?? message.title}`)
  })
  const [status] = await once(child, 'close')
  if (status !== 0) process.exitCode = 1
}
console.log(`\n${report.sections().join('\n\n')}`)
if (values.write && !process.exitCode) report.writeDocs()
