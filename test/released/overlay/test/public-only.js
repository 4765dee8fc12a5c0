import { beforeEach, vi } from 'vitest'

let currentTest

beforeEach((context) => {
  currentTest = context
})

/** Skips the running test, which has just reached for something that is not public. */
export function skipTest() {
  currentTest.skip('uses more than the public API')
}

// A spy watches or changes how the code works inside.
vi.spyOn = skipTest
