declare module 'virtual:kernel' {
  /**
   * The WebAssembly binary that the build compiles from `assembly/`. Hex gzips better than base64.
   */
  const hex: string
  export default hex
}
