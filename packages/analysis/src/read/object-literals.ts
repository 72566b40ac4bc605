// Finds the object literal behind an expression. It goes by names and not by types, and finds nothing when in doubt.
import type { AnyNode } from 'acorn'
import { findCallers } from './callers.ts'
import type { Project } from './project.ts'
import { listAlternatives, listProperties, readKey, readName } from './syntax.ts'
import type { Template } from './templates.ts'

/** Nodes in which a name may be given its value. */
type Scope = readonly AnyNode[]

export function listValues(object: AnyNode | undefined, key: string): AnyNode[] {
  return listProperties(object).flatMap(({ name, value }) => (name === key ? value : []))
}

/** Finds what a name in the data is: a property of that name in the template's code-behind, or in a call that renders it. */
export function findInData(name: string, template: Template, project: Project): AnyNode[] {
  const own = (template.page ?? template.layout)?.code
  const inCodeBehind = project.code
    .filter(({ file }) => file === own)
    .flatMap(({ nodes }) =>
      nodes.flatMap((node) =>
        node.type === 'Property' && readKey(node) === name ? findObjects(node.value, nodes, project) : [],
      ),
    )
  const findPassed = (data: AnyNode | undefined, scope: Scope) =>
    listValues(data, name).flatMap((value) => findObjects(value, scope, project))
  const fromTemplates = [...project.templates.values()].flatMap(({ links, analysis }) =>
    links.flatMap(({ file, call }) => (file === template.file ? findPassed(call.arguments[1], analysis.nodes) : [])),
  )
  const fromRoutes = findCallers(project).flatMap(({ file, call, code }) =>
    file === template.file ? findPassed(call.arguments[1], code.nodes) : [],
  )
  return [...inCodeBehind, ...fromTemplates, ...fromRoutes]
}

/** Follows an expression to the object literals that it may be, through variables, imports and properties. */
export function findObjects(
  start: AnyNode,
  startScope: Scope,
  project: Project,
  findFree: (name: string) => AnyNode[] = () => [],
): AnyNode[] {
  const seen = new Set<AnyNode>()
  function follow(node: AnyNode | null | undefined, scope: Scope): [AnyNode, Scope][] {
    if (!node || seen.has(node)) return []
    seen.add(node)
    if (node.type === 'ObjectExpression') return [[node, scope]]
    if (node.type === 'ConditionalExpression') return listAlternatives(node).flatMap((each) => follow(each, scope))
    if (node.type === 'CallExpression') return keepsOrder(node.callee) ? follow(node.arguments[0], scope) : []
    if (node.type === 'MemberExpression') {
      return follow(node.object, scope).flatMap(([object, own]) =>
        listValues(object, readName(node) ?? '').flatMap((value) => follow(value, own)),
      )
    }
    if (node.type !== 'Identifier') return []
    const declared = listInitializers(node.name, scope)
    // With several variables of this name, there is no telling here which one is meant.
    if (declared.length > 0) return declared.length === 1 ? follow(declared[0], scope) : []
    const imported = scope.find((each) => each.type === 'ImportSpecifier' && each.local.name === node.name)
    if (imported?.type !== 'ImportSpecifier') return findFree(node.name).map((object) => [object, []])
    const exporters = project.code.flatMap(({ nodes }) => {
      const exported = nodes.flatMap((each) =>
        each.type === 'ExportNamedDeclaration' && each.declaration?.type === 'VariableDeclaration'
          ? each.declaration.declarations
          : [],
      )
      return listInitializers(readName(imported.imported) ?? '', exported).map((init) => ({ init, nodes }))
    })
    return exporters.length === 1 ? exporters.flatMap(({ init, nodes }) => follow(init, nodes)) : []
  }
  return follow(start, startScope).map(([object]) => object)
}

function listInitializers(name: string, scope: Scope): (AnyNode | null | undefined)[] {
  return scope.flatMap((node) => (node.type === 'VariableDeclarator' && readName(node.id) === name ? [node.init] : []))
}

/** Whether this is a function such as `Object.entries`, whose result is in the order of its argument's keys. */
function keepsOrder(callee: AnyNode): boolean {
  const isOfObject = callee.type === 'MemberExpression' && readName(callee.object) === 'Object'
  return isOfObject && ['entries', 'keys', 'values', 'freeze'].includes(readName(callee) ?? '')
}
