/** The built command on real threads, and on a real queue. It needs `redis-server`. */

import { createHash } from 'node:crypto'
import { once } from 'node:events'
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { Queue, QueueEvents } from 'bullmq'
import { Redis } from 'ioredis'
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { writeTiles } from '../../../bench/files/terrain.js'
import { version } from '../../../package.json'
import { plyHeader, XYZ } from '../../io/files.js'
import { lazChunk, lazFile } from '../../support/laz.js'
import {
  COMMAND,
  freePort,
  PASSWORD,
  pointset,
  silentServer,
  start,
  startRedis,
  startWorker,
  until,
  urlOf,
} from './processes.js'

vi.setConfig({ testTimeout: 180_000 })

const outer = mkdtempSync(join(tmpdir(), 'pointset-'))
const root = join(outer, 'root')
const [out, work] = ['out', 'work'].map((name) => join(root, name))
const DEDUPE = 'dedupe tiles --tolerance 0.11 --out-dir out/clean --removed out/gone.las --json'
const SMALL = 'dedupe small.xyz -o out/small.xyz --work-dir work'
let expected = null

/** A digest of each output, which is then removed. */
function takeOutputs() {
  const names = readdirSync(out, { recursive: true }).filter((name) => name.includes('.'))
  const digest = (name) =>
    createHash('sha256')
      .update(readFileSync(join(out, name)))
      .digest('hex')
  const digests = Object.fromEntries(names.map((name) => [name, digest(name)]))
  for (const name of readdirSync(out)) rmSync(join(out, name), { recursive: true })
  return digests
}

async function resultOf(run) {
  const { code, stdout, stderr } = await run.ended
  expect(code, stderr).toBe(0)
  return { report: JSON.parse(stdout), outputs: takeOutputs() }
}

function queueAt(url) {
  const connection = new Redis(url, { maxRetriesPerRequest: null })
  const queue = new Queue('pointset', { connection })
  const events = new QueueEvents('pointset', { connection, lastEventId: '0-0' })
  onTestFinished(async () => {
    await Promise.all([queue.close(), events.close()])
    connection.disconnect()
  })
  return { queue, events }
}

beforeAll(() => {
  for (const path of [root, out, work]) mkdirSync(path)
  // This is too many points to run in memory under `--memory 256M`.
  writeTiles(join(root, 'tiles'), 2_400_000)
  writeFileSync(join(root, 'small.xyz'), '1 2 3\n1 2 3\n')
})
afterEach(() => {
  expect(readdirSync(work)).toEqual([])
  expect(takeOutputs()).toEqual({})
})
afterAll(() => rmSync(outer, { recursive: true }))

async function inMemory() {
  expected ??= await resultOf(pointset(root, `${DEDUPE} --memory 64G --work-dir missing`))
  expect(Object.keys(expected.outputs)).toHaveLength(5)
  return expected
}

