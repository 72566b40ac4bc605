import { require } from '@pagewright/core'
import type { Function as FunctionNode, Options, Pattern } from 'acorn'
import type { Param } from '../page/page.ts'

const OPTIONS: Options = {
  ecmaVersion: 'latest',
  allowImportExportEverywhere: true,
  allowSuperOutsideMethod: true,
  checkPrivateFields: false,
}

/** Reads URL parameters from a function's signature: `(request, category, tab = 'a', ...path) => …` has three. */
export function readSignature(fn: (...args: never[]) => unknown): Param[] {
  // A bound function has no source text, so only the number of its required parameters is known.
  const patterns: (Pattern | undefined)[] = parseParameters(fn.toString()) ?? Array.from({ length: fn.length })
  const afterRequest = patterns[0]?.type === 'RestElement' ? patterns : patterns.slice(1)

  return afterRequest.map((pattern, index) => {
    const fallback = `segment${index + 1}`
    if (pattern?.type === 'RestElement')
      return { name: getName(pattern.argument, fallback), type: 'string', count: 'rest' }
    if (pattern?.type === 'AssignmentPattern')
      return { name: getName(pattern.left, fallback), type: 'string', count: 'optional' }
    return { name: getName(pattern, fallback), type: 'string', count: 'one' }
  })
}

function getName(pattern: Pattern | undefined, fallback: string): string {
  return pattern?.type === 'Identifier' ? pattern.name : fallback
}

function parseParameters(source: string): Pattern[] | undefined {
  const { parseExpressionAt }: typeof import('acorn') = require('acorn')
  // The source of a method, `show(request) {}`, parses only inside an object.
  for (const wrapped of [`({ fn: ${source} })`, `({ ${source} })`]) {
    try {
      const object = parseExpressionAt(wrapped, 0, OPTIONS) as unknown as { properties: { value: FunctionNode }[] }
      return object.properties[0]?.value.params
    } catch {}
  }
  return undefined
}
