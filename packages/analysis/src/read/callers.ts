import type { AnyNode, CallExpression } from 'acorn'
import type { Code } from './code.ts'
import type { Project } from './project.ts'
import { readName, readStringLiteral } from './syntax.ts'

/** A call such as `reply.view('home', data)` in the app's code. */
export interface Caller {
  readonly code: Code
  readonly call: CallExpression
  readonly name: string
  /** The template, if there is one of that name. */
  readonly file: string | undefined
}

const RENDERERS = /^(reply|res|response|app|fastify|server|instance|this)$/

export function findCallers({ code, app }: Project): Caller[] {
  const resolve = (name: string) =>
    app.views.flatMap((views) => {
      try {
        return views.resolve('view', name)
      } catch {
        return []
      }
    })

  return code.flatMap((each) =>
    each.nodes.flatMap((call) => {
      if (!isViewCall(call)) return []
      const name = readStringLiteral(call.arguments[0])
      if (name === undefined) return []
      return { code: each, call, name, file: resolve(name)[0] }
    }),
  )
}

export function isViewCall(node: AnyNode): node is CallExpression {
  const callee = node.type === 'CallExpression' ? node.callee : undefined
  return (
    callee?.type === 'MemberExpression' && /^view(Async)?$/.test(readName(callee) ?? '') && isRenderer(callee.object)
  )
}

/** Other libraries have a `view` too, so this goes by the usual names, also before calls such as `.code(404)`. */
function isRenderer(node: AnyNode): boolean {
  if (node.type === 'CallExpression') return node.callee.type === 'MemberExpression' && isRenderer(node.callee.object)
  return RENDERERS.test(node.type === 'ThisExpression' ? 'this' : (readName(node) ?? ''))
}
