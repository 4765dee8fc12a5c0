import { Las } from 'copc'
import fc from 'fast-check'
import { dedupeCloud, intersectClouds, select, subtractClouds, unionClouds } from 'pointset/io'
import { describe, expect, test } from 'vitest'
import { convertRecords } from '../../src/io/formats/las/convert.js'
import { sameSystem } from '../../src/io/formats/las/crs.js'
import { readHeader } from '../../src/io/formats/las/header.js'
import { planLas } from '../../src/io/formats/las/plan.js'
import { lasSource } from '../../src/io/formats/las/read.js'
import { emptySummary, mergeSummaries, summarize } from '../../src/io/formats/las/summary.js'
import { inMemory } from '../../src/io/formats/las/vlr.js'
import { extraBytes, join, lasFile, lines, pack, read, valuesOf, vlr, write } from './files.js'

async function unite(files, options) {
  const clouds = await Promise.all(files.map((file) => read(file)))
  const union = clouds.reduce((a, b) => unionClouds(a, b))
  const { bytes, warnings } = write(union, { format: 'las', ...options })
  const cloud = await read(bytes)
  return { bytes, warnings, cloud, values: valuesOf(cloud), view: Buffer.from(bytes) }
}

const headerOf = (bytes) => readHeader(inMemory(bytes), expect.unreachable)
const describeLas = (bytes) => lasSource(inMemory(bytes), headerOf(bytes), new Uint8Array())
const systemOf = (bytes) => describeLas(bytes).crs

describe('one cloud of decimals', () => {
  /** The text of `units / 10 ** places`, made without any floating point. */
  const decimal = (units, places) => {
    const digits = `${Math.abs(units)}`.padStart(places + 1, '0')
    const whole = `${units < 0 ? '-' : ''}${digits.slice(0, digits.length - places)}`
    return places > 0 ? `${whole}.${digits.slice(-places)}` : whole
  }
  const triple = (number) => fc.tuple(number, number, number)
  const spread = fc.integer({ min: -1e6, max: 1e6 })
  const spelling = fc.record({
    finer: fc.constantFrom(1, 2, 4, 5, 10, 100),
    shift: triple(spread),
    // A writer may have computed its offset, and be wrong in the last digit.
    slip: fc.constantFrom(1, 1 + Number.EPSILON, 1 - Number.EPSILON),
  })

  test('matches in full as LAS under any scale and offset, and as text', () =>
    fc.assert(
      fc.asyncProperty(
        fc.nat(7),
        triple(fc.integer({ min: -6e9, max: 6e9 })),
        fc.uniqueArray(triple(spread), { minLength: 1, maxLength: 30, selector: String }),
        fc.array(spelling, { minLength: 3, maxLength: 3 }),
        async (places, center, points, spellings) => {
          const rows = points.map((p) => p.map((units, i) => decimal(center[i] + units, places)))
          const files = spellings.map(({ finer, shift, slip }) =>
            lasFile(
              points.map((p) => p.map((units, i) => (units - shift[i]) * finer)),
              {
                scale: Number(`${1 / finer}e-${places}`),
                offset: shift.map((units, i) => Number(decimal(center[i] + units, places)) * slip),
              },
            ),
          )
          const text = lines(...rows.map((row) => row.join(' ')))
          const clouds = await Promise.all([...files, text].map((file) => read(file)))
          for (const [i, a] of clouds.entries()) {
            for (const b of clouds.slice(i + 1)) {
              const counts = [intersectClouds(a, b).count, subtractClouds(a, b).count]
              expect(counts).toEqual([points.length, 0])
            }
          }
          const shortest = lines(...rows.map((row) => row.map(Number).join(' ')))
          const { text: exported } = write({ ...clouds[0], attributes: {} }, { format: 'xyz' })
          expect(exported).toBe(shortest)

          // Each file gives a third of the points, and they join with none moved.
          const thirds = [0, 1, 2].map((n) => [...points.keys()].filter((i) => i % 3 === n))
          const parts = thirds.map((index, n) => select(clouds[n], index))
          const { bytes, warnings } = write(parts.reduce((a, b) => unionClouds(a, b)))
          const expected = select(clouds[3], thirds.flat()).positions
          expect([(await read(bytes)).positions, warnings]).toEqual([expected, []])
        },
      ),
      { numRuns: 40 },
    ))

  test.each([
    [0.01, 674521.9200134277],
    [0.01, 0.0000001],
    [0.003, 100],
    [2, 1],
    [1e-9, 123456789.123],
  ])('scale %f with offset %f is no decimal grid', async (scale, offset) => {
    const header = headerOf(lasFile([], { scale, offset: [offset, 0, 0] }))
    expect(header.grids[0].decimal).toBeUndefined()
    const cloud = await read(lasFile([[12345, 0, 0]], { scale, offset: [offset, 0, 0] }))
    expect(cloud.positions[0]).toBe(12345 * scale + offset)
  })

  test('an offset that is a rounding error away from 0 is 0', async () => {
    const cloud = await read(lasFile([[7, 0, 0]], { offset: [0.1 + 0.2 - 0.3, 0, 0] }))
    expect(cloud.positions[0]).toBe(0.07)
  })

  test('scaled extra bytes are decimals too', async () => {
    const descriptor = extraBytes(3, 'h', { options: 24, scale: 0.01, offset: -100 })
    const settings = { size: 22, vlrs: [vlr('LASF_Spec', 4, descriptor)] }
    const cloud = await read(lasFile([[0, 0, 0, pack('IIH', 0, 0, 10_007)]], settings))
    expect(valuesOf(cloud).h).toEqual([0.07])
  })
})

