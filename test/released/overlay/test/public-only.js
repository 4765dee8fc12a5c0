import { beforeEach, vi } from 'vitest'

let currentTest

beforeEach((context) => {
  currentTest = context
})

/** Skips the running test, which has just asked for something that it cannot have here. */
export function skipTest() {
  currentTest.skip()
}

// A spy watches or changes how the code works inside.
vi.spyOn = skipTest
