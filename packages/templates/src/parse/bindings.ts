import type { AnyNode, FunctionDeclaration, Identifier } from 'acorn'
import type { Reference } from 'eslint-scope'
import type { Dialect } from '../source/ejs-options.ts'
import { analyzeScopes } from './scopes.ts'
import { isFunction, type Tree } from './tree.ts'

/** The identifiers that `with (locals)` would look up while the template runs. */
export interface Bindings {
  /** Every use of a name that no `let`, `const`, function or parameter of the template declares. */
  readonly uses: ReadonlyMap<AnyNode, { readonly writes: boolean }>
  /** The template's own `var`s. As under `with`, data of the same name shadows them. */
  readonly vars: ReadonlySet<string>
  /** Functions declared in a nested block, which sloppy mode also assigns to a `var`. */
  readonly hoisted: ReadonlySet<AnyNode>
  /** Whether the template uses `eval` or `with`, so that its names are only known at run time. */
  readonly dynamic: boolean
}

export function findBindings(tree: Tree, dialect: Dialect, strict: boolean): Bindings {
  const { scopes } = analyzeScopes(tree)
  const outermost = scopes.find((scope) => scope.type === 'function')
  const blockFunctions = strict ? [] : tree.nodes.filter((node) => isBlockFunction(tree, node))
  const hoisted = new Set(blockFunctions.filter((node) => tree.findFunction(node) === undefined))

  const vars = new Set<string>()
  for (const variable of outermost?.variables ?? []) if (variable.defs.length > 0) vars.add(variable.name)
  for (const node of hoisted) vars.add(node.id.name)

  const isLookedUp = ({ resolved, identifier }: Reference): boolean => {
    if (resolved && (resolved.scope !== outermost || resolved.defs.length === 0)) return false
    const node = identifier as Identifier
    const ancestors = tree.listAncestors(node)
    const hoistedNearer = blockFunctions.some(
      (each) => each.id.name === node.name && ancestors.includes(tree.findFunction(each) as AnyNode),
    )
    return !hoistedNearer && !isUnderWith(tree, node)
  }

  const uses = new Map<AnyNode, { writes: boolean }>()
  let dynamic = tree.nodes.some((node) => node.type === 'WithStatement')
  for (const reference of scopes.flatMap((scope) => scope.references).filter(isLookedUp)) {
    const node = reference.identifier as Identifier
    const writes = reference.isWrite()
    if (node.name === 'eval') dynamic = true
    else uses.set(node, { writes })
    // In ejs these are parameters, so assigning to one changes it for this template alone.
    if (writes && dialect.ownNames.has(node.name)) vars.add(node.name)
  }
  return { uses, vars, hoisted, dynamic }
}

/** Whether a node is in the body of a `with` that the template wrote itself. */
export function isUnderWith(tree: Tree, node: AnyNode): boolean {
  return tree.listAncestors(node).some((each) => each.type === 'WithStatement' && node.start >= each.body.start)
}

function isBlockFunction(tree: Tree, node: AnyNode): node is FunctionDeclaration {
  if (node.type !== 'FunctionDeclaration' || node.async || node.generator) return false
  const block = tree.getParent(node)
  const owner = tree.getParent(block)
  return block.type === 'SwitchCase' || (block.type === 'BlockStatement' && !isFunction(owner) && owner !== tree.root)
}
