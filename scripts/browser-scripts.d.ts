/** browser-scripts.js bundles and minifies a file that is imported in this way, and gives its code as text. */
declare module '*?script' {
  const code: string
  export default code
}
