import { readFileSync, writeFileSync } from 'node:fs'
import { cpus, totalmem } from 'node:os'
import { chart } from './chart.js'
import { median } from './measure.js'

const RACE_HEADER = ['job', 'pointset, ns', 'peer', 'peer, ns', 'peer ÷ pointset', 'spread']

function figure(value) {
  if (value >= 10) return Math.round(value).toLocaleString('en')
  return value.toFixed(value < 2 ? 2 : 1)
}

function markdownTable([header, ...rows]) {
  const line = (cells) => `| ${cells.join(' | ')} |`
  return [line(header), `|${'---|'.repeat(header.length)}`, ...rows.map(line)].join('\n')
}

/** Each peer's median time over the processes, and the ratio that each process found. */
function summarize({ job, runs }) {
  const [ours, ...peers] = runs[0].map((contender, i) => ({
    ...contender,
    time: median(runs.map((run) => run[i].time)),
    ratios: runs.map((run) => run[i].time / run[0].time),
  }))
  return { ...job, ours, peers: peers.map((peer) => ({ ...peer, ratio: median(peer.ratios) })) }
}

function raceRows({ name, inexact, ours, peers }) {
  return peers.map((peer, i) => {
    const { ratio, ratios } = peer
    const counts = ` (keeps ${figure(peer.answer ?? 0)}, against ${figure(ours.answer ?? 0)})`
    return [
      i ? '' : name,
      i ? '' : figure(ours.time),
      peer.name + (inexact.includes(peer.name) ? counts : ''),
      figure(peer.time),
      ratio >= 1 ? `${figure(ratio)}x` : `**${figure(ratio)}x**`,
      ratios.length > 1 ? `${figure(Math.min(...ratios))} to ${figure(Math.max(...ratios))}` : '',
    ]
  })
}

/** Collects the results of all processes, by suite and by job. */
export class Report {
  #suites = new Map()

  add({ title, job, results, rows }) {
    if (!this.#suites.has(title)) this.#suites.set(title, { races: new Map(), tables: [] })
    const { races, tables } = this.#suites.get(title)
    if (rows) tables.push(rows)
    else races.set(job.name, { job, runs: [...(races.get(job.name)?.runs ?? []), results] })
  }

  sections() {
    return [...this.#suites].map(([title, { races, tables }]) => {
      const rows = [...races.values()].map(summarize).flatMap(raceRows)
      const all = rows.length > 0 ? [[RACE_HEADER, ...rows], ...tables] : tables
      return [`### ${title}`, ...all.map(markdownTable)].join('\n\n')
    })
  }

  /** Replaces the sections that were measured, and keeps the others. The chart shows this run. */
  writeDocs() {
    const page = new URL('../docs/reference/performance.md', import.meta.url)
    const figures = /(?<=<!-- figures -->\n).*(?=\n<!-- end of figures -->)/s
    const text = readFileSync(page, 'utf8')
    const [, ...before] = text.match(figures)[0].split(/\n\n(?=### )/)
    const byHeading = new Map([...before, ...this.sections()].map((s) => [s.split('\n')[0], s]))
    const memory = Math.round(totalmem() / 2 ** 30)
    const machine = `${cpus()[0].model}, ${cpus().length} cores, ${memory} GiB`
    const body = [
      `Measured with Node ${process.versions.node} on ${machine}.`,
      ...byHeading.values(),
    ]
    writeFileSync(
      page,
      text.replace(figures, () => body.join('\n\n')),
    )

    const races = [...this.#suites.values()].flatMap((suite) => [...suite.races.values()])
    const headlines = races.map(summarize).filter(({ headline }) => headline)
    if (headlines.length > 0) writeFileSync(new URL('performance.svg', page), chart(headlines))
  }
}
