import { EdgeTable } from '../table/edge-table.js'
import { checkFlag, checkOptions } from '../values/checks.js'
import type { CollectionOptions } from './collection.js'

/** What `EdgeSet` and `EdgeMap` take. */
export interface EdgeOptions extends CollectionOptions {
  /** Whether the order of the ends counts, whichever kind of `Edge` comes in. False by default. */
  directed?: boolean | undefined
}

export function edgeTable(options: EdgeOptions | undefined): EdgeTable {
  const { directed, capacity } = checkOptions(options, ['directed', 'capacity'])
  return new EdgeTable(checkFlag('directed', directed)).reserve(capacity)
}
