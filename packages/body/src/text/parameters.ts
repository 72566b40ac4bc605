export interface HeaderValue {
  /** What comes before the parameters, in lower case. */
  type: string
  /** By their names in lower case. */
  parameters: Map<string, string>
}

const LITERAL = /;\s*(?:([^\s;="]+)\s*=\s*(?:"([^"]*)"\s*|([^\s;"][^;"]*))?)?(?=;|$)/y
const ESCAPED = /;\s*(?:([^\s;="]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"\s*|([^\s;"][^;"]*))?)?(?=;|$)/y

/**
 * Reads a header such as `form-data; name="a"`, or gives `undefined` if it is malformed. Browsers send a backslash as
 * itself while some libraries escape quotes with one, so it is an escape only where the header makes no sense otherwise.
 */
export function parseHeader(header: string): HeaderValue | undefined {
  const start = header.includes(';') ? header.indexOf(';') : header.length
  const parameters = parametersOf(header, start, LITERAL) ?? parametersOf(header, start, ESCAPED)
  return parameters && { type: header.slice(0, start).trim().toLowerCase(), parameters }
}

function parametersOf(header: string, start: number, grammar: RegExp): Map<string, string> | undefined {
  const parameters = new Map<string, string>()
  grammar.lastIndex = start
  while (grammar.lastIndex < header.length) {
    const match = grammar.exec(header)
    if (!match) return undefined
    const [, name, quoted, bare = ''] = match
    const value = grammar === ESCAPED ? quoted?.replace(/\\(["\\])/g, '$1') : quoted
    if (name) parameters.set(name.toLowerCase(), value ?? bare.trimEnd())
  }
  return parameters
}
