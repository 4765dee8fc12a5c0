import { dedupe } from 'pointset'

export const run = (flat) => dedupe(flat).index.length
