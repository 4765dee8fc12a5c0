import { Las } from 'copc'
import { select, unionClouds } from 'pointset/io'
import { expect, onTestFinished, test, vi } from 'vitest'
import {
  extraBytes,
  join,
  LAS_SIZES,
  lasFile,
  pack,
  read,
  reread,
  single,
  valuesOf,
  vlr,
  write,
} from './files.js'

const noise = (size, seed) =>
  Uint8Array.from({ length: size }, (_, i) => (seed + 37 * i * i + 11 * i) % 251)
const noisyPoints = (size) => [1, 2, 3].map((n) => [n, -10 * n, 100 * n, noise(size - 12, 70 * n)])

test.each([...LAS_SIZES.keys()])('point format %i keeps every bit', async (format) => {
  const size = LAS_SIZES[format] + 3
  const points = noisyPoints(size)
  const cloud = await read(lasFile(points, { minor: 4, format, size }))
  expect([...cloud.positions.subarray(0, 3)]).toEqual([0.01 + 500000, -10 * 0.01 + 5400000, 1])
  const recordsOf = (list) => lasFile(list, { minor: 4, format, size }).subarray(375)
  expect(write(select(cloud, [2, 0])).bytes.subarray(375)).toEqual(
    recordsOf([points[2], points[0]]),
  )

  // After a change, the records are put together from their values.
  cloud.positions[2] = 7
  points[0][2] = 700
  expect(write(cloud).bytes.subarray(-3 * size)).toEqual(recordsOf(points))
})

test.each([0, 1, 2, 3, 6, 7, 8])(
  'point format %i has the fields that copc finds',
  async (format) => {
    const cloud = await read(lasFile(noisyPoints(LAS_SIZES[format]), { minor: 4, format }))
    const { bytes } = write(cloud)
    const header = Las.Header.parse(bytes)
    const view = Las.View.create(bytes.subarray(header.pointDataOffset), header)
    const special = { nir: 'Infrared', scan_angle_rank: 'ScanAngle' }
    for (const [name, values] of Object.entries(valuesOf(cloud))) {
      const get = view.getter(
        special[name] ?? name.replace(/(?:^|_)(.)/g, (_, c) => c.toUpperCase()),
      )
      const unit = name === 'scan_angle' ? 0.006 : 1
      expect(
        values.map((value) => value * unit),
        name,
      ).toEqual([0, 1, 2].map(get))
    }
  },
)

test.each([0, 1, 2, 3, 4])(
  'LAS 1.%i keeps its records and what lies before its points',
  async (minor) => {
    const settings = {
      minor,
      format: 1,
      vlrs: [vlr('LASF_Projection', 34735, 'keys')],
      gap: [0xdd, 0xcc],
    }
    const cloud = await read(
      lasFile(
        [
          [1, 2, 3],
          [4, 5, 6],
        ],
        settings,
      ),
    )
    const { bytes, warnings } = write(select(cloud, [1]))
    const expected = lasFile([[4, 5, 6]], settings)
    expected.set(pack('d', 500000.04, 500000.04, 5400000.05, 5400000.05, 0.06, 0.06), 179)
    expect([bytes, warnings]).toEqual([expected, []])
    expect(write(cloud, { format: 'ply' }).warnings).toEqual([
      'left out of the PLY file: coordinate system',
    ])
  },
)

