import { configureStore } from '@reduxjs/toolkit'
import * as core from 'pointset'
import { describe, expect, it } from 'vitest'
import { classesOf } from '../../support/classes.js'

describe.each(classesOf(core).filter(({ Type }) => Type))('$name', (kind) => {
  const { Type, of, key, item, isSet, options } = kind
  const put = (collection, id) => (isSet ? collection.add(key(id)) : collection.set(...item(id)))

  it('lives in a Redux Toolkit store, which still notices a real mutation', () => {
    const store = configureStore({
      reducer: (state = { seen: of(1) }, { type, id }) =>
        type === 'see' ? { seen: put(state.seen.clone(), id) } : state,
      middleware: (defaults) => defaults({ serializableCheck: false }),
    })
    for (const type of ['other', 'see', 'other']) store.dispatch({ type, id: 2 })
    expect(store.getState().seen).toEqual(of(1, 2))
    put(store.getState().seen, 3)
    expect(() => store.dispatch({ type: 'other' })).toThrow(/state mutation/)
  })

  it('lists its entries afresh after any change, to the list too', () => {
    const collection = of(1, 2)
    const listed = () => collection['[[Entries]]']
    const first = listed()
    expect(listed()).toBe(first)
    if (!isSet) collection.set(key(1), 'changed')
    expect(listed()).toEqual([...collection])
    listed().reverse()
    expect(listed()).toEqual([...collection])
  })

  it('works through a Proxy', () => {
    const target = of(1, 2)
    const proxy = new Proxy(target, {})
    expect(put(proxy, 3)).toBe(proxy)
    expect([proxy.delete(key(1)), proxy.has(key(2)), proxy.size]).toEqual([true, true, 2])
    for (const same of [target, proxy.clone(), proxy.filter(() => true)])
      expect(same).toEqual(of(2, 3))
    expect([proxy.equals(target), target.equals(proxy), proxy.indexOf(key(3))]).toEqual([
      true,
      true,
      1,
    ])
    expect([proxy.tolerance, proxy.voxel]).toEqual([options?.tolerance, options?.voxel])
    if (isSet) expect(proxy.intersection(new Proxy(of(3, 4), {}))).toEqual(of(3))
    expect(proxy.nearest?.([0, 0])).toEqual(target.nearest?.([0, 0]))
    expect(proxy.neighbors?.('hub')).toEqual(target.neighbors?.('hub'))
  })

  it('survives a deep freeze, as a built-in does', () => {
    const freeze = (value) => {
      if (Object(value) !== value) return
      for (const name of Reflect.ownKeys(Object.freeze(value))) freeze(value[name])
    }
    const collection = of(1)
    freeze(collection)
    expect(put(collection, 2)).toEqual(of(1, 2))
  })

  it.each(['tolerance', 'voxel'])(
    'takes %s as an ordinary property, and matches as before',
    (name) => {
      class Own extends Type {
        constructor() {
          super([item(1)], options)
          this[name] = 50
        }
      }
      const collection = new Own()
      expect(Object.getOwnPropertyDescriptor(collection, name)).toMatchObject({
        value: 50,
        writable: true,
      })
      expect(put(collection, 2).size).toBe(2)
      expect(collection.clone()[name]).toBe(options?.[name])
    },
  )
})
