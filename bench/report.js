import { markdownTable } from './markdown.js'
import { median } from './measure.js'

export function figure(value) {
  if (value >= 10) return Math.round(value).toLocaleString('en')
  return value.toFixed(value < 2 ? 2 : 1)
}

/** A loss is in bold. */
export const ratioCell = (ratio) => (ratio >= 1 ? `${figure(ratio)}x` : `**${figure(ratio)}x**`)

/** Each contender's median time over the processes, and the ratio that each process found. */
function summarize({ job, runs }) {
  const [ours, ...peers] = runs[0].map((contender, i) => ({
    ...contender,
    time: median(runs.map((run) => run[i].time)),
    ratios: runs.map((run) => run[i].time / run[0].time),
  }))
  return { job, ours, peers: peers.map((peer) => ({ ...peer, ratio: median(peer.ratios) })) }
}

function raceRows({ job, ours, peers }) {
  return peers.map(({ name, time, kept, ratio, ratios }, i) => [
    i ? '' : job,
    i ? '' : figure(ours.time),
    kept ? `${name} (keeps ${figure(kept)}, against ${figure(ours.kept)})` : name,
    figure(time),
    ratioCell(ratio),
    ratios.length > 1 ? `${figure(Math.min(...ratios))} to ${figure(Math.max(...ratios))}` : '',
  ])
}

/** Collects the results of all of one engine's processes, by suite and by job. */
export class Report {
  #suites = new Map()

  constructor(engine) {
    this.engine = engine
  }

  /** Takes either the `rows` of a table, or the `results` of one process's race. */
  add({ title, rows, job, unit, results }) {
    if (!this.#suites.has(title)) this.#suites.set(title, { unit, races: new Map(), tables: [] })
    const { races, tables } = this.#suites.get(title)
    if (rows) return void tables.push(rows)
    const key = [job, ...results.map(({ name }) => name)].join()
    races.set(key, { job, runs: [...(races.get(key)?.runs ?? []), results] })
  }

  /** Returns our time and the ratio in one race, if it was run. */
  find(job, peer) {
    const races = [...this.#suites.values()].flatMap(({ races }) => [...races.values()])
    for (const { ours, peers } of races.filter((race) => race.job === job).map(summarize)) {
      const theirs = peers.find(({ name }) => name === peer)
      if (theirs) return { time: ours.time, ratio: theirs.ratio }
    }
  }

  table(title) {
    return this.#suites.get(title)?.tables[0]
  }

  toString() {
    const sections = [...this.#suites].flatMap(([title, { unit, races, tables }]) => {
      const header = [
        'job',
        `pointset, ${unit}`,
        'peer',
        `peer, ${unit}`,
        'peer ÷ pointset',
        'spread',
      ]
      const rows = [...races.values()].map(summarize).flatMap(raceRows)
      const all = rows.length > 0 ? [[header, ...rows], ...tables] : tables
      return [`### ${title}, on ${this.engine}`, ...all.map(markdownTable)]
    })
    return sections.join('\n\n')
  }
}
