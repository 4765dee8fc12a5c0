const TITLE = 'How many times as fast pointset is, on each engine'
const WIDTH = 860
const TOP = 72
const BAR = 9
const ROW = 38
/** Where 1x lies, and how far each factor of ten reaches. */
const LEVEL = 520
const DECADE = 220
const COLOURS = ['#2b6cb0', '#7fb8dc', '#d9722b']

const reach = (ratio) => Math.round(DECADE * Math.log10(ratio))

/** An SVG with a bar for each row and engine, on a log scale. Losses point left. */
export function chart(rows, engines) {
  const height = TOP + rows.length * ROW + 4
  const legend = engines.map((engine, i) => {
    const x = 12 + 100 * i
    return `<path d="M${x} 42h14" stroke="${COLOURS[i]}" stroke-width="${BAR}"/><text x="${x + 20}" y="46">${engine}</text>`
  })
  const ticks = [0.3, 1, 3, 10, 30].map((ratio) => {
    const x = LEVEL + reach(ratio)
    return `<path d="M${x} ${TOP - 10}V${height - 8}" stroke="#ccd"/><text x="${x}" y="${TOP - 16}" text-anchor="middle">${ratio}x</text>`
  })
  const groups = rows.map(({ label, against, ratios }, row) => {
    const top = TOP + row * ROW
    const bars = ratios.map((ratio, i) => {
      const y = top + i * (BAR + 1)
      const end = LEVEL + Math.max(reach(ratio), 0)
      return `<path d="M${LEVEL} ${y}h${reach(ratio)}" stroke="${COLOURS[i]}" stroke-width="${BAR}"/><text x="${end + 5}" y="${y + 3}" font-size="9">${ratio}x</text>`
    })
    const name = `${label} <tspan fill="#667">vs ${against}</tspan>`.replaceAll('`', '')
    return `<text x="12" y="${top + 14}">${name}</text>${bars.join('')}`
  })
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" font-family="sans-serif" font-size="12" fill="#223">
<title>${TITLE}</title>
<rect width="100%" height="100%" fill="#fff"/>
<text x="12" y="22" font-size="14" font-weight="bold">${TITLE}</text>
${[...legend, ...ticks, ...groups].join('\n')}
</svg>
`
}
