import fc from 'fast-check'
import { expect, test } from 'vitest'
import { read } from './files.js'

async function expectAsNumber(texts) {
  const { positions } = await read(texts.map((text) => `${text} 0 0\n`).join(''), { format: 'xyz' })
  const wrong = texts.filter((text, i) => !Object.is(positions[3 * i], Number(text)))
  expect(wrong).toEqual([])
}

test('hard cases read as Number reads them', async () => {
  await expectAsNumber(
    `0 -0 +1 .5 -.5 5. 1.e2 1E+2 1e-2 0.1 5400000.01 1e22 1e23 1e-22 1e-23 8.41e21 9007199254740991
    9007199254740993 9007199254740992.5 9007199254740995 4503599627370497.5 2251799813685248.25
    0.30000000000000004 1.7976931348623157e308 1.8e308 5e-324 2e-324 2.2250738585072011e-308 0e999
    1e${'9'.repeat(400)} 0.${'0'.repeat(400)}1e401 ${'9'.repeat(400)} 000000000000000000001.5
    9007199254740993.0000000000000000001 Infinity -Infinity NaN`.split(/\s+/),
  )
})

test('any digits, with any exponent, read as Number reads them', async () => {
  const decimal = fc
    .tuple(fc.bigInt(0n, 10n ** 21n), fc.nat(21), fc.nat(22), fc.integer({ min: -30, max: 30 }))
    .map(([integer, cut, point, exponent]) => {
      const digits = `${integer}`.slice(0, 22 - cut)
      return `${digits.slice(0, point)}.${digits.slice(point)}${exponent % 3 ? '' : `e${exponent}`}`
    })
  await expectAsNumber(fc.sample(decimal, 20_000))
})

test('numbers at and beside the middle between two floats round the right way', async () => {
  const middle = fc.tuple(fc.bigInt(2n ** 52n, 2n ** 53n - 1n), fc.nat(3), fc.bigInt(-1n, 1n))
  const texts = fc.sample(middle, 5000).map(([float, places, nudge]) => {
    const digits = (2n * float + 1n) * 5n ** BigInt(places) + nudge
    return `${digits}e-${places}`
  })
  await expectAsNumber(texts)
})

test('not-a-number and infinity have their usual spellings', async () => {
  const { positions } = await read('nan -inf INF\n-nan(ind) infinity NaN\n', { format: 'xyz' })
  expect([...positions]).toEqual([
    Number.NaN,
    -Infinity,
    Infinity,
    Number.NaN,
    Infinity,
    Number.NaN,
  ])
})

test.each(['0x10', '1e', '1e+', '1.2.3', '--1', '.', '-', '1_0', 'nano', '1f'])(
  '%s is no number',
  (text) =>
    expect(read(`1.5 2 3\n4 ${text} 6\n`)).rejects.toThrow(/^line 2: expected a number for y/),
)