describe('on threads', () => {
  it('gives the files of one pass', async () => {
    const direct = await inMemory()
    const run = pointset(root, `${DEDUPE} --memory 256M --jobs 2 --work-dir work`)
    await until(() => readdirSync(work).length > 0)
    expect(await resultOf(run)).toEqual(direct)
  })

  it('decodes LAZ in memory as one thread does', async () => {
    const chunks = Array.from({ length: 400 }, (_, i) => lazChunk([i % 7, 0, 0], 700, 166))
    writeFileSync(join(root, 'a.laz'), lazFile(chunks))
    const decode = (jobs) =>
      resultOf(
        pointset(root, `dedupe a.laz -o out/a.las --removed out/b.las --json --jobs ${jobs}`),
      )
    const one = await decode(1)
    expect(one.report.read).toBe(400 * 700)
    expect(await decode(3)).toEqual(one)
  })

  it.each([
    ['SIGINT', 2, () => readdirSync(work, { recursive: true }).length > 8],
    ['SIGTERM', 1, () => readdirSync(work, { recursive: true }).length > 8],
    ['SIGINT', 2, () => readdirSync(out).length > 0],
  ])('leaves nothing after %s on %i threads', async (signal, jobs, isTime) => {
    const run = pointset(root, `${DEDUPE} --memory 256M --jobs ${jobs} --work-dir work`)
    await vi.waitFor(() => expect(isTime()).toBe(true), { timeout: 60_000, interval: 2 })
    run.child.kill(signal)
    expect(await run.ended).toMatchObject({ signal, stderr: '' })
    expect(readdirSync(out)).toEqual([])
  })

  it('leaves nothing when Ctrl-C is held down', async () => {
    const run = pointset(root, `${DEDUPE} --memory 256M --jobs 2 --work-dir work`)
    await vi.waitFor(
      () => expect(readdirSync(work, { recursive: true }).length).toBeGreaterThan(30),
      {
        timeout: 60_000,
        interval: 2,
      },
    )
    const repeat = setInterval(() => run.child.kill('SIGINT'), 1)
    expect(await run.ended.finally(() => clearInterval(repeat))).toMatchObject({ signal: 'SIGINT' })
  })

  it('finishes, and leaves no temporary file, when stderr is closed early', async () => {
    // Each output gets a warning that it leaves out the comment.
    const header = plyHeader('ascii', 'comment lost', 'element vertex 1', ...XYZ)
    for (const name of ['a', 'b', 'c']) writeFileSync(join(root, `${name}.ply`), `${header}1 2 3\n`)
    const run = pointset(root, 'dedupe a.ply b.ply c.ply --out-dir out --output-format csv')
    run.child.stderr.destroy()
    expect((await run.ended).code).toBe(0)
    expect(Object.keys(takeOutputs()).sort()).toEqual(['a.csv', 'b.csv', 'c.csv'])
  })
})

describe('the real peak', () => {
  const BALLAST = 'globalThis.ballast = Buffer.alloc(450e6, 1)'
  const line = [COMMAND, 'dedupe', 'small.xyz', '--memory', '256M']
  const node = (...args) =>
    start(process.execPath, args, { cwd: root, env: { ...process.env, POINTSET_QUEUE: '' } }).ended

  it('gets a warning if the estimate missed it', async () => {
    const { code, stderr } = await node('--import', `data:text/javascript,${BALLAST}`, ...line)
    expect(stderr).toMatch(/^pointset: warning: small.xyz: has taken \d+ MB so far, [^\n]*\n$/)
    expect(code).toBe(0)
  })

  it('is not that of the program that started the command', async () => {
    const launch = `child_process.execFileSync(process.execPath, ${JSON.stringify(line)})`
    expect(await node('-e', `${BALLAST}; ${launch}`)).toMatchObject({ code: 0, stderr: '' })
  })
})

