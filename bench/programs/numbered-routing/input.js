export { input } from '../routing/input.js'