describe('the grid of a union', () => {
  const at = (x, scale, offset) => lasFile([[x, 0, 0]], { scale, offset: [offset, 0, 0] })

  test('is centred where the first offset does not reach', async () => {
    const { cloud, warnings } = await unite([at(1, 0.001, 0), at(7, 0.001, 4e6)])
    expect([[...cloud.positions], warnings]).toEqual([[0.001, 0, 0, 4000000.007, 0, 0], []])
    await expect(unite([at(1, 0.001, 0), at(7, 0.001, 5e6)])).rejects.toThrow(/no one LAS scale/)
  })

  test('is finer than both where neither scale divides the other', async () => {
    const { cloud, view } = await unite([at(1, 0.01, 0), at(1, 0.025, 0)])
    expect([[...cloud.positions], view.readDoubleLE(131)]).toEqual([
      [0.01, 0, 0, 0.025, 0, 0],
      0.005,
    ])
  })

  test('ignores a file that gives no point', async () => {
    const [a, b] = await Promise.all([read(at(1, 0.01, 0)), read(at(1, 0.01, 0.003))])
    const back = await read(write(select(unionClouds(a, b), [1])).bytes)
    expect(back.positions).toEqual(b.positions)
  })

  test('rounds slightly for offsets off the grid, unless points would merge', async () => {
    const [near, far] = [0.00123, 1000.00123]
    const { cloud, warnings } = await unite([at(1, 0.01, near), at(2, 0.01, far)])
    expect(cloud.positions[3]).toBeCloseTo(1000.02123, 10)
    expect(warnings).toEqual([expect.stringMatching(/rounded by up to 8.9e-13/)])
    await expect(unite([at(1, 0.01, near), at(-99_999, 0.01, far)])).rejects.toThrow(
      /1 point would merge/,
    )
  })

  test('is the `scale` asked for, with the bounds of the rounded points', async () => {
    const files = [at(126, 0.01, 0), at(1, 0.003, 1.3), at(-26, 0.01, 0)]
    const { cloud, warnings, bytes } = await unite(files, { scale: 0.1 })
    expect([...cloud.positions]).toEqual([1.3, 0, 0, 1.3, 0, 0, -0.3, 0, 0])
    expect(Las.Header.parse(join(bytes, new Uint8Array(200)))).toMatchObject({
      min: [-0.3, 0, 0],
      max: [1.3, 0, 0],
    })
    expect(warnings).toEqual(['rounding to 0.1 puts 1 point on top of others'])
  })
})

