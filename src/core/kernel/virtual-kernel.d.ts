declare module 'virtual:kernel' {
  /** The WebAssembly binary that the build compiles from `assembly/`, in hex, which gzips best. */
  const hex: string
  export default hex
}
