declare module 'virtual:kernel' {
  /** The WebAssembly binary that the build compiles from `kernel/`, in base64. */
  const base64: string
  export default base64
}
