/** The steps between reading and matching, which are the same however a job is run. */

import type { Comparison } from '../../io/operations/plan/comparison.js'
import { type Profile, profileOf } from '../../io/operations/plan/file-profile.js'
import type { Rules } from '../../io/operations/plan/options.js'
import { planComparison } from '../../io/operations/plan/plan-comparison.js'
import { TABLE_OPTIONS } from '../../io/read.js'
import type { Source } from '../../io/source.js'
import { checkFlags, Failure } from './failure.js'
import { outputOver } from './inputs.js'
import type { Host, Job } from './job.js'

/**
 * Describes an input for planning. Fails, and names the file, if it lacks an attribute in the
 * rules.
 */
export function profileInput(name: string, source: Source, rules: Rules): Profile {
  return checkFlags(name, () => profileOf(name, source, rules))
}

/** Checks how the inputs were read, and decides how their points will be compared. */
export function planJob(job: Job, profiles: Profile[][], host: Host): Comparison {
  const warn = (message: string): void => host.warn(job.subject, message)
  const inputs = job.operands.flat()
  for (const [file, { name, guessedColumns, hasUnreadRecords }] of profiles.flat().entries()) {
    if (guessedColumns) host.note(name, guessedColumns)
    const replaced = hasUnreadRecords && outputOver([inputs[file]], job)
    if (!replaced) continue
    const cause = `the ignored bytes may be points, so ${replaced.path} was not replaced`
    throw new Failure(`${name}: ${cause}: write to a new file`)
  }
  const hasTable = profiles.flat().some(({ isTable }) => isTable)
  for (const flag of TABLE_OPTIONS) {
    if (job.reading[flag] === undefined || hasTable) continue
    warn(`ignored --${flag}, since no input is a table`)
  }
  return checkFlags(job.subject, () => planComparison(job.command, profiles, job.rules, warn))
}
