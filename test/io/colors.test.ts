import { dedupeCloud, select, subtractClouds, unionClouds } from 'pointset/io'
import { describe, expect, test } from 'vitest'
import { folder } from '../cli/command.js'
import { random } from '../support/random.js'
import {
  join,
  lasFile,
  lines,
  pack,
  plyHeader,
  read,
  reread,
  valuesOf,
  write,
  XYZ,
} from './files.js'

const RGB = ['red', 'green', 'blue']

/** A point is its x, followed by its colour. */
const rowsOf = (points, gap) => points.map(([x, ...color]) => [x, 0, 0, ...color].join(gap))
const csv = (points, names = RGB) => lines(`x,y,z,${names}`, ...rowsOf(points, ','))
const obj = (points) => lines(...rowsOf(points, ' ').map((row) => `v ${row}`))
const plyStart = (encoding, points, type, names) =>
  plyHeader(
    encoding,
    `element vertex ${points.length}`,
    ...XYZ,
    ...names.map((name) => `property ${type} ${name}`),
  )
const ply = (points, type, names = RGB) =>
  plyStart('ascii', points, type, names) + lines(...rowsOf(points, ' '))
const binaryPly = (points) =>
  join(
    plyStart('binary_little_endian', points, 'float', RGB),
    ...points.map(([x, ...color]) => pack('f', x, 0, 0, ...color)),
  )
const pcd = (fields, types, rows) =>
  lines(
    `FIELDS x y z ${fields}`,
    `TYPE F F F ${types}`,
    `POINTS ${rows.length}`,
    'DATA ascii',
    ...rows,
  )
const packedPcd = (points) =>
  pcd(
    'rgb',
    'U',
    points.map(([x, r, g, b]) => `${x} 0 0 ${(r << 16) | (g << 8) | b}`),
  )
const las = (points) =>
  lasFile(
    points.map(([x, ...color]) => [x, 0, 0, pack('IIHHH', 0, 0, ...color)]),
    { format: 2, scale: 1, offset: [0, 0, 0] },
  )
const byHand = (points, ArrayType) => ({
  positions: points.flatMap(([x]) => [x, 0, 0]),
  attributes: { color: { array: ArrayType.from(points.flatMap((p) => p.slice(1))), itemSize: 3 } },
})

/** Each has a full brightness, a dim value that would mislead on its own, and a step. */
const BYTES = { full: 255, dim: 1, step: 1 }
const AVERAGES = { full: 255, dim: 1, step: 0.5 }
const DEEP = { full: 65535, dim: 255, step: 1 }
const FRACTIONS = { full: 1, dim: 1, step: 1 / 64 }
const ANY = [BYTES, AVERAGES, DEEP, FRACTIONS]

const INPUTS = [
  [ANY, (points) => read(csv(points))],
  [ANY, (points) => read(csv(points, ['R', 'G', 'B']))],
  [ANY, (points) => read(obj(points))],
  [ANY, (points) => read(ply(points, 'float'))],
  [ANY, (points) => read(ply(points, 'double', ['diffuse_red', 'diffuse_green', 'diffuse_blue']))],
  [ANY, (points) => read(binaryPly(points))],
  [ANY, (points) => read(pcd('r g b', 'F F F', rowsOf(points, ' ')))],
  [ANY, (points) => byHand(points, Float32Array)],
  [[BYTES], (points) => byHand(points, Uint8Array)],
  [[BYTES], (points) => read(ply(points, 'uchar'))],
  [[BYTES], (points) => read(packedPcd(points))],
  [[DEEP], (points) => read(ply(points, 'ushort'))],
  [[BYTES, DEEP], (points) => read(ply(points, 'int'))],
  [[BYTES, DEEP], (points) => read(las(points))],
]

/** Returns the channels of a file that was read, and their full brightness by the manual's rules. */
function colorsIn({ attributes, format }) {
  if (attributes.rgb) {
    const byte = (shift) => Array.from(attributes.rgb.array, (packed) => (packed >> shift) & 255)
    return { channels: [16, 8, 0].map(byte), full: 255 }
  }
  const named = (start) => Object.keys(attributes).find((name) => start.test(name))
  const arrays = [/^(diffuse_)?r(ed)?$/i, /^(diffuse_)?g(reen)?$/i, /^(diffuse_)?b(lue)?$/i].map(
    (start) => attributes[named(start)].array,
  )
  expect(new Set(arrays.map((array) => array.constructor)).size).toBe(1)
  const greatest = Math.max(...arrays.flatMap((array) => [...array]))
  const shown = greatest > 255 ? 65535 : greatest > 1 || format === 'pts' ? 255 : 1
  return { channels: arrays, full: [255, 65535][arrays[0].BYTES_PER_ELEMENT - 1] ?? shown }
}

