// Reads a template that does not compile, as most are while someone types.
import { type Delimiters, type EjsOptions, getDelimiters } from '@pagewright/templates'
import { type ParsedCode, parseCode, scanTags, type TemplateTag } from '@pagewright/templates/parse'
import type { AnyNode, Program } from 'acorn'
import { isDummy, parse } from 'acorn-loose'

/** A tag that is not closed yet ends where the next HTML tag starts. */
export function scanLoosely(text: string, options: EjsOptions): TemplateTag[] {
  const delimiters = getDelimiters(options)
  const { middle, close } = delimiters
  const tags = scanTags(text, options).map((tag) => {
    const end = tag.offset + tag.content.length
    const isClosed = ['', '-', '_'].some((trim) => text.startsWith(trim + middle + close, end))
    return isClosed ? tag : { ...tag, content: tag.content.replace(/<[/!a-z].*/is, '') }
  })
  return [...tags, ...findEmptyTags(text, delimiters)].sort((a, b) => a.offset - b.offset)
}

/** ejs passes over `<%=%>`, which is where the cursor is once an editor has closed the tag. */
function findEmptyTags(text: string, { open, middle, close }: Delimiters): TemplateTag[] {
  const tags: TemplateTag[] = []
  for (const [mark, kind] of [
    ['=', 'escaped'],
    ['-', 'raw'],
  ] as const) {
    const opener = open + middle + mark
    for (let at = text.indexOf(opener + middle + close); at !== -1; at = text.indexOf(opener + middle + close, at + 1))
      tags.push({ kind, content: '', offset: at + opener.length })
  }
  return tags
}

export function parseLoosely(code: string): ParsedCode {
  try {
    return parseCode(code)
  } catch {
    return parseCode(code, parseBrokenCode)
  }
}

function parseBrokenCode(code: string): Program {
  const options = { allowReturnOutsideFunction: true, allowAwaitOutsideFunction: true, ranges: true }
  const program = parse(code, { ecmaVersion: 'latest', ...options })
  replaceDummies(program)
  return program
}

/** The parser fills each gap with a name that is not valid. The checks pass over `undefined`. */
function replaceDummies(node: unknown): void {
  if (typeof node !== 'object' || node === null) return
  if (isDummy(node as AnyNode)) Object.assign(node, { name: 'undefined' })
  else for (const child of Object.values(node)) replaceDummies(child)
}
