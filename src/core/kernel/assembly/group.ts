// A group is four buckets, which one SIMD comparison searches. Its full buckets come first. An empty
// bucket is 0. A full one holds an entry number plus one under a mask, and a tag of hash bits above.
// A set of a group's buckets is four bits, called lanes.

export const GROUP_SHIFT: u32 = 4

/** The lanes that have a tag. The tag 0 is also that of empty buckets. */
export function lanesTagged(group: u32, tags: v128, masks: v128): u32 {
  return i32x4.bitmask(i32x4.eq(v128.andnot(v128.load(group), masks), tags))
}

export function lanesEmpty(group: u32): u32 {
  return i32x4.bitmask(i32x4.eq(v128.load(group), i32x4.splat(0)))
}

export function withoutFirst(lanes: u32): u32 {
  return lanes & (lanes - 1)
}

/** The same lanes, or with none, the last: a way to pick a bucket without a branch. */
export function orLast(lanes: u32): u32 {
  return lanes | 0b1000
}

/** The address of the bucket in the first of some lanes. */
export function firstBucket(group: u32, lanes: u32): u32 {
  return group + (ctz(lanes) << 2)
}

/** The entry that a bucket names, or -1 if it is empty. */
export function entryIn(bucket: u32, mask: u32): i32 {
  return (load<i32>(bucket) & mask) - 1
}

export function setBucket(bucket: u32, tag: u32, entry: u32): void {
  store<u32>(bucket, tag | (entry + 1))
}

export function hasRoom(group: u32): bool {
  return load<u32>(group, 12) === 0
}

/** Needs room. The whole group is written, since a load soon after would stall on a narrower store. */
export function pushFront(group: u32, tag: u32, entry: u32): void {
  const bucket = i32x4.splat(tag | (entry + 1))
  v128.store(group, v128.shuffle<u32>(bucket, v128.load(group), 3, 4, 5, 6))
}