test('counts, bounds and offsets are brought up to date, as copc reads them', async () => {
  const point = (x, returnNumber) => [x, 2 * x, -x, pack('HB', 0, returnNumber)]
  const evlrs = [vlr('mine', 1, 'payload', 'Q')]
  const settings = {
    minor: 4,
    format: 6,
    size: 34,
    evlrs,
    scale: 0.5,
    offset: [0, 0, 0],
    hasWaveforms: true,
  }
  const cloud = await read(lasFile([point(8, 1), point(2, 9), point(6, 9), point(4, 1)], settings))
  expect(cloud.count).toBe(4)
  const { bytes } = write(select(cloud, [1, 2, 3]))
  expect(Las.Header.parse(bytes)).toMatchObject({
    pointCount: 3,
    pointCountByReturn: [1, 0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0],
    min: [1, 2, -3],
    max: [3, 6, -1],
    evlrOffset: 375 + 3 * 34,
    waveformDataOffset: 375 + 3 * 34,
  })
  expect(bytes.subarray(107, 131)).toEqual(new Uint8Array(24))
  expect(bytes.subarray(375 + 3 * 34)).toEqual(evlrs[0])
  const legacy = write(await read(lasFile([point(1, 0b010_010), point(2, 0b010_010)]))).bytes
  expect(legacy.subarray(107, 131)).toEqual(pack('I', 2, 0, 2, 0, 0, 0))
})

test('extra bytes are attributes, scaled where they say so', async () => {
  const descriptors = [
    extraBytes(4, 'height', { options: 24, scale: 0.5, offset: 10 }),
    extraBytes(11, 'pair'),
  ]
  const settings = { size: 25, vlrs: [vlr('LASF_Spec', 4, join(...descriptors))] }
  const cloud = await read(
    lasFile([[0, 0, 0, join(new Uint8Array(8), pack('hBBB', -3, 1, 2, 9))]], settings),
  )
  expect(valuesOf(cloud)).toMatchObject({ height: [8.5], pair: [1, 2], extra_bytes: [9] })
  cloud.attributes.height.array[0] = 11
  expect(write(cloud).bytes.subarray(-5)).toEqual(pack('hBBB', 2, 1, 2, 9))
  cloud.attributes.height.array[0] = 11.25
  cloud.attributes.added = single(Float32Array.of(0.5))
  expect(valuesOf(await reread(cloud))).toEqual(valuesOf(cloud))
})

test('descriptors that ask for more bytes than a record has are void', async () => {
  const vlrs = [vlr('LASF_Spec', 4, extraBytes(10, 'wide'))]
  const values = valuesOf(
    await read(lasFile([[0, 0, 0, pack('IIB', 0, 0, 7)]], { size: 21, vlrs })),
  )
  expect([values.wide, values.extra_bytes]).toEqual([undefined, [7]])
})

test('a value that its field cannot hold moves to extra bytes', async () => {
  const cloud = await read(lasFile([[0, 0, 0]]))
  cloud.attributes.classification.array[0] = 40
  const { bytes, warnings } = write(cloud)
  expect(valuesOf(await read(bytes))).toMatchObject({ classification_2: [40], synthetic: [0] })
  expect(warnings).toEqual([expect.stringMatching(/"classification" does not fit/)])
})

test('points without a scale are refused, unless one is given', async () => {
  const attributes = {
    color: { array: Uint8Array.of(255, 1, 0, 0, 0, 0), itemSize: 3 },
    GpsTime: single(Float64Array.of(1.5, 2)),
  }
  const cloud = { positions: [500000.0004, 5400000.01, 0, 500000, 5400000.01, 0], attributes }
  expect(() => write(cloud, { format: 'las' })).toThrow(/have none.*`scale`/)

  const { bytes, warnings } = write(cloud, { format: 'las', scale: 0.001 })
  expect(warnings).toEqual(['rounding to 0.001 puts 1 point on top of others'])
  const header = Las.Header.parse(bytes)
  const view = Las.View.create(bytes.subarray(header.pointDataOffset), header)
  const first = ['X', 'Y', 'Red', 'Green', 'GpsTime', 'ReturnNumber'].map((name) =>
    view.getter(name)(0),
  )
  expect(first).toEqual([500000, expect.closeTo(5400000.01, 8), 65535, 257, 1.5, 1])
  expect(() => write({ positions: [0, 0, 0, 1e9, 0, 0] }, { format: 'las', scale: 0.001 })).toThrow(
    /spans over/,
  )
  expect(() => write({ positions: [0, Number.NaN, 0] }, { format: 'las', scale: 1 })).toThrow(
    /not finite/,
  )
})

