import type { AnyNode } from 'acorn'
import type { Problem } from '../../problem.ts'
import type { Code } from '../../read/code.ts'
import { listAlternatives, readName, splitConcatenation } from '../../read/syntax.ts'
import { describeDeadLink } from './links.ts'
import { PRINTED, type Routes } from './routes.ts'

/** Checks the paths that a script gives to `redirect()` and `reply.redirect()`. */
export function checkRedirects({ file, text, nodes }: Code, routes: Routes): Problem[] {
  // Express's `res.redirect()` may lead to a route of Express, and those are not known.
  const isRedirect = (callee: AnyNode) =>
    readName(callee) === 'redirect' &&
    (callee.type === 'MemberExpression' ? readName(callee.object) === 'reply' : text.includes('pagewright'))

  return nodes.flatMap((node) => {
    if (node.type !== 'CallExpression' || !isRedirect(node.callee)) return []
    const [location, status] = node.arguments
    // After a 307 or a 308, the browser keeps its method.
    const method = status === undefined || (status.type === 'Literal' && Number(status.value) < 307) ? 'GET' : ''
    return listAlternatives(location).flatMap((each) => {
      const url = splitConcatenation(each).map((part) => (typeof part === 'string' ? part : PRINTED))
      // `/` cannot be misspelt, and another server may have the home page.
      const message = url.join('') === '/' ? undefined : describeDeadLink(url.join(''), method, routes)
      return message ? { file, text, offset: each.start, message, isWarning: true } : []
    })
  })
}
