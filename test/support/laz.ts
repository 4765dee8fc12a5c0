/**
 * Makes LAZ files of point format 0 with no encoder of points. A chunk's first point is stored
 * plainly, and zeros are a valid arithmetic code for any number of further points.
 */

/** A chunk that starts with the given point. One with no other point takes 4 bytes of code. */
export function lazChunk(point, count = 1, codeSize = 4) {
  const bytes = Buffer.alloc(20 + codeSize)
  for (const [axis, value] of point.entries()) bytes.writeInt32LE(value, 4 * axis)
  return { bytes, count }
}

/** Each count is halved. For a bit, it is the zeros and the total that are. */
function halved(counts, isBit) {
  const halves = counts.map((count) => Math.ceil(count / 2))
  if (!isBit) return halves
  return [halves[0], Math.max(Math.ceil((counts[0] + counts[1]) / 2) - halves[0], 1)]
}

/** Adaptive odds, as the cumulative shares of `2 ** bits` that LASzip gives `size` symbols. */
function odds(size, isBit = false) {
  const [bits, longest] = isBit ? [13, 64] : [15, 8 * (size + 6)]
  let cycle = (size + 6) >> 1
  let counts = new Array(size).fill(1)
  const shares = () => {
    const unit = Math.floor(2 ** 31 / counts.reduce((a, b) => a + b))
    let before = 0
    return counts.map((count) => {
      before += count
      return Math.floor((unit * (before - count)) / 2 ** (31 - bits))
    })
  }
  let [starts, due] = [shares(), cycle]
  return (symbol) => {
    const share = [bits, starts[symbol], starts[symbol + 1]]
    counts[symbol]++
    if (--due === 0) {
      if (counts.reduce((a, b) => a + b) > 2 ** bits) counts = halved(counts, isBit)
      starts = shares()
      cycle = Math.min((5 * cycle) >> 2, longest)
      due = cycle
    }
    return share
  }
}

/** Codes rows of numbers, each as its difference from the one above. */
export function encodeTable(rows) {
  let [low, length, size] = [0n, 2 ** 32 - 1, 4]
  const put = (bits, start, end) => {
    const unit = length >>> bits
    low += BigInt(start * unit)
    length = (end === undefined ? length : end * unit) - start * unit
    for (; length < 2 ** 24; length *= 256, size++) low <<= 8n
  }
  const putBits = (bits, value) => {
    if (bits <= 19) return put(bits, value, value + 1)
    putBits(16, value % 2 ** 16)
    putBits(bits - 16, Math.floor(value / 2 ** 16))
  }
  const widths = [odds(33), odds(33)]
  const leading = [odds(2, true)]
  rows.forEach((row, r) => {
    row.forEach((value, column) => {
      const change = value - (rows[r - 1]?.[column] ?? 0)
      const width = 32 - Math.clz32(change > 0 ? change - 1 : -change)
      const code = width === 0 ? change : change > 0 ? change - 1 : change + 2 ** width - 1
      const rest = Math.max(width - 8, 0)
      leading[width] ??= odds(2 ** (width - rest))
      put(...widths[column](width))
      put(...leading[width](Math.floor(code / 2 ** rest)))
      if (rest > 0) putBits(rest, code % 2 ** rest)
    })
  })
  return Buffer.from(low.toString(16).padStart(2 * size, '0'), 'hex')
}

/** Without a `chunkSize`, the table holds each chunk's count. Items are [type, size, version]. */
export function lazFile(chunks, settings = {}) {
  const { chunkSize, compressor = 2, coder = 0, items = [[6, 20, 2]], format = 0 } = settings
  const { count = chunks.reduce((sum, chunk) => sum + chunk.count, 0), isStreamed } = settings
  const [header, record, payload] = [227, 54, 34 + 6 * items.length]
  const head = Buffer.alloc(header + record + payload)
  const pointSize = items.reduce((sum, [, size]) => sum + size, 0)
  head.write('LASF')
  head.set([1, 2], 24)
  head.writeUInt16LE(header, 94)
  head.writeUInt32LE(head.length, 96)
  head.writeUInt32LE(1, 100) // records
  head.writeUInt8(0x80 + format, 104)
  head.writeUInt16LE(pointSize, 105)
  head.writeUInt32LE(count, 107)
  for (const axis of [0, 1, 2]) head.writeDoubleLE(1, 131 + 8 * axis) // scale
  head.write('laszip encoded', header + 2)
  head.writeUInt16LE(22204, header + 18)
  head.writeUInt16LE(payload, header + 20)
  head.writeUInt16LE(compressor, header + record)
  head.writeUInt16LE(coder, header + record + 2)
  head.writeUInt32LE(chunkSize ?? 2 ** 32 - 1, header + record + 12)
  for (const [i, value] of [items.length, ...items.flat()].entries()) {
    head.writeUInt16LE(value, header + record + 32 + 2 * i)
  }

  const points = Buffer.concat(chunks.map(({ bytes }) => bytes))
  if (compressor === 1) return Buffer.concat([head, points])
  const [place, tableHead] = [Buffer.alloc(8), Buffer.alloc(8)]
  place.writeUInt32LE(head.length + 8 + points.length)
  tableHead.writeUInt32LE(chunks.length, 4)
  const rows = chunks.map(({ bytes, count }) =>
    chunkSize ? [bytes.length] : [count, bytes.length],
  )
  const body = [points, tableHead, encodeTable(rows)]
  return Buffer.concat(
    isStreamed ? [head, Buffer.alloc(8, 255), ...body, place] : [head, place, ...body],
  )
}

/** A file of the one point (1, 2, 3), which runs the whole decoder. */
export const onePointLaz = () => lazFile([lazChunk([1, 2, 3])], { chunkSize: 50_000 })