describe('no subset, union or conversion changes a colour', () => {
  /** Makes an input whose first point shows its range. Most of the others would mislead. */
  async function makeInput(next, [ranges, make], firstX, truth) {
    const pick = (list) => list[Math.floor(next() * list.length)]
    const { full, dim, step } = pick(ranges)
    const upTo = (most) => step * Math.round((next() * most) / step)
    const bright = [step, 0, 0].with(pick([1, 2]), full)
    const others = Array.from({ length: 4 }, () => {
      const value = pick([() => pick([0, 1]), () => upTo(dim), () => upTo(full)])
      return RGB.map(value)
    })
    const points = [bright, ...others].map((color, i) => [firstX + i, ...color])
    for (const [x, ...color] of points) truth[x] = color.map((value) => value / full)
    return make(points)
  }

  test.each(Array.from({ length: 6 }, (_, seed) => seed + 1))('seed %i', async (seed) => {
    const next = random(seed * 7919)
    const pick = (list) => list[Math.floor(next() * list.length)]
    const someOf = (cloud) => {
      const all = Array.from({ length: cloud.positions.length / 3 }, (_, i) => i)
      const [always, share] = [pick(all), pick([0, 0.5, 1])]
      const index = all.filter((i) => i === always || next() < share)
      if (next() < 0.5) return select(cloud, index)
      const others = all.filter((i) => !index.includes(i))
      return subtractClouds(cloud, select(cloud, others))
    }

    for (let round = 0; round < 40; round++) {
      const truth = []
      const usual = pick(INPUTS)
      const parts = []
      for (let file = 0, files = pick([1, 2, 3]); file < files; file++) {
        parts.push(someOf(await makeInput(next, pick([usual, pick(INPUTS)]), 10 * file, truth)))
      }
      const cloud = parts.reduce((a, b) => someOf(unionClouds(a, b)))

      for (const format of ['ply', 'pcd', 'obj', 'pts', 'las', 'csv']) {
        const { bytes, warnings } = write(cloud, { format, ...(format === 'las' && { scale: 1 }) })
        const back = await read(bytes, { format })
        const { channels, full } = colorsIn(back)
        const expected = Array.from({ length: back.count }, (_, i) => truth[back.positions[3 * i]])
        const errorAt = (range) =>
          Math.max(
            ...expected.flatMap((color, i) =>
              color.map((value, c) => Math.abs(channels[c][i] / range - value)),
            ),
          )
        // Copied records and a table's columns keep their numbers, which need not show their range.
        // One range must still suit all the points.
        const keepsNumbers =
          format === 'csv' || (format === cloud.format && channels[0].BYTES_PER_ELEMENT > 2)
        // LAS has no way to say that colours below 256 have 16 bits.
        const isLas8 = format === 'las' && channels.every((own) => own.every((v) => v < 256))
        const ranges = keepsNumbers || isLas8 ? [1, 255, 65535] : [full]
        const isRounded = /rounded the colours/.test(warnings.join())
        const allowed = isRounded ? 0.501 / 255 : 0.501 / 65535
        const label = `round ${round}, ${cloud.format} to ${format}`
        expect(Math.min(...ranges.map(errorAt)), label).toBeLessThanOrEqual(allowed)
      }
    }
  })
})

