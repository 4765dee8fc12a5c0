/**
 * Writes figures into the manual. The performance page is their only store: a run replaces the cells
 * that it measured, and the README's table and the chart are then made from the page.
 */

import { readFileSync, writeFileSync } from 'node:fs'
import { cpus, totalmem } from 'node:os'
import { chart } from './chart.js'
import { readTable, replaceTable } from './markdown.js'
import { TABLES } from './published.js'
import { figure, ratioCell } from './report.js'

export const PAGE = new URL('../docs/reference/performance.md', import.meta.url)
export const README = new URL('../README.md', import.meta.url)
const CHART = new URL('performance.svg', PAGE)

const FAMILIES = ['Node', 'Chromium', 'Firefox']

/** Returns the page with the figures of one engine's report in one of `TABLES`. */
export function withFigures(page, { heading, rows, everyEngine, withTimes }, report) {
  if (!rows) {
    const measured = report.table(heading)
    return measured ? replaceTable(page, heading, measured) : page
  }
  const [oldHeader, ...oldRows] = readTable(page, heading)
  const columns = (everyEngine ? FAMILIES : ['Node']).map((family) => {
    const at = oldHeader.findIndex((name) => name.startsWith(family))
    const races = rows.map(
      ({ job, peer }) => report.engine.startsWith(family) && report.find(job, peer),
    )
    const cells = rows.map(({ label }, i) => {
      if (!races[i]) return oldRows.find((row) => row[0] === label)?.[at] ?? ''
      return ratioCell(races[i].ratio) + (withTimes ? `, in ${figure(races[i].time)} ms` : '')
    })
    return [races.some(Boolean) ? report.engine : (oldHeader[at] ?? family), ...cells]
  })
  columns.unshift(
    ['job', ...rows.map(({ label }) => label)],
    ['against', ...rows.map(({ against }) => against)],
  )
  if (rows[0].why) columns.push(['why', ...rows.map(({ why }) => why)])
  const table = columns[0].map((_, i) => columns.map((column) => column[i]))
  return replaceTable(page, heading, table)
}

/** The rows that were measured on every engine, each with its ratios in the order of `FAMILIES`. */
function headlinesOf(page) {
  return Object.values(TABLES)
    .filter(({ everyEngine }) => everyEngine)
    .flatMap(({ heading }) => readTable(page, heading).slice(1))
    .map(([label, against, ...cells]) => {
      const ratios = cells.map((cell) => Number.parseFloat(cell.replaceAll('*', '')))
      return { label, against, ratios }
    })
    .filter(({ ratios }) => ratios.every(Number.isFinite))
}

/** The README's table. */
export function speedTable(page) {
  const published = Object.values(TABLES).flatMap(({ rows = [] }) => rows)
  const isWanted = ({ label }) => published.some((row) => row.label === label && row.inReadme)
  const rows = headlinesOf(page)
    .filter(isWanted)
    .map(({ label, against, ratios }) => [
      label,
      against,
      ratioCell(Math.min(...ratios)),
      ratioCell(Math.max(...ratios)),
    ])
  return [['job', 'against', 'lowest ratio', 'highest ratio'], ...rows]
}

export function publish(tables, reports) {
  let page = readFileSync(PAGE, 'utf8')
  for (const table of tables) {
    for (const report of reports) page = withFigures(page, table, report)
  }
  const machine = `${cpus()[0].model}, ${cpus().length} cores, ${Math.round(totalmem() / 2 ** 30)} GiB`
  writeFileSync(PAGE, page.replace(/(?<=The machine: ).*? GiB/, machine))
  writeFileSync(CHART, chart(headlinesOf(page), FAMILIES))
  writeFileSync(README, replaceTable(readFileSync(README, 'utf8'), 'Speed', speedTable(page)))
}
