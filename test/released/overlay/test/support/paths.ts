/** The released helpers force a job into or out of the kernel. Here the package chooses. */
export const withoutKernel = (run) => run()
export const throughKernel = withoutKernel