describe('the command', () => {
  test('gives bytes and averages of bytes one range and one type', async () => {
    const files = folder({
      'a.ply': ply([[5, 255, 128, 0]], 'uchar'),
      'b.obj': obj([[0, 255, 127.5, 0]]),
    })
    expect((await files.run('union @a.ply @b.obj -o @c.ply')).stderr).toBe('')
    const points = [
      [5, 255, 128, 0],
      [0, 255, 127.5, 0],
    ]
    expect(files.text('c.ply')).toBe(ply(points, 'double'))
  })

  test.each([
    ['bytes', [200, 100, 50], Uint8Array],
    ['bytes that only blue shows', [0, 1, 50], Uint8Array],
    ['16 bits', [200, 100, 5000], Uint16Array],
  ])('keeps a removed point dark in a table of %s', async (_, kept, ArrayType) => {
    const files = folder({
      'a.csv': csv([
        [0, ...kept],
        [0, 1, 1, 1],
      ]),
    })
    await files.report('dedupe @a.csv -o @kept.ply --removed @removed.ply')
    const { attributes } = await read(files.bytes('removed.ply'))
    expect(RGB.map((name) => attributes[name].array)).toEqual(Array(3).fill(ArrayType.of(1)))
  })

  test('warns when it scales a table of bytes to the 16 bits of another', async () => {
    const files = folder({ 'a.csv': csv([[0, 255, 1, 0]]), 'b.csv': csv([[1, 300, 1, 0]]) })
    const { stderr } = await files.run('union @a.csv @b.csv -o @c.csv')
    expect(stderr).toContain('scaled 8-bit colours to the 16 bits')
    expect(files.text('c.csv')).toBe(
      csv([
        [0, 65535, 257, 0],
        [1, 300, 1, 0],
      ]),
    )
  })

  test('keeps fractions as floats in a PLY file that declared bytes', async () => {
    const files = folder({
      'a.ply': ply([[0, 255, 0, 0]], 'uchar'),
      'b.ply': ply([[1, 1, 0.5, 0]], 'float'),
    })
    await files.report('union @a.ply @b.ply -o @c.ply')
    const points = [
      [0, 1, 0, 0],
      [1, 1, 0.5, 0],
    ]
    expect(files.text('c.ply')).toBe(ply(points, 'float'))
  })
})

describe('a subset of a cloud', () => {
  const points = [
    [0, 200, 100, 50, 255],
    [1, 1, 1, 0, 1],
  ]
  const table = csv(points, [...RGB, 'alpha'])

  test('keeps the range of its alpha, and shows the user only arrays and sizes', async () => {
    const dark = dedupeCloud(select(await read(table), [1]))
    expect(dark.attributes.red).toStrictEqual({ array: Float64Array.of(1), itemSize: 1 })
    expect(valuesOf(await reread(dark, { format: 'pcd' }))).toEqual({ rgba: [0x01010100] })
    expect(write(dark, { format: 'obj' }).warnings).toEqual(['left out of the OBJ file: "alpha"'])
  })

  test('is judged anew once the user has changed its colours', async () => {
    const dark = select(await read(table), [1])
    for (const name of RGB) dark.attributes[name].array[0] *= 0.2
    expect(valuesOf(await reread(dark, { format: 'ply' })).red).toEqual([51])
  })

  test('is judged anew once the user shows its alpha as grey', async () => {
    const dark = select(await read(table), [1])
    const { alpha } = dark.attributes
    const grey = { ...dark, attributes: { red: alpha, green: alpha, blue: alpha } }
    const written = valuesOf(await reread(grey, { format: 'ply' }))
    expect(written).toEqual({ red: [255], green: [255], blue: [255] })
  })

  test('takes the range that the user gave the whole', async () => {
    const cloud = await read(table)
    for (const name of RGB) cloud.attributes[name].array.set([0.2, 1])
    expect(valuesOf(await reread(select(cloud, [1]), { format: 'ply' })).red).toEqual([255])
  })

  test('of fractions stays bright beside a table of bytes', async () => {
    const fractions = csv([
      [5, 0.5, 0, 0],
      [6, 1, 0, 0],
    ])
    const union = unionClouds(select(await read(fractions), [1]), await read(csv([[0, 51, 0, 0]])))
    expect(valuesOf(await reread(union, { format: 'ply' })).red).toEqual([255, 51])
  })

  test('becomes fractions where its own floats would look like them', async () => {
    const averages = obj([
      [0, 255, 127.5, 0],
      [1, 1, 0.5, 0],
    ])
    const written = await reread(select(await read(averages), [1]), { format: 'ply' })
    expect(valuesOf(written)).toEqual({ red: [1 / 255], green: [0.5 / 255], blue: [0] })
  })
})