describe('the point format of a union', () => {
  const formats = [0, 1, 2, 3, 6, 7, 8]
  const noise = (seed) => Uint8Array.from({ length: 26 }, (_, i) => (seed + 37 * i * i) % 120)
  const fileOf = (format, x) => {
    const size = [20, 28, 26, 34, 0, 0, 30, 36, 38][format] - 12
    const rest = noise(50 * x + 9).map((byte, i) => (i === 2 || i === 3 ? byte + 128 : byte))
    return lasFile([[x, 0, 0, rest.subarray(0, size)]], { format, minor: format < 6 ? 2 : 4 })
  }

  test.each(formats.flatMap((a) => formats.map((b) => [a, b])))(
    '%i and %i keep every field in place',
    async (...pair) => {
      const files = pair.map(fileOf)
      const { values, bytes } = await unite(files)
      const has = (...some) => pair.some((format) => some.includes(format))
      const legacy = (has(1, 3) ? 1 : 0) + (has(2, 3) ? 2 : 0)
      expect(bytes[104]).toBe(
        has(8) ? 8 : has(7) || (has(6) && has(2, 3)) ? 7 : has(6) ? 6 : legacy,
      )
      expect(Object.keys(values)).not.toContain('extra_bytes')
      for (const [point, file] of files.entries()) {
        for (const [name, [value]] of Object.entries(valuesOf(await read(file)))) {
          if (name in values) expect(values[name][point], name).toBe(value)
          else expect(Math.abs(values.scan_angle[point] * 0.006 - value)).toBeLessThan(0.0031)
        }
      }
    },
  )

  test('names the fields that some points lack', async () => {
    const { warnings, values } = await unite([fileOf(1, 0), fileOf(2, 1), fileOf(3, 2)])
    expect([values.red[0], values.gps_time[1]]).toEqual([0, 0])
    expect(warnings).toEqual([
      `only some files have "gps_time", "red", "green", "blue": the others' points get 0`,
    ])
  })

  test('8-bit colours are scaled only beside 16-bit ones', async () => {
    const colored = (x, ...rgb) => lasFile([[x, 0, 0, pack('IIHHH', 0, 0, ...rgb)]], { format: 2 })
    const mixed = await unite([colored(0, 255, 128, 1), colored(1, 0, 0, 256)])
    expect(mixed.values).toMatchObject({ red: [65535, 0], green: [32896, 0], blue: [257, 256] })
    expect(mixed.warnings).toEqual([expect.stringMatching(/scaled 8-bit colours/)])
    const alike = await unite([colored(0, 255, 128, 1), colored(1, 0, 0, 0)])
    expect([alike.values.red, alike.warnings]).toEqual([[255, 0], []])
  })

  test("takes a table's columns for its fields", async () => {
    const table = 'x,y,z,Classification,ScanAngle,R,G,B\n1,2,3,6,15,255,0,1\n'
    const { values, bytes } = await unite([fileOf(6, 0), table])
    expect([bytes[104], bytes[105]]).toEqual([7, 36])
    expect([values.classification[1], values.scan_angle[1], values.blue]).toEqual([
      6,
      2500,
      [0, 257],
    ])
  })

  test('points of several files may come in any order', async () => {
    const clouds = await Promise.all([0, 1, 2].map((x) => read(fileOf([1, 6, 3][x], x))))
    const some = select(
      clouds.reduce((a, b) => unionClouds(a, b)),
      [2, 0, 1, 0, 2],
    )
    const back = await read(write(some).bytes)
    expect(back.positions).toEqual(some.positions)
    expect(valuesOf(back).intensity).toEqual(valuesOf(some).intensity)
  })
})

