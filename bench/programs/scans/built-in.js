/** Counts the voxels that only the second scan touches, and those that only the first does. */
export function run({ before, after, voxel }) {
  const was = voxelsOf(before, voxel)
  const is = voxelsOf(after, voxel)
  return { appeared: difference(is, was).length, vanished: difference(was, is).length }
}

function voxelsOf(scan, voxel) {
  const cell = (at) => Math.floor(scan[at] / voxel)
  const voxels = new Set()
  for (let at = 0; at < scan.length; at += 3)
    voxels.add(`${cell(at)},${cell(at + 1)},${cell(at + 2)}`)
  return voxels
}

const difference = (a, b) => [...a].filter((key) => !b.has(key))
