/** The steps between reading and matching, which are the same however a job is run. */

import type { Comparison } from '../../io/operations/plan/comparison.js'
import { type Profile, profileOf } from '../../io/operations/plan/file-profile.js'
import type { Rules } from '../../io/operations/plan/options.js'
import { planComparison } from '../../io/operations/plan/plan-comparison.js'
import type { Source } from '../../io/source.js'
import { checkFlags } from './failure.js'
import type { Host, Job } from './job.js'

/**
 * Describes an input for planning. Fails, and names the file, if it lacks an attribute in the
 * rules.
 */
export function profileInput(name: string, source: Source, rules: Rules): Profile {
  return checkFlags(name, () => profileOf(name, source, rules))
}

/** Decides how points will be compared, and gives the warnings that do not depend on the points. */
export function planJob(job: Job, profiles: Profile[][], host: Host): Comparison {
  const warn = (message: string): void => host.warn(job.subject, message)
  const hasTable = profiles.flat().some(({ isTable }) => isTable)
  for (const flag of ['columns', 'delimiter', 'decimal'] as const) {
    if (job.reading[flag] === undefined || hasTable) continue
    warn(`ignored --${flag}, since no input is a table`)
  }
  return checkFlags(job.subject, () => planComparison(job.command, profiles, job.rules, warn))
}
