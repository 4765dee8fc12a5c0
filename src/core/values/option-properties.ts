/**
 * Shows options as properties of a class. Assigning to one makes an ordinary property in its place,
 * as if the class had none of that name, and does not change how the collection behaves. So a
 * subclass is free to use the name for a field of its own.
 */
export function showOptions<Instance extends object, Name extends string>(
  prototype: Instance,
  names: readonly Name[],
  optionsOf: (instance: Instance) => { [option in Name]?: unknown },
): void {
  for (const name of names) {
    Object.defineProperty(prototype, name, {
      configurable: true,
      get(this: Instance): unknown {
        return optionsOf(this)[name]
      },
      set(this: Instance, value: unknown): void {
        Object.defineProperty(this, name, {
          value,
          writable: true,
          enumerable: true,
          configurable: true,
        })
      },
    })
  }
}