test('a table of zeros and ones has fractions, unless it joins a table of bytes', async () => {
  const ones = await read(csv([[1, 1, 0, 0]]))
  const redsOf = async (cloud) => valuesOf(await reread(cloud, { format: 'ply' })).red
  expect(await redsOf(ones)).toEqual([255])
  expect(await redsOf(unionClouds(ones, await read(las([[0, 51, 0, 0]]))))).toEqual([255, 51])
  expect(await redsOf(unionClouds(ones, await read(csv([[0, 51, 0, 0]]))))).toEqual([1, 51])
})

test.each([
  ['@lone.csv @all.csv', 90],
  ['@all.csv @lone.csv', 90],
  ['@lone.csv @all.csv', 30_000],
  ['@all.csv @lone.csv', 30_000],
])('union %s rescales no channel for a lone red of %d', async (inputs, red) => {
  const files = folder({
    'lone.csv': csv([[0, red]], ['red']),
    'all.csv': csv([[1, 200, 100, 50]]),
  })
  await files.report(`union ${inputs} -o @out.ply --encoding ascii`)
  const rows = files.text('out.ply').trim().split('\n').slice(-2)
  expect(rows.sort()).toEqual([`0 0 0 ${red} 0 0`, '1 0 0 200 100 50'])
})

describe('a union has bytes if each input has', () => {
  const color = [200, 100, 50]
  const times = (factor, x) => [[x, ...color.map((byte) => byte * factor)]]
  const fractions = (x) => [[x, 0.784314, 0.392157, 0.196078]]
  const inputs = {
    'bytes.ply': (x) => ply(times(1, x), 'uchar'),
    'fractions.ply': (x) => ply(fractions(x), 'float'),
    'times257.ply': (x) => ply(times(257, x), 'ushort'),
    'times256.las': (x) => las(times(256, x)),
    'times257.las': (x) => las(times(257, x)),
    'fractions.obj': (x) => obj(fractions(x)),
    'bytes.csv': (x) => csv(times(1, x)),
    'packed.pcd': (x) => packedPcd(times(1, x)),
  }
  const names = Object.keys(inputs)

  test.each(names)('%s with any other, in the library and in the command', async (a) => {
    for (const b of names.filter((name) => name !== a)) {
      const files = folder({ [a]: inputs[a](0), [b]: inputs[b](1) })
      const union = unionClouds(await read(files.bytes(a)), await read(files.bytes(b)))
      for (const format of ['ply', 'pcd', 'pts']) {
        const { stderr } = await files.run(`union @${a} @${b} -o @out.${format}`)
        expect(stderr).not.toMatch(/round/)
        expect(write(union, { format }).bytes).toEqual(files.bytes(`out.${format}`))
        const { channels, full } = colorsIn(await read(files.bytes(`out.${format}`)))
        expect([full, ...channels.map((values) => [...values])], `${b} to ${format}`).toEqual([
          255,
          ...color.map((byte) => [byte, byte]),
        ])
        if (format === 'ply') expect(channels[0]).toBeInstanceOf(Uint8Array)
      }
    }
  })

  test('with its alpha, and under the names of its files', async () => {
    const names = ['diffuse_red', 'diffuse_green', 'diffuse_blue', 'alpha']
    const a = await read(ply([[0, ...color, 255]], 'uchar', names))
    const b = await read(ply([[1, 514, 257, 0, 257]], 'ushort', names))
    expect(write(unionClouds(a, b)).text).toBe(
      ply(
        [
          [0, ...color, 255],
          [1, 2, 1, 0, 1],
        ],
        'uchar',
        names,
      ),
    )
  })

  test('but not with `as-read`, or if a colour would be rounded', async () => {
    const bytes = await read(inputs['bytes.ply'](0))
    const asRead = await reread(unionClouds(bytes, await read(las(times(256, 1)))), {
      colors: 'as-read',
    })
    expect(valuesOf(asRead).red).toEqual([200 * 257, 200 * 256])
    const deep = write(unionClouds(bytes, await read(ply([[1, 5000, 0, 0]], 'ushort'))))
    expect(valuesOf(await read(deep.bytes)).red).toEqual([200 * 257, 5000])
    expect(deep.warnings).toEqual([expect.stringMatching(/stay wider/)])
  })
})
