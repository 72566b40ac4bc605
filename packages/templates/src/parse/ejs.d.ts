// The ejs package ships no types. This declares the part of it that this folder uses.
declare module 'ejs' {
  class Template {
    constructor(text: string, options: object)
    /** The JavaScript generated so far. */
    source: string
    /** The kind of tag that the scanner is in. */
    mode: 'eval' | 'escaped' | 'raw' | 'comment' | 'literal' | null
    /** Matches any delimiter, such as `<%=` or `-%>`. */
    regex: RegExp
    /** Splits the text into delimiters and the pieces between them. */
    parseTemplateText(): string[]
    generateSource(): void
    scanLine(token: string): void
  }
  const ejs: { Template: typeof Template }
  export default ejs
}
