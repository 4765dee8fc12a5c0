/**
 * A LAZ file of the one point (1, 2, 3). A chunk's first point is stored plainly, and zeros are a
 * valid arithmetic code, so this needs no encoder and yet runs the whole decoder.
 */
export function onePointLaz() {
  const [header, record, settings, point, code] = [227, 54, 40, 20, 8]
  const pointsStart = header + record + settings
  const tableStart = pointsStart + 8 + point + code
  const bytes = Buffer.alloc(tableStart + 8 + code)

  bytes.write('LASF')
  bytes.set([1, 2], 24)
  bytes.writeUInt16LE(header, 94)
  bytes.writeUInt32LE(pointsStart, 96)
  bytes.writeUInt32LE(1, 100) // records
  bytes.writeUInt8(0x80, 104) // point format 0, compressed
  bytes.writeUInt16LE(point, 105)
  bytes.writeUInt32LE(1, 107) // points
  for (const axis of [0, 1, 2]) bytes.writeDoubleLE(1, 131 + 8 * axis) // scale

  bytes.write('laszip encoded', header + 2)
  bytes.writeUInt16LE(22204, header + 18)
  bytes.writeUInt16LE(settings, header + 20)
  bytes.writeUInt16LE(2, header + record) // in chunks
  bytes.writeUInt32LE(50_000, header + record + 12) // points in a chunk
  // One item: the standard point, in the second version of its code.
  for (const [i, value] of [1, 6, point, 2].entries())
    bytes.writeUInt16LE(value, header + record + 32 + 2 * i)

  bytes.writeUInt32LE(tableStart, pointsStart)
  for (const axis of [0, 1, 2]) bytes.writeInt32LE(axis + 1, pointsStart + 8 + 4 * axis)
  bytes.writeUInt32LE(1, tableStart + 4) // chunks
  return bytes
}
