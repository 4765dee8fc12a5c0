import type { Command } from 'commander'
import { BAD_USAGE, Failure } from './job/failure.js'
import { jobsFlag, queueFlag, type RunFlags, runOptionsOf } from './run-options.js'
import { startWorker } from './survey/runners/worker.js'
import type { Terminal } from './terminal.js'

const SIGNALS = ['SIGINT', 'SIGTERM'] as const

export function addWorkerCommand(program: Command, terminal: Terminal): void {
  program
    .command('worker')
    .description('take tasks from a queue, until interrupted')
    .addOption(queueFlag('the Redis URL to take tasks from'))
    .requiredOption('--root <folder>', 'touch no file outside this folder')
    .addOption(jobsFlag())
    .action(async (flags: RunFlags & { root: string }) => {
      const { queue, jobs, say } = runOptionsOf(flags, terminal)
      if (!queue) throw new Failure('a worker needs --queue, or POINTSET_QUEUE', BAD_USAGE)
      const stop = await startWorker({ queue, root: flags.root, jobs, say })
      await nextSignal()
      say('finishing the tasks in hand; another interrupt stops at once')
      await stop()
    })
}

function nextSignal(): Promise<void> {
  return new Promise((resolve) => {
    const onSignal = (): void => {
      for (const signal of SIGNALS) process.off(signal, onSignal)
      resolve()
    }
    for (const signal of SIGNALS) process.on(signal, onSignal)
  })
}
