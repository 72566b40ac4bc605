// Words what TypeScript says of a name.
import type TypeScript from 'typescript'
import type { MarkupKind } from 'vscode-languageserver'
import { ts } from '../typescript.ts'

/** With `name`, it leaves out how the generated module declares that name, as in `const` or `(property) Helpers.`. */
export function formatSignature(parts: TypeScript.SymbolDisplayPart[] | undefined, name?: string): string {
  const start = parts?.findIndex(({ text, kind }) => text === name && kind !== 'text') ?? -1
  return ts.displayPartsToString(parts?.slice(Math.max(start, 0)))
}

export function formatDocs(
  { documentation, tags = [] }: Pick<TypeScript.QuickInfo, 'documentation' | 'tags'>,
  format: MarkupKind,
): string {
  const notes = tags.map(({ name, text }) => {
    const note = ts.displayPartsToString(text)
    if (format === 'plaintext') return `@${name}${name === 'example' ? '\n' : ' '}${note}`
    return name === 'example' ? formatCode(note) : `*@${name}* ${note}`
  })
  return [ts.displayPartsToString(documentation), ...notes].filter(Boolean).join('\n\n')
}

export function formatCode(code: string): string {
  return `\`\`\`typescript\n${code}\n\`\`\``
}
