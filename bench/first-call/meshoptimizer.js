import { MeshoptSimplifier } from 'meshoptimizer/simplifier'

await MeshoptSimplifier.ready

export function run(flat) {
  const firsts = MeshoptSimplifier.generatePositionRemap(flat, 3)
  return firsts.reduce((count, first, i) => count + (first === i), 0)
}
