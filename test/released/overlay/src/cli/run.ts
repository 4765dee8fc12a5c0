import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { skipTest } from '../../test/public-only.js'

const COMMAND = fileURLToPath(
  new URL('../../../node_modules/pointset/dist/cli.js', import.meta.url),
)

/** The released tests call the command as this function. It starts today's as a process. */
export async function run(argv, { stdin = [], stdout, stderr }) {
  if (stderr.isTTY) skipTest()
  const result = spawnSync(process.execPath, [COMMAND, ...argv], {
    input: Buffer.concat(stdin),
    maxBuffer: Number.POSITIVE_INFINITY,
  })
  if (result.stdout.length > 0) stdout.write(result.stdout)
  if (result.stderr.length > 0) stderr.write(result.stderr)
  return result.status
}
