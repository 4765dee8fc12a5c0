import type { TaskInput, TaskName, TaskOutput } from './tasks.js'

/** Somewhere that tasks run: in any order, and maybe more than once. */
export interface Runner {
  run<N extends TaskName>(name: N, input: TaskInput<N>): Promise<TaskOutput<N>>
  /** Abandons the tasks that have not finished. It may be called again. */
  close(): Promise<void>
}
