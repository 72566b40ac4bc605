/** webassembly.js compiles a file in WebAssembly's text format, and gives the module in Base64. */
declare module '*.wat' {
  const binary: string
  export default binary
}
