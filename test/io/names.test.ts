import { readCloud } from 'pointset/io'
import { expect, test } from 'vitest'

const table = Buffer.from('1 2 3\n')
const ply = Buffer.from(
  'ply\nformat ascii 1.0\nelement vertex 0\nproperty float x\nproperty float y\nproperty float z\nend_header\n',
)

test.each([
  [table, { name: 'scan.TXT' }, 'txt'],
  [table, { name: 'scan.txt.gz' }, 'txt'],
  [table, { name: 'scan.dat' }, 'xyz'],
  [table, { name: 'folder/.txt' }, 'xyz'],
  [table, { name: 'scan.txt', format: 'xyz' }, 'xyz'],
  [ply, { name: 'scan.txt' }, 'ply'],
])(
  'a name tells the format after the option and a signature: %#',
  async (bytes, options, format) => {
    expect((await readCloud(bytes, options)).format).toBe(format)
  },
)

test('a name is a string', async () => {
  await expect(readCloud(table, { name: 1 })).rejects.toThrow(/^name: expected a string/)
})