test('changed points must still lie on the scale', async () => {
  const cloud = await read(lasFile([[1, 2, 3]]))
  cloud.positions[0] += 1e8
  expect((await reread(cloud)).positions).toEqual(cloud.positions)
  cloud.positions[1] += 0.000001
  expect(() => write(cloud)).toThrow(/every y .* points would move/)
})

test('records past the promised count are pointed out', async () => {
  const { warnings } = await read(
    lasFile(
      [
        [1, 2, 3],
        [4, 5, 6],
      ],
      { count: 1 },
    ),
  )
  expect(warnings).toEqual([
    expect.stringMatching(/^byte 247: ignored 20 bytes.*missing or wrong$/),
  ])
})

test.each([{ minor: 2 }, { minor: 4, format: 6, evlrs: [vlr('a', 1, 'b', 'Q')] }])(
  'a count of 0 before whole records is unset: LAS 1.$minor',
  async (settings) => {
    const points = [
      [1, 2, 3],
      [4, 5, 6],
    ]
    const cloud = await read(lasFile(points, { ...settings, count: 0 }))
    expect(cloud.warnings).toEqual([
      'the header counts 0 points, but the file holds 2: read them all',
    ])
    expect(write(cloud).bytes).toEqual(write(await read(lasFile(points, settings))).bytes)
  },
)

test('a count of 0 before zeros is right', async () => {
  expect(await read(join(lasFile([]), new Uint8Array(40)))).toMatchObject({
    count: 0,
    warnings: [],
  })
})

test('LAZ is not written', () => {
  expect(() => write({ positions: [] }, { format: 'laz' })).toThrow(/write LAS instead/)
})

test.each([
  [lasFile([], { format: 11, size: 99 }), /point format 11/],
  [lasFile([], { format: 1, size: 27 }), /27 bytes are too few/],
  [lasFile([], { scale: 0 }), /scale is zero/],
  [
    lasFile([[1, 2, 3]], { minor: 4, count: 2, evlrs: [vlr('a', 1, 'b', 'Q')] }),
    /promises 2 records/,
  ],
  [
    lasFile([], { minor: 4, evlrs: [vlr('a', 1, 'b', 'Q')] }).subarray(0, -1),
    /record 1 of 1 is cut/,
  ],
  [lasFile([[1, 2, 3]], { format: 128, size: 20, minor: 4 }), /no LASzip record/],
])('malformed file %# is refused', (file, message) => expect(read(file)).rejects.toThrow(message))

test('each axis has its own scale', async () => {
  const file = lasFile([[1, 1, 1]], { offset: [0, 0, 0] })
  file.set(pack('d', 0.5, 0.25, 0.125), 131)
  expect([...(await read(file)).positions]).toEqual([0.5, 0.25, 0.125])
})

test("a new file has today's date, in Greenwich time, and a copy keeps its own", async () => {
  vi.useFakeTimers({ now: Date.UTC(2028, 11, 31, 23, 59), toFake: ['Date'] })
  onTestFinished(() => vi.useRealTimers())
  const { bytes } = write({ positions: [1, 2, 3] }, { format: 'las', scale: 1 })
  expect(bytes.subarray(90, 94)).toEqual(pack('H', 366, 2028))
  vi.setSystemTime(Date.UTC(2030, 0, 1))
  expect(write(await read(bytes)).bytes).toEqual(bytes)
  const undated = await Promise.all([1, 2].map((x) => read(lasFile([[x, 0, 0]]))))
  expect(write(unionClouds(...undated)).bytes.subarray(90, 94)).toEqual(pack('H', 1, 2030))
})