describe('GPS times', () => {
  const timed = (x, time, settings) =>
    lasFile([[x, 0, 0, pack('IId', 0, 0, time)]], { format: 1, ...settings })
  const newest = (x, time, settings) =>
    lasFile([[x, 0, 0, pack('IIHd', 0, 0, 0, time)]], {
      minor: 5,
      format: 6,
      encoding: 17,
      ...settings,
    })

  test('of two kinds get a warning', async () => {
    const { warnings, bytes } = await unite([timed(0, 5), timed(1, 4e8, { encoding: 1 })])
    expect(warnings).toEqual([expect.stringMatching(/GPS week time and adjusted standard/)])
    expect(bytes[6]).toBe(0)
    const offset = newest(1, 5, { encoding: 81, timeOffset: 1400 })
    expect((await unite([newest(0, 5), offset])).warnings).toEqual([
      expect.stringMatching(/adjusted standard GPS time and GPS time offset by 1400/),
    ])
    const same = newest(1, 5, { encoding: 81, timeOffset: 1000 })
    expect((await unite([newest(0, 5), same])).warnings).toEqual([])
  })

  test('keep their kind where only one file has any', async () => {
    const { warnings, bytes } = await unite([lasFile([[0, 0, 0]]), timed(1, 4e8, { encoding: 9 })])
    expect([bytes[6], warnings]).toEqual([
      9,
      [expect.stringMatching(/only one file has "gps_time"/)],
    ])
  })

  test('other than 0 bound the header of LAS 1.5, which keeps its offset', async () => {
    const settings = { encoding: 81, timeOffset: 1400 }
    const files = [newest(0, 7, settings), newest(1, 0, settings), newest(2, 3, settings)]
    const { view, cloud } = await unite(files)
    expect([cloud.count, view[25], view[6], view.readUInt16LE(94)]).toEqual([3, 5, 81, 393])
    expect(join(view.subarray(375, 393))).toEqual(pack('ddH', 7, 3, 1400))
    expect(write(select(cloud, [])).bytes.subarray(375)).toEqual(new Uint8Array(18))
  })
})

