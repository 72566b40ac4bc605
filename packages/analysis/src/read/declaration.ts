// Reads `<%# @data { … } %>` and `<%# @data<T> { … } %>`.
import { parseSync } from 'rolldown/utils'

export interface Declaration {
  readonly type: string
  readonly offset: number
  readonly hasSyntaxError: boolean
  /** For generic data: the text from `<` to `>`, and the names in it. */
  readonly parameters?: { readonly text: string; readonly offset: number; readonly names: readonly string[] }
}

const DECLARATION = /^(\s*@data(?:\s+|(?=<)))(\S.*?)\s*$/s

/** `offset` is that of the comment's content. */
export function readDeclaration(comment: string, offset: number): Declaration | undefined {
  const [, lead = '', text] = DECLARATION.exec(comment) ?? []
  if (text === undefined) return undefined
  const start = offset + lead.length
  // A constraint may have a `>` of its own, so each is tried as the end of the parameters.
  for (const { 0: closer, index } of text.startsWith('<') ? text.matchAll(/(?<!=)>\s*/g) : []) {
    const parameters = text.slice(0, index + 1)
    const names = listParameterNames(parameters, 'unknown')
    if (names === undefined) continue
    const type = text.slice(index + closer.length)
    return {
      type,
      offset: start + index + closer.length,
      hasSyntaxError: listParameterNames(parameters, type) === undefined,
      parameters: { text: parameters, offset: start, names },
    }
  }
  return { type: text, offset: start, hasSyntaxError: listParameterNames('', text) === undefined }
}

/** Returns `undefined` for a syntax error. */
function listParameterNames(parameters: string, type: string): string[] | undefined {
  const { errors, program } = parseSync('data.ts', `type Data${parameters} = ${type}\n`)
  if (errors.length > 0) return undefined
  const [alias] = parameters === '' ? [] : program.body
  return alias?.type === 'TSTypeAliasDeclaration' ? alias.typeParameters?.params.map(({ name }) => name.name) : []
}
