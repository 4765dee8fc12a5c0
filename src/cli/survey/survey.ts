import type { Comparison } from '../../io/operations/plan/comparison.js'
import type { Job, WritingHost } from '../job/job.js'
import type { Resources, Sizes } from './memory-budget.js'
import type { UnpackedInput } from './read/unpack.js'

/** A job that runs as tasks, once its inputs have been unpacked and its comparison planned. */
export interface Survey {
  job: Job
  host: WritingHost
  resources: Resources
  files: UnpackedInput[]
  comparison: Comparison
  sizes: Sizes
}