describe('extra bytes', () => {
  const ranged = (type, name, options = 6) =>
    extraBytes(type, name, { options, noData: 9, max: 900 })
  const fileOf = (descriptors, points, settings) =>
    lasFile(
      points.map(([x, bytes]) => [x, 0, 0, join(new Uint8Array(8), bytes)]),
      {
        size: 20 + points[0][1].length,
        vlrs: [vlr('LASF_Spec', 4, join(...descriptors))],
        ...settings,
      },
    )
  const rangeIn = (bytes, reader = 'readBigInt64LE') => {
    const descriptor = Buffer.from(bytes).subarray(Buffer.from(bytes).indexOf('amp') - 4)
    return [descriptor[3], Number(descriptor[reader](64)), Number(descriptor[reader](88))]
  }

  test.each([
    [4, 'h', 'readBigInt64LE', -1],
    [7, 'Q', 'readBigUInt64LE', 1],
    [9, 'f', 'readDoubleLE', -0.5],
  ])('of type %i state the range of the points that stay', async (type, letter, reader, least) => {
    const points = [
      [0, least],
      [0, 900],
      [1, 5],
    ].map(([x, value]) => [x, pack(letter, value)])
    const cloud = await read(fileOf([ranged(type, 'amp')], points))
    const kept = dedupeCloud(cloud)
    expect(rangeIn(write(kept).bytes, reader)).toEqual([6, least, 5])
    expect(rangeIn(write(select(cloud, [])).bytes, reader)).toEqual([0, 0, 0])
    kept.positions[0] += 1
    expect(rangeIn(write(kept).bytes, reader)).toEqual([6, least, 5])
  })

  test('leave out of their range the value that stands for none, also in an extended record', async () => {
    const evlrs = [vlr('LASF_Spec', 4, ranged(3, 'amp', 7), 'Q')]
    const points = [2, 9, 4].map((value) => [value, pack('H', value)])
    const cloud = await read(fileOf([], points, { minor: 4, vlrs: [], evlrs }))
    expect(rangeIn(write(cloud).bytes)).toEqual([7, 2, 4])
  })

  test('join by name, in any order, as float64 where their types differ', async () => {
    const tenths = extraBytes(1, 'h', { options: 8, scale: 0.1 })
    const a = fileOf([ranged(3, 'amp'), tenths], [[0, pack('HB', 7, 3)]])
    const b = fileOf([extraBytes(1, 'h'), ranged(3, 'amp')], [[1, pack('BH', 3, 1000)]])
    const both = await unite([a, b])
    expect([both.values, both.warnings]).toMatchObject([{ amp: [7, 1000], h: [0.3, 3] }, []])
    expect(rangeIn(both.bytes)).toEqual([6, 7, 1000])

    const withNone = await unite([lasFile([[5, 0, 0]]), a])
    expect([withNone.values.amp, rangeIn(withNone.bytes)]).toEqual([
      [0, 7],
      [6, 0, 7],
    ])
    expect(withNone.warnings).toEqual([expect.stringMatching(/only one file has "amp", "h"/)])
    const unranged = fileOf([extraBytes(3, 'amp')], [[2, pack('H', 2000)]])
    expect(rangeIn((await unite([a, unranged])).bytes)).toEqual([6, 7, 2000])
  })

  test('that differ only in their offset keep their values', async () => {
    const shifted = (x, offset) =>
      fileOf([extraBytes(1, 'h', { options: 16, offset })], [[x, pack('B', 1)]])
    expect((await unite([shifted(0, 10), shifted(1, 20)])).values.h).toEqual([11, 21])
  })

  test('that a file lacks are outside the range, where 0 stands for none', async () => {
    const file = fileOf([extraBytes(3, 'amp', { options: 7 })], [[0, pack('H', 7)]])
    expect(rangeIn((await unite([file, lasFile([[5, 0, 0]])])).bytes)).toEqual([7, 7, 7])
  })

  test('stay apart where float64 would round them', async () => {
    const wide = fileOf([extraBytes(7, 'id')], [[0, pack('Q', 2n ** 63n + 1n)]])
    const { values } = await unite([wide, fileOf([extraBytes(2, 'id')], [[1, pack('b', -1)]])])
    expect(values).toMatchObject({ id: [2n ** 63n + 1n, 0n], id_2: [0, -1] })
  })

  test('that nothing describes follow the new point format, however many', async () => {
    const bytes = Uint8Array.from({ length: 300 }, (_, i) => i)
    const { values } = await unite([fileOf([], [[0, bytes]]), lasFile([[1, 0, 0]], { format: 1 })])
    const first = [...values.extra_bytes.slice(0, 255), ...values.extra_bytes_2.slice(0, 45)]
    expect(first).toEqual([...bytes])
  })
})

