import { vi } from 'vitest'
import { KernelNumbering } from '../../src/bulk/kernel-numbering.js'

export function withoutKernel(run) {
  const open = vi.spyOn(KernelNumbering, 'open').mockReturnValue(undefined)
  try {
    return run()
  } finally {
    open.mockRestore()
  }
}

/** Runs something, and fails unless the kernel took part. */
export function throughKernel(run) {
  const insert = vi.spyOn(KernelNumbering.prototype, 'insert')
  try {
    const result = run()
    if (insert.mock.calls.length === 0) throw new Error('The kernel was not used')
    return result
  } finally {
    insert.mockRestore()
  }
}
