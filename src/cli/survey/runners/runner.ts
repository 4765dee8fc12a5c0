import type { TaskInput, TaskName, TaskOutput } from './tasks.js'

/** Runs tasks, on threads or on a queue. It may run them in any order, and more than once. */
export interface Runner {
  run<N extends TaskName>(name: N, input: TaskInput<N>): Promise<TaskOutput<N>>
  /** Abandons the tasks that have not finished. It may be called again. */
  close(): Promise<void>
}
