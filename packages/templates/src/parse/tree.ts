import type { AnyNode, ArrowFunctionExpression, FunctionDeclaration, FunctionExpression, Program } from 'acorn'

export type FunctionNode = FunctionDeclaration | FunctionExpression | ArrowFunctionExpression

export function isFunction(node: AnyNode): node is FunctionNode {
  return (
    node.type === 'FunctionDeclaration' || node.type === 'FunctionExpression' || node.type === 'ArrowFunctionExpression'
  )
}

/** A node's children, in the order of the source. */
export function listChildren(node: AnyNode): AnyNode[] {
  const children: AnyNode[] = []
  for (const value of Object.values(node)) {
    for (const item of Array.isArray(value) ? value : [value]) if (typeof item?.type === 'string') children.push(item)
  }
  return children.sort((a, b) => a.start - b.start)
}

/** A syntax tree with links from each node to its parent. */
export class Tree {
  readonly root: Program
  readonly nodes: AnyNode[]
  readonly #parents = new Map<AnyNode, AnyNode>()

  constructor(root: Program) {
    this.root = root
    this.nodes = [root]
    for (const node of this.nodes) {
      for (const child of listChildren(node)) {
        this.#parents.set(child, node)
        this.nodes.push(child)
      }
    }
  }

  /** The root is its own parent. */
  getParent(node: AnyNode): AnyNode {
    return this.#parents.get(node) ?? this.root
  }

  listAncestors(node: AnyNode): AnyNode[] {
    const ancestors: AnyNode[] = []
    for (let at = this.#parents.get(node); at !== undefined; at = this.#parents.get(at)) ancestors.push(at)
    return ancestors
  }

  /** The nearest function around a node, or `undefined` in the template's own body. */
  findFunction(node: AnyNode): FunctionNode | undefined {
    return this.listAncestors(node).find(isFunction)
  }
}
