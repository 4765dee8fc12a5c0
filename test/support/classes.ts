/** Every class of collection in one copy of the package, each behind the same few functions. */
export function classesOf(modules) {
  const pointKey = (id) => [id + 0.5, -7]
  const keys = {
    Point: pointKey,
    Edge: (id) => [pointKey(id), 'hub'],
    Hash: (id) => ({ id: id + 0.5 }),
  }
  const variants = [
    ...['Point', 'Edge', 'Hash', 'ImmutablePoint', 'ImmutableEdge'].map((family) => [family]),
    ['Point', { tolerance: 0.1 }],
    ['Point', { voxel: 0.5 }],
    ['Edge', { tolerance: 0.1 }],
  ]
  return variants.flatMap(([family, options]) =>
    ['Set', 'Map'].map((shape) => {
      const key = keys[family.replace('Immutable', '')]
      const item = (id) => (shape === 'Set' ? key(id) : [key(id), { id }])
      const isPersistent = family.startsWith('Immutable')
      const Type = modules[family + shape]
      return {
        name: `${family}${shape}${options ? ` with ${Object.keys(options)}` : ''}`,
        Type,
        options,
        isPersistent,
        isSet: shape === 'Set',
        key,
        item,
        of: (...ids) => new Type(ids.map(item), options),
        without(collection, id) {
          const result = collection.delete(key(id))
          return isPersistent ? result : collection
        },
      }
    }),
  )
}
