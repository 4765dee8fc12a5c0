// A group is four buckets, which one SIMD comparison can search. Its full buckets come first. An
// empty bucket is 0. A full bucket has its entry number plus one in the low bits, which the entry
// mask covers, and a tag of hash bits above them.
//
// "Lanes" are a set of a group's buckets, written as four bits.

export const GROUP_SHIFT: u32 = 4

/** Returns the lanes that hold the given tag. The tag 0 also matches empty buckets. */
export function lanesTagged(group: u32, tags: v128, masks: v128): u32 {
  return i32x4.bitmask(i32x4.eq(v128.andnot(v128.load(group), masks), tags))
}

export function lanesEmpty(group: u32): u32 {
  return i32x4.bitmask(i32x4.eq(v128.load(group), i32x4.splat(0)))
}

export function withoutFirst(lanes: u32): u32 {
  return lanes & (lanes - 1)
}

/**
 * Adds the last lane, so that `firstBucket` can pick a bucket without a branch even if none
 * matched.
 */
export function orLast(lanes: u32): u32 {
  return lanes | 0b1000
}

/** Returns the address of the bucket in the lowest of the given lanes. */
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

/**
 * Inserts a bucket at the front of a group, which must have room. It writes the whole group,
 * because a vector load soon afterwards would stall on a narrower store.
 */
export function pushFront(group: u32, tag: u32, entry: u32): void {
  const bucket = i32x4.splat(tag | (entry + 1))
  v128.store(group, v128.shuffle<u32>(bucket, v128.load(group), 3, 4, 5, 6))
}