test.each([
  ['ScanAngle,GpsTime', '15,7', { scan_angle: [2500], gps_time: [7] }],
  ['scan_angle', '-20', { scan_angle: [-3333] }],
  ['Scan Angle Rank', '3', { scan_angle: [500] }],
  ['ScanAngle [deg]', '0.6', { scan_angle: [100] }],
  ['ScanAngle', '500', { scan_angle: [0], ScanAngle: [500] }],
  ['scan_angle', '2500', { scan_angle: [2500] }],
  ['scan_angle,scanner_channel', '15,1', { scan_angle: [15], scanner_channel: [1] }],
  ['scalar_Intensity,scalar_Classification', '900,2', { intensity: [900], classification: [2] }],
  ['class,classification', '1,2', { class: [1], classification: [2] }],
  ['scalar_Return_Number,NumberOfReturns', '2,3', { return_number: [2], number_of_returns: [3] }],
  ['R,G,B,Infrared', '255,0,0,9', { red: [65535], nir: [9] }],
])('the columns %s become standard fields', async (names, row, expected) => {
  const table = await read(`x,y,z,${names}\n1,2,3,${row}\n`)
  const { bytes, warnings } = write(table, { format: 'las', scale: 0.01 })
  expect([valuesOf(await read(bytes)), warnings]).toMatchObject([expected, []])
})

test.each([
  [604_800, 16],
  [410_000_000.5, 17],
  [-5, 17],
])('a new file with the GPS time %f has the global encoding %i', (time, encoding) => {
  const cloud = { positions: [0, 0, 0], attributes: { gps_time: single(Float64Array.of(time)) } }
  expect(write(cloud, { format: 'las', scale: 1 }).bytes[6]).toBe(encoding)
})

test.each([1, 6])(
  'the scan angles of point format %i come back from CSV and PLY',
  async (format) => {
    const rest = format === 1 ? pack('Ib', 0, 15) : pack('IHh', 0, 0, 100)
    const cloud = await read(lasFile([[0, 0, 0, rest]], { minor: 4, format }))
    for (const via of ['csv', 'ply']) {
      const back = await reread(await reread(cloud, { format: via }), {
        format: 'las',
        scale: 0.01,
      })
      expect(valuesOf(back).scan_angle).toEqual([format === 1 ? 2500 : 100])
    }
  },
)

test('a colour that is added takes a point format and a version that have one', async () => {
  const cloud = await read(lasFile([[0, 0, 0]], { minor: 1, format: 1 }))
  cloud.attributes.color = { array: Uint8Array.of(255, 0, 1), itemSize: 3 }
  const { bytes } = write(cloud)
  expect([bytes[25], bytes[104], bytes.subarray(-6)]).toEqual([2, 3, pack('H', 65535, 0, 257)])
})

test.each([3, 4])('the waveforms of LAS 1.%i follow the points that stay', async (minor) => {
  const waveforms = vlr('LASF_Spec', 65535, 'samples', 'Q')
  const evlrs = minor === 4 ? [waveforms, vlr('mine', 1, 'more', 'Q')] : [waveforms]
  const settings = { minor, format: 4, evlrs, hasWaveforms: true, offset: [0, 0, 0] }
  const point = [0, 0, 0]
  const { bytes } = write(select(await read(lasFile([point, point], settings)), [1]))
  expect(bytes).toEqual(lasFile([point], settings))
})

test.each([
  ['variable', 100],
  ['extended variable', 243],
])('a header that counts too many %s length records is read, and mended', async (kind, countAt) => {
  const settings = {
    minor: 4,
    vlrs: [vlr('a', 1, 'one')],
    evlrs: [vlr('b', 2, 'two', 'Q')],
    gap: 'xx',
  }
  const sound = lasFile([[1, 2, 3]], settings)
  const cloud = await read(sound.with(countAt, 3))
  expect(cloud.warnings).toEqual([
    expect.stringContaining(`counts 3 ${kind} length records, but the file holds 1`),
  ])
  expect(write(cloud).bytes).toEqual(write(await read(sound)).bytes)
})
