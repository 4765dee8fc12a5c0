import { dedupeCloud, select, unionClouds } from 'pointset/io'
import { describe, expect, test } from 'vitest'
import { extraBytes, join, lasFile, pack, read, vlr, write } from './files.js'

const TYPE_CODES = { B: 1, h: 4, Q: 7 }

/** A LAS file with a field called "range", and a point for each value from x = `firstX` on. */
function rangeFile(firstX, values, { noData, letter = 'h', scale } = {}) {
  const options = (noData === undefined ? 0 : 1) | (scale ? 8 : 0)
  const descriptor = extraBytes(TYPE_CODES[letter], 'range', { options, noData, scale })
  const rests = values.map((value) => join(new Uint8Array(8), pack(letter, value)))
  return lasFile(
    rests.map((rest, i) => [firstX + i, 0, 0, rest]),
    { size: 12 + rests[0].length, vlrs: [vlr('LASF_Spec', 4, descriptor)] },
  )
}

const rangeOf = ({ attributes: { range } }) => [[...range.array], range.noData]
const rewritten = async (cloud, options) => rangeOf(await read(write(cloud, options).bytes))

test.each([
  [{ noData: -9999 }, [-9999, 12], [[-9999, 12], -9999]],
  [{ noData: -9999, scale: 0.01 }, [-9999, 12], [[-99.99, 0.12], -99.99]],
  [{ noData: 7, letter: 'Q' }, [7, 12], [[7n, 12n], 7n]],
  [{}, [-9999, 12], [[-9999, 12], undefined]],
])('%j is given in the units of the array, and stays with it', async (field, stored, expected) => {
  const cloud = await read(rangeFile(0, stored, field))
  for (const same of [cloud, select(cloud, [0, 1]), dedupeCloud(cloud)]) {
    expect(rangeOf(same)).toEqual(expected)
    expect(await rewritten(same)).toEqual(expected)
  }
  expect(await rewritten(structuredClone(cloud), { scale: 0.01 })).toEqual(expected)
  expect('noData' in cloud.attributes.intensity).toBe(false)
})

test('a value that the user sets is declared, and checked', async () => {
  const cloud = await read(rangeFile(0, [-9999, 12], { noData: -9999 }))
  cloud.attributes.range.noData = 12
  expect(await rewritten(cloud)).toEqual([[-9999, 12], 12])
  cloud.attributes.range.noData = '12'
  expect(() => write(cloud)).toThrow(/range.noData: expected a number or a bigint/)
})

describe('a union has one no-data value', () => {
  const first = rangeFile(0, [-9999, 12], { noData: -9999 })
  test.each([
    ['the first', rangeFile(2, [-1, 5], { noData: -1 }), [[-9999, 12, -9999, 5], -9999]],
    [
      'across types and scales',
      rangeFile(2, [255, 5], { noData: 255, letter: 'B', scale: 0.1 }),
      [[-9999, 12, -9999, 0.5], -9999],
    ],
    ['where a file declares none', rangeFile(2, [0, 5]), [[-9999, 12, 0, 5], -9999]],
    ['for a file without the field', lasFile([[2, 0, 0]]), [[-9999, 12, -9999], -9999]],
    [
      'the second, if the first is a measurement there',
      rangeFile(2, [-1, -9999], { noData: -1 }),
      [[-1, 12, -1, -9999], -1],
    ],
    ['NaN, if each is a measurement', rangeFile(2, [-9999]), [[NaN, 12, -9999], NaN]],
  ])('%s', async (_, second, expected) => {
    const union = unionClouds(await read(first), await read(second))
    expect(rangeOf(union)).toEqual(expected)
    expect(await rewritten(union)).toEqual(expected)
    union.positions[2] = 1
    expect(await rewritten(union)).toEqual(expected)
  })

  test('and the warning says what a file without the field gets', async () => {
    const warnings = []
    const onWarning = (message) => warnings.push(message)
    const union = unionClouds(await read(lasFile([[2, 0, 0]])), await read(first), { onWarning })
    const expected = [`only one file has "range": the other's points get the no-data value, -9999`]
    expect([warnings, write(union).warnings]).toEqual([expected, expected])
  })
})

test.each(['csv', 'ply', 'pcd'])('%s gets the value as it is, with a warning', async (format) => {
  const cloud = await read(rangeFile(0, [-9999, 12], { noData: -9999 }))
  const warning = expect.stringMatching(/^-9999 means "no data" in "range"/)
  expect(await rewritten(cloud, { format })).toEqual([[-9999, 12], undefined])
  expect(write(cloud, { format }).warnings).toContainEqual(warning)
  expect(write(select(cloud, [1]), { format }).warnings).not.toContainEqual(warning)
})

test.each([
  ['B', 9999],
  ['h', 70000],
  ['h', -70000],
])(
  'gaps in a field of type %s get its no-data value %i, which needs a wider one',
  async (letter, noData) => {
    const own = await read(rangeFile(0, [15, 12], { noData, letter }))
    const without = await read(lasFile([[9, 0, 0]]))
    const union = unionClouds(own, without)
    expect(await rewritten(union)).toEqual([[15, 12, noData], noData])
    expect(await rewritten(unionClouds(without, own))).toEqual([[noData, 15, 12], noData])
    union.positions[2]++
    expect(await rewritten(union)).toEqual([[15, 12, noData], noData])
  },
)
