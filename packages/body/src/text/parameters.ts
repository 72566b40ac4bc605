export interface HeaderValue {
  /** What comes before the parameters, in lower case. */
  type: string
  /** Parameter values by lower-case name. */
  parameters: Map<string, string>
}

const LITERAL = /;\s*(?:([^\s;="]+)\s*=\s*(?:"([^"]*)"\s*|([^\s;"][^;"]*))?)?(?=;|$)/y
const ESCAPED = /;\s*(?:([^\s;="]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"\s*|([^\s;"][^;"]*))?)?(?=;|$)/y

/**
 * Parses a header such as `form-data; name="a"`, or returns `undefined` if it is malformed. Browsers send a backslash
 * literally, while some libraries use it to escape quotes. So it counts as an escape only if the header cannot be
 * parsed otherwise.
 */
export function parseHeader(header: string): HeaderValue | undefined {
  const start = header.includes(';') ? header.indexOf(';') : header.length
  const parameters = parseParameters(header, start, LITERAL) ?? parseParameters(header, start, ESCAPED)
  return parameters && { type: header.slice(0, start).trim().toLowerCase(), parameters }
}

function parseParameters(header: string, start: number, grammar: RegExp): Map<string, string> | undefined {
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
