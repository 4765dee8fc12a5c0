export type { NumberArray } from './values/arrays.js'
