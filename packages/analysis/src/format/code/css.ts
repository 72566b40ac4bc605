import type { Span } from '../../read/html.ts'

const TOKEN =
  /\/\*[\s\S]*?\*\/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|url\([^'"()]*\)|#[\w-]+|\d*\.?\d+(?![\w-]*-)|(?:[\w-]|\\[\s\S])+|\s+|[\s\S]/gi

/** Describes a style sheet by its tokens, with only the white space and the spelling that a browser may tell apart. */
export function describeCss(css: string): string {
  const described: string[] = []
  let part: string[] = []
  for (const token of [...(css.match(TOKEN) ?? []), ';']) {
    if (token.startsWith('/*')) described.push(token.replace(/\s+/g, ''))
    else if (!'{};'.includes(token)) part.push(token)
    else {
      const text = token === '{' ? describeSelector(part) : describeDeclaration(part)
      described.push(text, token === ';' ? '' : token)
      part = []
    }
  }
  return described.filter(Boolean).join('\n')
}

function describeSelector(tokens: readonly string[]): string {
  return join(tokens)
    .replace(/ ?([,>+~]) ?|([(:]) | (\))/g, '$1$2$3')
    .replace(/^(@\w+) ?/, '$1 ')
    .replace(/=([\w-]+)\]/g, '="$1"]')
}

function describeDeclaration(tokens: readonly string[]): string {
  const spelled = tokens.map((token) => (token.startsWith('#') ? token.toLowerCase() : token))
  return join(spelled)
    .replace(/ ?([,:!/*]) ?|(\() | (\))/g, '$1$2$3')
    .replace(/^[a-z][\w-]*/i, (property) => property.toLowerCase())
}

function join(tokens: readonly string[]): string {
  const spell = (token: string) => {
    if (/^['"]./s.test(token)) return `"${token.slice(1, -1).replace(/[^\w-]/g, (each) => `%${each.charCodeAt(0)}%`)}"`
    return /^\s/.test(token) ? ' ' : /^\d*\.?\d+$/.test(token) ? String(Number(token)) : token
  }
  return tokens.map(spell).join('').replace(/ +/g, ' ').trim()
}

/** Prettier leaves the lines of a comment where they are. */
export function findCssComments(css: string): Span[] {
  return [...css.matchAll(/\/\*[\s\S]*?\*\//g)].map(({ 0: comment, index }) => ({
    start: index,
    end: index + comment.length,
  }))
}