describe('coordinate systems', () => {
  const keys = (...pairs) =>
    vlr(
      'LASF_Projection',
      34735,
      pack('H', 1, 1, 0, pairs.length, ...pairs.flatMap(([k, v]) => [k, 0, 1, v])),
    )
  const wkt = (text, size = 'H') => vlr('LASF_Projection', 2112, `${text}\0`, size)
  const id = (code) => `AUTHORITY["EPSG","${code}"]`
  const GEOGRAPHIC = `GEOGCS["ETRS89",DATUM["d",${id(6258)}],${id(4258)}]`
  const utm = (zone) =>
    `PROJCS["UTM (zone ${zone})",${GEOGRAPHIC},UNIT["m",1,${id(9001)}],${id(25800 + zone)}]`
  const withHeight = (code) => `COMPD_CS["both",${utm(32)},VERT_CS["h",${id(code)}]]`
  const fileOf = (x, vlrs, settings) => lasFile([[x, 0, 0]], { vlrs, ...settings })
  const EXTENDED = { minor: 4, format: 6, encoding: 16 }

  test.each([
    [keys([1024, 1], [2048, 4258], [3072, 25832]), 'EPSG:25832', false],
    [keys([1024, 2], [2048, 4326], [4096, 5773]), 'EPSG:4326+5773', true],
    [keys([2048, 4326]), 'EPSG:4326', true],
    [keys([2048, 4326], [3072, 32767]), 'an unnamed system', false],
    [wkt(utm(32)), 'UTM (zone 32) (EPSG:25832)', false],
    [wkt(GEOGRAPHIC), 'ETRS89 (EPSG:4258)', true],
    [wkt(withHeight(7837)), 'both (EPSG:25832+7837)', false],
    [wkt(`COMPD_CS["a\nb",${GEOGRAPHIC}]`), 'a b (EPSG:4258)', true],
    [
      wkt('PROJCRS["p", BASEGEOGCRS["g", ID["EPSG",4326]], ID["EPSG",32633]]'),
      'p (EPSG:32633)',
      false,
    ],
    [wkt('GEODCRS["g", CS[ellipsoidal,2]]'), 'g', true],
    [wkt('GEODCRS["g", CS[Cartesian,3]]'), 'g', false],
    [wkt(''), undefined, undefined],
    [keys(), undefined, undefined],
  ])('%# is named %s', (record, name, inDegrees) => {
    const source = describeLas(fileOf(0, [record]))
    expect([source.crs?.name, source.inDegrees]).toEqual([name, inDegrees])
  })

  test.each([
    [keys([3072, 25832]), wkt(utm(32)), true],
    [keys([3072, 25833]), wkt(utm(32)), false],
    [wkt(withHeight(7837)), wkt(utm(32)), true],
    [wkt(withHeight(7837)), wkt(withHeight(5783)), false],
    [wkt('PROJCS["a", PARAMETER["m", 9]]'), wkt('PROJCS["a",PARAMETER["m",9]]'), true],
    [wkt('PROJCS["a", PARAMETER["m", 9]]'), wkt('PROJCS["a",PARAMETER["m",15]]'), false],
    [keys([3072, 32767], [3074, 16032]), keys([3072, 32767], [3074, 16033]), false],
  ])('pair %# is told apart, or not', (a, b, isSame) => {
    expect(sameSystem(systemOf(fileOf(0, [a])), systemOf(fileOf(0, [b])))).toBe(isSame)
  })

  describe('without a name or a code', () => {
    const wkt1 = (name, meridian = '9', datum = 'WGS_1984') =>
      `PROJCS["${name}",GEOGCS["g",DATUM["${datum}",SPHEROID["s",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["central_meridian",${meridian}],UNIT["metre",1]]`
    const WKT2 = `PROJCRS["",BASEGEOGCRS["g",DATUM["World Geodetic System 1984",ELLIPSOID["e",6378137,298.257223563,LENGTHUNIT["metre",1]]]],CONVERSION["c",METHOD["Transverse Mercator"],PARAMETER["Longitude of natural origin",9,ANGLEUNIT["degree",0.0174532925199433]]],CS[Cartesian,2],AXIS["(E)",east,LENGTHUNIT["metre",1]]]`

    test.each([
      [wkt(wkt1('', '9.0', 'D_WGS_1984')), undefined],
      [wkt(WKT2), undefined],
      [wkt(wkt1('', '15')), 'the central meridian is "9" in one and "15" in the other'],
      [wkt(wkt1('', '9', 'ETRS89')), 'the datum is "wgs 1984" in one and "etrs89" in the other'],
      [wkt(wkt1('').replace('"metre",1', '"foot",0.3048')), 'the unit is "1" in one and "0.3048"'],
      [keys([3072, 32767], [3074, 16032]), 'one is WKT and the other GeoTIFF keys'],
    ])('are compared by what they define (%#)', async (record, difference) => {
      const [a, b] = [
        await read(fileOf(0, [wkt(wkt1('unnamed'))])),
        await read(fileOf(1, [record])),
      ]
      const warnings = []
      unionClouds(a, b, { onWarning: (message) => warnings.push(message) })
      expect(warnings).toEqual(difference ? [expect.stringContaining(difference)] : [])
    })
  })

  test('the header says which of two forms counts, and keys may cite a name', () => {
    const directory = pack('H', 1, 1, 0, 2, 3072, 0, 1, 25833, 3073, 34737, 8, 4)
    const cited = [
      vlr('LASF_Projection', 34735, directory),
      vlr('LASF_Projection', 34737, 'old|zone 33|'),
    ]
    const names = [0, 16].map(
      (encoding) => systemOf(fileOf(0, [wkt(utm(32)), ...cited], { encoding })).name,
    )
    expect(names).toEqual(['zone 33 (EPSG:25833)', 'UTM (zone 32) (EPSG:25832)'])
  })

  test('a union names the heights and the other records that it drops', async () => {
    const shared = vlr('mine', 1, 'same')
    const files = [
      fileOf(0, [wkt(utm(32)), shared]),
      fileOf(1, [shared, wkt(withHeight(7837))]),
      fileOf(2, [vlr('mine', 1, 'more')]),
    ]
    expect((await unite(files.slice(0, 2))).warnings).toEqual([
      "left out of the LAS file: the second file's coordinate system",
    ])
    expect((await unite(files)).warnings[0]).toMatch(/another file's variable length records$/)
  })

  test('a union keeps the only one, whichever file has it', async () => {
    const stated = fileOf(0, [keys([3072, 25832])])
    for (const files of [
      [stated, fileOf(1, [], { format: 3 })],
      [fileOf(1, []), stated],
    ]) {
      const { bytes, warnings } = await unite(files)
      expect(systemOf(bytes).name).toBe('EPSG:25832')
      expect(warnings.join()).not.toMatch(/coordinate system/)
    }
    const { bytes, warnings } = await unite([stated, fileOf(1, [], EXTENDED)])
    expect([systemOf(bytes).name, bytes[6]]).toEqual(['EPSG:25832', 0])
    expect(warnings[0]).toMatch(/as GeoTIFF keys, where point format 6 asks for WKT/)
  })

  test('a union takes WKT for the extended formats, and names the system that it drops', async () => {
    const later = (zone) => fileOf(2, [], { ...EXTENDED, evlrs: [wkt(utm(zone), 'Q')] })
    const files = [fileOf(0, [keys([3072, 25832])]), fileOf(1, [], { ...EXTENDED, encoding: 0 })]
    const { bytes, warnings } = await unite([...files, later(32)])
    expect([systemOf(bytes).name, bytes[6]]).toEqual(['UTM (zone 32) (EPSG:25832)', 16])
    expect(warnings.join()).not.toMatch(/coordinate system/)
    const differing = await unite([files[0], later(33)])
    expect(systemOf(differing.bytes).name).toBe('EPSG:25832')
    expect(differing.warnings.at(-1)).toMatch(/left out .* the second file's coordinate system$/)
  })
})

test('runs of records, summarised in any order, give the bytes of the whole', async () => {
  const vlrs = [vlr('LASF_Spec', 4, extraBytes(1, 'amp', { options: 6 }))]
  const points = (from, size) =>
    Array.from({ length: 9 }, (_, i) => [
      from + i,
      i,
      -i,
      new Uint8Array(size - 12).fill(11 * i + 1),
    ])
  const files = [
    lasFile(points(0, 35), { format: 3, size: 35, vlrs }),
    lasFile(points(50, 30), { minor: 5, format: 6, scale: 0.001, evlrs: [vlr('a', 1, 'b', 'Q')] }),
  ]
  const runsOf = (file) => {
    const header = structuredClone(headerOf(file))
    const { pointsStart, pointSize } = header
    const run = (start, end) => ({
      records: lasSource(
        inMemory(file),
        header,
        file.subarray(pointsStart + start * pointSize, pointsStart + end * pointSize),
      ).records,
      rows: Uint32Array.from({ length: end - start }, (_, i) => i),
    })
    const runs = [run(0, 4), run(4, 4), run(4, 9)]
    const summary = runs
      .map(({ records, rows }) => summarize(header, records, rows))
      .reduceRight(mergeSummaries, emptySummary(header))
    expect(summary.colorDepth).toBe(header.pointFormat === 3 ? 16 : 0)
    return { header, runs, summary }
  }
  const inputs = files.map(runsOf)
  const warnings = []
  const plan = structuredClone(planLas(inputs, { warn: (text) => warnings.push(text) }))
  const body = inputs.flatMap(({ header, runs }, input) =>
    runs.map(({ records, rows }) => convertRecords(plan, input, header, records, rows)),
  )
  expect(await unite(files)).toMatchObject({
    bytes: join(plan.head, ...body, ...plan.tail),
    warnings,
  })
})

test('more than 2^32 points take the header of LAS 1.4', () => {
  const header = headerOf(lasFile([[1, 2, 3]]))
  const summary = { ...emptySummary(header), count: 5e9 }
  const { head } = planLas([{ header, summary }], { warn: expect.unreachable })
  expect(Las.Header.parse(head)).toMatchObject({
    minorVersion: 4,
    pointCount: 5e9,
    pointDataOffset: 375,
  })
  expect(head.subarray(107, 111)).toEqual(new Uint8Array(4))
})

test('classes and scan angles keep their fields where a legacy format is written anew', async () => {
  const legacy = await read(lasFile([[0, 0, 0, pack('HBBb', 0, 9, 2, 15)]]))
  const extended = await read(
    lasFile([[1, 0, 0, pack('HBBBBh', 0, 17, 0, 40, 0, -100)]], { minor: 4, format: 6 }),
  )
  const edited = unionClouds(legacy, extended)
  edited.attributes.intensity.array[0] = 7
  const asPly = await read(write(extended, { format: 'ply' }).bytes)
  for (const union of [edited, unionClouds(legacy, asPly)]) {
    const { bytes } = write(union)
    const values = valuesOf(await read(bytes))
    expect(values).toMatchObject({ classification: [2, 40], scan_angle: [2500, -100] })
    expect(Las.Header.parse(bytes)).toMatchObject({
      minorVersion: 4,
      pointDataRecordFormat: 6,
      pointDataRecordLength: 30,
      pointCount: 2,
    })
  }
})

test("LAStools' records and the file's source stay only while they are true", async () => {
  const vlrs = [10, 20, 30].map((id) => vlr('LAStools', id, 'data'))
  const tile = (sourceId, ...xs) => {
    const file = lasFile(
      xs.map((x) => [x, 0, 0]),
      { vlrs },
    )
    file[4] = sourceId
    return file
  }
  const stated = ({ bytes, warnings }) => {
    const { sourceId, records } = headerOf(bytes)
    return [sourceId, records.map(({ id }) => id), warnings.length]
  }
  const cloud = await read(tile(7, 1, 1))
  expect(stated(write(cloud))).toEqual([7, [10, 20], 0])
  expect(stated(write(dedupeCloud(cloud)))).toEqual([7, [10], 1])
  expect(stated(await unite([tile(7, 1), tile(7, 2)]))).toEqual([7, [], 1])
  expect(stated(await unite([tile(7, 1), tile(8, 2)]))).toEqual([0, [], 1])
})
