import { expect, test } from 'vitest'
import { folder } from '../cli/command.js'
import { lines } from './files.js'

test.each(['nan', 'inf'])('the bounds leave out a whole point that has %s', async (word) => {
  const files = folder({ 'a.xyz': lines('1 2 3', `${word} 9 9`, '4 0 3') })
  expect((await files.report('info @a.xyz')).bounds).toEqual({ min: [1, 0, 3], max: [4, 2, 3] })
})

test.each(['nan', 'inf'])('a point with %s meets its equal in a distant file', async (word) => {
  const files = folder({
    'a.xyz': lines('0 0 0', `${word} 5 1`),
    'b.xyz': lines('100 100 0', `${word} 5 2`),
  })
  await files.report('union @a.xyz @b.xyz --by x,y --tolerance 0.1 -o @c.xyz')
  expect(files.text('c.xyz')).toBe(lines('0 0 0', `${word} 5 1`, '100 100 0'))
})
