const METRES_PER_DEGREE = 111_195

/** The distance between two [lng, lat] positions that lie close together. */
export function metres(a, b) {
  const east = (b[0] - a[0]) * Math.cos((a[1] * Math.PI) / 180)
  const north = b[1] - a[1]
  return METRES_PER_DEGREE * Math.sqrt(east * east + north * north)
}

/** A binary heap that gives out the entry with the least `distance` first. */
export class Queue {
  #heap = []

  get size() {
    return this.#heap.length
  }

  push(entry) {
    const heap = this.#heap
    let at = heap.length
    while (at > 0 && heap[(at - 1) >> 1].distance > entry.distance) {
      heap[at] = heap[(at - 1) >> 1]
      at = (at - 1) >> 1
    }
    heap[at] = entry
  }

  pop() {
    const heap = this.#heap
    const least = heap[0]
    const last = heap.pop()
    if (heap.length === 0) return least
    let at = 0
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1].distance < heap[child].distance) child++
      if (heap[child].distance >= last.distance) break
      heap[at] = heap[child]
      at = child
    }
    heap[at] = last
    return least
  }
}
