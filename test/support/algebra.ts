/** The set operations on arrays of distinct numbers, in the order that the contract gives. */
export const algebra = {
  union: (a, b) => [...new Set([...a, ...b])],
  intersection: (a, b) => a.filter((id) => b.includes(id)),
  difference: (a, b) => a.filter((id) => !b.includes(id)),
  symmetricDifference: (a, b) => [...algebra.difference(a, b), ...algebra.difference(b, a)],
  isSubsetOf: (a, b) => a.every((id) => b.includes(id)),
  isSupersetOf: (a, b) => b.every((id) => a.includes(id)),
  isDisjointFrom: (a, b) => !a.some((id) => b.includes(id)),
}
