import type { TemplateTag } from '@pagewright/templates/parse'
import { type Declaration, readDeclaration } from './declaration.ts'
import { MappedText } from './mapped-text.ts'

export interface ScriptTag extends TemplateTag {
  /** Where it starts in the script. The text before the tag is printed there. */
  readonly position: number
}

/** The code of a template without its text, and the type that it declares for its data. */
export interface Script {
  readonly code: MappedText<undefined>
  /** Its tags, comments too. */
  readonly tags: readonly ScriptTag[]
  readonly declared: Declaration | undefined
}

/** Joins the code of the tags into one script, in which a tag that prints becomes a call of `__print`. */
export function extractScript(tags: readonly TemplateTag[]): Script {
  const code = new MappedText<undefined>()
  let declared: Script['declared']
  const placed: ScriptTag[] = []

  for (const tag of tags) {
    const { kind, content, offset } = tag
    placed.push({ ...tag, position: code.text.length })
    if (kind === 'comment') {
      declared ??= readDeclaration(content, offset)
    } else {
      const prints = kind !== 'eval'
      code.write(prints ? ';__print(' : ';', undefined, offset)
      code.copy(prints ? content.replace(/;\s*$/, '') : content, undefined, offset)
      code.write(prints ? '\n)\n' : '\n', undefined, offset + content.length)
    }
  }
  // This stands for the text at the end, which may be all that follows an `else`.
  const last = tags.findLast(({ kind }) => kind !== 'comment')
  if (last?.kind === 'eval') code.write(';', undefined, last.offset + last.content.length)
  return { code, declared, tags: placed }
}
