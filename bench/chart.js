const WIDTH = 860
const ROW = 22
const TOP = 52
/** Where 1x lies, and how far each factor of ten reaches. */
const LEVEL = 570
const DECADE = 120

/** An SVG bar for each race, against its fastest peer, on a log scale. Losses point left. */
export function chart(races) {
  const height = TOP + races.length * ROW + 12
  const ticks = [0.1, 1, 10, 100].map((ratio) => {
    const x = LEVEL + DECADE * Math.log10(ratio)
    return `<path d="M${x} ${TOP - 6}V${height - 8}" stroke="#ccd"/><text x="${x}" y="${TOP - 12}" text-anchor="middle">${ratio}x</text>`
  })
  const bars = races.map(({ name, peers }, i) => {
    const peer = peers.reduce((best, next) => (next.time < best.time ? next : best))
    const { ratio } = peer
    const length = Math.round(DECADE * Math.log10(ratio))
    const y = TOP + i * ROW
    return [
      `<text x="12" y="${y + 12}">${name} <tspan fill="#667">vs ${peer.name}</tspan></text>`,
      `<path d="M${LEVEL} ${y + 8}h${length}" stroke="${ratio < 1 ? '#d9722b' : '#2b6cb0'}" stroke-width="14"/>`,
      `<text x="${LEVEL + Math.max(length, 0) + 6}" y="${y + 12}">${ratio.toPrecision(ratio < 100 ? 2 : 3)}x</text>`,
    ].join('')
  })
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" font-family="sans-serif" font-size="12" fill="#223">
<title>Speed of pointset against the fastest peer in each job</title>
<rect width="100%" height="100%" fill="#fff"/>
<text x="12" y="22" font-size="14" font-weight="bold">Speed of pointset against the fastest peer in each job</text>
${[...ticks, ...bars].join('\n')}
</svg>
`
}
