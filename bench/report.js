import { readFileSync, writeFileSync } from 'node:fs'
import { cpus, totalmem } from 'node:os'
import { chart } from './chart.js'

const figure = (value) => (value < 10 ? value.toFixed(1) : Math.round(value).toLocaleString('en'))

export function raceRows(job, [ours, ...peers]) {
  return peers.map((peer, i) => {
    const ratio = peer.time / ours.time
    const verdict = ratio >= 1 ? `${figure(ratio)}x faster` : `**${figure(1 / ratio)}x slower**`
    const note = job.inexact?.includes(peer.name)
      ? ` (keeps ${figure(peer.answer)}, against ${figure(ours.answer)})`
      : ''
    return [
      i ? '' : job.name,
      i ? '' : figure(ours.time),
      peer.name + note,
      figure(peer.time),
      verdict,
    ]
  })
}

export function tableLine(cells, isHeader) {
  const line = `| ${cells.join(' | ')} |`
  return isHeader ? `${line}\n|${'---|'.repeat(cells.length)}` : line
}

export function writeDocs(sections, races) {
  const page = new URL('../docs/performance.md', import.meta.url)
  const machine = `${cpus()[0].model}, ${cpus().length} cores, ${Math.round(totalmem() / 2 ** 30)} GiB`
  const body = [`Measured with Node ${process.versions.node} on ${machine}.`, ...sections].join(
    '\n\n',
  )
  const figures = /(?<=<!-- figures -->\n).*(?=\n<!-- end of figures -->)/s
  writeFileSync(
    page,
    readFileSync(page, 'utf8').replace(figures, () => body),
  )
  writeFileSync(new URL('performance.svg', page), chart(races))
}
