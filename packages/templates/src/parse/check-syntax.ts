import type { AnyNode } from 'acorn'
import { TemplateSyntaxError } from '../errors.ts'
import { createDialect, type EjsOptions } from '../source/ejs-options.ts'
import { locate, type Source } from '../source/location.ts'
import { planAwaits } from './awaits.ts'
import { type Bindings, findBindings } from './bindings.ts'
import { generate } from './generate.ts'
import { parse } from './parse.ts'
import { findPrintTags } from './print-tags.ts'

/** Throws the syntax error that views would throw for a template, without compiling it. */
export function checkSyntax(source: Source, options: EjsOptions): void {
  const isStrict = options.strict === true
  const script = generate(source, options)
  const tree = parse(script)
  const bindings = findBindings(tree, createDialect(options), isStrict)
  planAwaits(script, tree, findPrintTags(tree.nodes, bindings))

  // Node has the last word, because acorn knows nothing of the `strict` option, and accepts syntax that is too new.
  const code = script.code.split('')
  for (const node of tree.nodes) {
    const standIn = findStandIn(node, bindings)
    if (standIn !== undefined) code.splice(node.start, standIn.length, ...standIn)
  }
  const plain = code.join('').replace(/\bfor\s*await\b/g, 'for')
  try {
    new Function(`${isStrict && !bindings.dynamic ? '"use strict";' : ''}{\n${plain}\n}`)
  } catch (cause) {
    throw locate(new TemplateSyntaxError((cause as Error).message, { cause }), source)
  }
}

/** Text that covers the start of a node which the compiler rewrites, and which Node might refuse as it is written. */
function findStandIn(node: AnyNode, { uses, vars }: Bindings): string | undefined {
  if (node.type === 'AwaitExpression') return 'void '
  if (node.type === 'UnaryExpression' && node.operator === 'delete' && uses.has(node.argument)) return 'typeof'
  const id = node.type === 'VariableDeclarator' ? node.id : undefined
  if (id?.type === 'Identifier' && vars.has(id.name)) return toHarmlessName(id)
  return uses.has(node) ? toHarmlessName(node) : undefined
}

/** A name such as `package` is reserved in strict mode, but the compiler turns it into a property. */
const toHarmlessName = ({ start, end }: AnyNode) => '$'.repeat(end - start)
