import { PointSet } from 'pointset'

/** Counts the voxels that only the second scan touches, and those that only the first does. */
export function run({ before, after, voxel }) {
  const was = PointSet.from(before, { voxel })
  const is = PointSet.from(after, { voxel })
  return { appeared: is.difference(was).size, vanished: was.difference(is).size }
}
