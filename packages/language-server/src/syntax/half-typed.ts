// Reads a template that does not compile, as most are while someone types.
import type { ParsedCode, TemplateTag, ViewsInspection } from '@pagewright/core'
import { parseCode } from '@pagewright/views/internal'
import type { AnyNode, Program } from 'acorn'
import { isDummy, parse } from 'acorn-loose'

/** A tag that is not closed yet ends where the next HTML tag starts. */
export function scanLoosely(text: string, views: Pick<ViewsInspection, 'scanTags' | 'delimiters'>): TemplateTag[] {
  const { middle, close } = views.delimiters
  return views.scanTags(text).map((tag) => {
    const end = tag.offset + tag.content.length
    const isClosed = ['', '-', '_'].some((trim) => text.startsWith(trim + middle + close, end))
    return isClosed ? tag : { ...tag, content: tag.content.replace(/<[/!a-z].*/is, '') }
  })
}

export function parseLoosely(code: string): ParsedCode<AnyNode> {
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
