import type { WriteOptions } from '../../../io/cloud.js'
import type { Header } from '../../../io/formats/las/header.js'
import type { Chunks } from '../../job/job.js'
import type { MaskedPiece } from '../read/blocks.js'
import type { WholeFile } from '../read/stored-file.js'

/** An input that has a part in an output. Only LAS and LAZ have a `header`. */
export interface Contributor extends WholeFile {
  /** Its number among the job's inputs. */
  file: number
  header?: Header | undefined
  /** Their masks pick the points that the output takes, and `kept` counts those. */
  pieces: MaskedPiece[]
}

export interface PlannedOutput {
  name: string
  contributors: Contributor[]
  options: WriteOptions
}

/** An output whose tasks are done, so that only its bytes remain to be handed over. */
export interface PreparedOutput {
  warnings: string[]
  chunks(progress: (fraction: number) => void): Chunks
}