describe('on a queue', () => {
  it('waits for workers, and gives the same files though one is killed in mid-task', async () => {
    const direct = await inMemory()
    const { url } = await startRedis(outer)
    const { queue, events } = queueAt(url)
    const stalled = []
    events.on('stalled', ({ jobId }) => stalled.push(jobId))
    // This one looks in another database, and is no help.
    await startWorker(root, `${url}/1`)
    const driver = pointset(root, `${DEDUPE} --memory 256M --work-dir work`, { queue: url })
    await driver.says('waiting for a worker')

    const [victim, survivor] = await Promise.all([startWorker(root, url), startWorker(root, url)])
    // Each takes one task at a time. Frozen, the victim cannot finish the one that it is seen to have.
    await until(async () => {
      victim.child.kill('SIGSTOP')
      const active = await queue.getActive()
      if (active.length === 2 && active.every((job) => job.name === 'dedupeTile')) return true
      victim.child.kill('SIGCONT')
    })
    victim.child.kill('SIGKILL')

    expect(await resultOf(driver)).toEqual(direct)
    expect(stalled).toHaveLength(1)
    expect(driver.said.stderr).toMatch(/^pointset: waiting for a worker[^\n]*\n$/)
    survivor.child.kill('SIGTERM')
    const { code, stdout, stderr } = await survivor.ended
    expect(code).toBe(0)
    expect(stdout + stderr + driver.said.stderr).not.toContain(PASSWORD)
  })

  it('hands `--names` to the workers', async () => {
    const { url } = await startRedis(outer)
    await startWorker(root, url)
    const line = 'dedupe small.xyz --names z,y,x -o - --output-format csv --work-dir work'
    const { code, stdout } = await pointset(root, line, { queue: url }).ended
    expect([code, stdout]).toEqual([0, 'x,y,z\n3,2,1\n'])
  })

  it('outlives a Redis that restarts and forgets its tasks', async () => {
    const redis = await startRedis(outer)
    const driver = pointset(root, `${SMALL} --json`, { queue: redis.url })
    await driver.says('waiting for a worker')
    redis.child.kill('SIGKILL')
    await redis.ended
    await startRedis(outer, redis.port)
    await startWorker(root, redis.url)
    expect((await resultOf(driver)).report).toMatchObject({ read: 2, kept: 1 })
  })

  it('gives the same files when a paused worker resumes a task that another has done', async () => {
    const { url } = await startRedis(outer)
    const { queue } = queueAt(url)
    const rows = Array.from({ length: 400_000 }, (_, i) => `${i % 300_000} 1.5 2.5\n`)
    writeFileSync(join(root, 'long.xyz'), rows.join(''))
    const line = 'dedupe long.xyz -o out/long.xyz --work-dir work --json'
    const direct = await resultOf(pointset(root, line))

    const paused = await startWorker(root, url)
    const driver = pointset(root, line, { queue: url })
    const isActive = async (name) => (await queue.getActive()).some((job) => job?.name === name)
    await until(() => isActive('extract'))
    paused.child.kill('SIGSTOP')
    const other = await startWorker(root, url)
    // The job stands still until the first worker has run the task again, and found it gone.
    await until(() => isActive('splitByHash'))
    other.child.kill('SIGSTOP')
    paused.child.kill('SIGCONT')
    await paused.says('a task was taken back from this worker')
    other.child.kill('SIGCONT')
    expect(await resultOf(driver)).toEqual(direct)
    expect(paused.said.stderr).not.toMatch(/is not a function|Missing/)
  })

  it('gives up on a Redis that keeps its socket open but stops answering', async () => {
    const redis = await startRedis(outer)
    const driver = pointset(root, SMALL, { queue: redis.url })
    await driver.says('waiting for a worker')
    redis.child.kill('SIGSTOP')
    const { code, stderr } = await driver.ended
    expect([code, stderr]).toEqual([1, expect.stringMatching(/it has stopped answering\n$/)])
  })

  it.each(['client', 'xread'])("gives Redis's message to a user without %s", async (command) => {
    const rules = ['on', `>${PASSWORD}`, '~*', '&*', '+@all', `-${command}`]
    const { url } = await startRedis(outer, undefined, ['--user', 'limited', ...rules])
    const queue = url.replace('//:', '//limited:')
    const { code, stderr } = await pointset(root, SMALL, { queue }).ended
    expect(stderr).toMatch(new RegExp(`^pointset: Redis at \\S+ NOPERM .*'${command}`, 'm'))
    expect(stderr).not.toContain(PASSWORD)
    expect(code).toBe(1)
  })

  it('says that it waits for a worker, and then works, on a Redis without CLIENT', async () => {
    const { url } = await startRedis(outer, undefined, ['--rename-command', 'CLIENT', ''])
    const driver = pointset(root, `${SMALL} --json`, { queue: url })
    await driver.says('waiting for a worker')
    await startWorker(root, url)
    expect((await resultOf(driver)).report).toMatchObject({ read: 2, kept: 1 })
    expect(driver.said.stderr).toMatch(/^pointset: waiting for a worker[^\n]*\n$/)
  })

  it.each(['rediss', 'REDISS'])('starts with a TLS handshake for %s://', async (scheme) => {
    const { server, port } = await silentServer()
    const driver = pointset(root, SMALL, { queue: urlOf(port).replace('redis', scheme) })
    const [socket] = await once(server, 'connection')
    const [opening] = await once(socket, 'data')
    expect([...opening.subarray(0, 2)]).toEqual([0x16, 0x03])
    socket.destroy()
    expect((await driver.ended).code).toBe(1)
  })

  it.each(['SIGINT', 'SIGTERM'])(
    'withdraws its tasks at %s, and a worker goes on',
    async (signal) => {
      const { url } = await startRedis(outer)
      const { queue } = queueAt(url)
      const first = pointset(root, SMALL, { queue: url })
      await first.says('waiting for a worker')
      expect(await queue.count()).toBe(1)
      first.child.kill(signal)
      expect(await first.ended).toMatchObject({ signal })
      expect(await queue.count()).toBe(0)
      await startWorker(root, url)
      const { report } = await resultOf(pointset(root, `${SMALL} --json --queue ${url}`))
      expect(report.kept).toBe(1)
    },
  )

  it('names a bad tile, and keeps a worker inside its root', async () => {
    const { url } = await startRedis(outer)
    await startWorker(root, url)
    writeFileSync(join(root, 'bad.xyz'), '1 2 3\n4 five 6\n7 8 9\n')
    writeFileSync(join(outer, 'private.xyz'), '1 2 3\n')
    symlinkSync(join(outer, 'private.xyz'), join(root, 'link.xyz'))
    for (const [line, message] of [
      ['small.xyz bad.xyz --work-dir work', /^pointset: bad.xyz: line 2/m],
      ['../private.xyz --work-dir work', /private.xyz: lies outside the worker's --root/],
      ['link.xyz --work-dir work', /link.xyz: lies outside the worker's --root/],
      ['small.xyz --work-dir ..', /\.task: lies outside the worker's --root.*; use --work-dir/],
    ]) {
      const result = await pointset(root, `dedupe ${line} -o out/a.xyz`, { queue: url }).ended
      expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(message) })
    }
    expect(readdirSync(outer).sort()).toEqual(['private.xyz', 'root'])
  })

  it('refuses a task from another version, and one that is no task', async () => {
    const { url } = await startRedis(outer)
    const { queue, events } = queueAt(url)
    await startWorker(root, url)
    const send = async (data) => (await queue.add('buildMask', data)).waitUntilFinished(events)
    await expect(send({ version: '0.0.1' })).rejects.toThrow(
      `pointset ${version} refuses a task from version 0.0.1`,
    )
    const files = { taskFile: join(root, 'small.xyz'), outputFile: join(out, 'a.output') }
    await expect(send({ version, ...files })).rejects.toThrow('deserialize')
  })

  it('fails soon and clearly without Redis, and never shows the password', async () => {
    const [closed, silent, real] = [await freePort(), await silentServer(), await startRedis(outer)]
    const cases = [
      [urlOf(closed), 'connection refused'],
      [urlOf(silent.port), 'it does not answer'],
      [urlOf(real.port, `${PASSWORD}!`), 'WRONGPASS'],
      [`${real.url}/99`, 'DB index is out of range'],
    ].flatMap(([queue, cause]) =>
      [SMALL, 'worker --root .'].map(async (line) => {
        const { code, stdout, stderr } = await pointset(root, line, { queue }).ended
        expect([code, stdout]).toEqual([1, ''])
        expect(stderr).toMatch(/^pointset: cannot reach Redis at redis:\/\/127.0.0.1:\d+: .*\n$/)
        expect(stderr).toContain(cause)
        expect(stderr).not.toContain(PASSWORD)
      }),
    )
    await Promise.all(cases)
  })

  it('says which packages to install, and needs none for threads', async () => {
    const copy = mkdtempSync(join(tmpdir(), 'pointset-'))
    onTestFinished(() => rmSync(copy, { recursive: true }))
    cpSync(dirname(COMMAND), join(copy, 'dist'), { recursive: true })
    cpSync('package.json', join(copy, 'package.json'))
    mkdirSync(join(copy, 'node_modules'))
    for (const name of Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).dependencies)) {
      symlinkSync(resolve('node_modules', name), join(copy, 'node_modules', name))
    }
    const command = join(copy, 'dist/cli.js')
    for (const line of [SMALL, 'worker --root .']) {
      const result = await pointset(root, line, { command, queue: urlOf(await freePort()) }).ended
      expect(result).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('npm install bullmq ioredis'),
      })
    }
    const alone = await pointset(root, 'info tiles --memory 256M --jobs 2 --work-dir work', {
      command,
    }).ended
    expect(alone).toMatchObject({ code: 0, stderr: '' })
  })
})
