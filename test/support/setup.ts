import fc from 'fast-check'
import { random } from './random.js'

const seed = Number(process.env.POINTSET_SEED ?? 1)
fc.configureGlobal({ seed })
// The hash seed and the k-d tree's pivots come from here, and a failure must repeat.
Math.random = random(seed)
