export { cloud as input } from '../data.js'
