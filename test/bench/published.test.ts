import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { readTable, replaceTable } from '../../bench/markdown.js'
import { PAGE, README, speedTable, withFigures } from '../../bench/publish.js'
import { TABLES } from '../../bench/published.js'
import { Report } from '../../bench/report.js'

const page = readFileSync(PAGE, 'utf8')
const { programs } = TABLES
const [routing] = programs.rows

/** A report of one race, with a process for each ratio. */
function reportOf(engine, ...ratios) {
  const report = new Report(engine)
  for (const ratio of ratios) {
    const results = [
      { name: 'pointset', time: 10 },
      { name: routing.peer, time: 10 * ratio },
    ]
    report.add({ title: programs.heading, job: routing.job, unit: 'ms', results })
  }
  return report
}

describe('the published figures', () => {
  it.each(Object.values(TABLES))('have a table under "$heading"', ({ heading }) => {
    expect(readTable(page, heading).length).toBeGreaterThan(1)
  })

  it('are the same in the README as on the performance page', () => {
    expect(readTable(readFileSync(README, 'utf8'), 'Speed')).toEqual(speedTable(page))
  })
})

describe('writing figures', () => {
  it('replaces the cell that was measured with the median, and nothing else', () => {
    const expected = readTable(page, programs.heading)
    expected[0][4] = 'Firefox 999'
    expected[1][4] = '**0.50x**'
    expect(withFigures(page, programs, reportOf('Firefox 999', 0.25, 4, 0.5))).toBe(
      replaceTable(page, programs.heading, expected),
    )
  })

  it('gives the README the lowest and the highest ratio across the engines', () => {
    const reports = [reportOf('Node 26', 3), reportOf('Chromium 1', 12), reportOf('Firefox 1', 0.8)]
    const written = reports.reduce((text, report) => withFigures(text, programs, report), page)
    expect(speedTable(written)[1]).toEqual([routing.label, routing.against, '**0.80x**', '12x'])
  })

  it("never takes a later section's table", () => {
    expect(() => readTable(page, 'Method')).toThrow('There is no table under the heading "Method"')
  })
})
