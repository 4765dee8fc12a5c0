/**
 * Holds a collection's storage where only code that asks for `content` can see it. Deep equality,
 * cloning and freezing go by own properties, and a `Sealed` has none. A private field of the
 * collection itself would hide as well, but could not be read through a `Proxy` of the collection.
 */
export class Sealed<T> {
  readonly #content: T

  constructor(content: T) {
    this.#content = content
  }

  get content(): T {
    return this.#content
  }
}
