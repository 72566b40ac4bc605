import { readFileSync } from 'node:fs'
import { formatPath } from '@pagewright/core/tools'
import { type ESTree, parseSync } from 'rolldown/utils'

export type Node = ESTree.Node

/** A script of the app: its syntax tree, and the edits that the build makes to its text. */
export class Source {
  readonly file: string
  readonly text: string
  readonly program: ESTree.Program
  /** Empty if the script has a syntax error, which Rolldown reports. */
  readonly nodes: Node[] = []
  readonly isCommonJs: boolean
  readonly #parents = new Map<Node, Node>()
  readonly #edits = new Map<string, { start: number; end: number; text: string }>()

  constructor(file: string) {
    this.file = file
    this.text = readFileSync(file, 'utf8')
    const { program, errors } = parseSync(file, this.text, { preserveParens: false })
    // CommonJS may have what a module may not, such as a `return` at its top.
    const script =
      errors.length > 0 ? parseSync(file, this.text, { preserveParens: false, sourceType: 'commonjs' }) : undefined
    this.program = script?.program ?? program
    if (!script?.errors.length) this.#collect(this.program)
    this.isCommonJs = this.#detectCommonJs()
  }

  findParent(node: Node): Node | undefined {
    return this.#parents.get(node)
  }

  listAncestors(node: Node): Node[] {
    const parent = this.findParent(node)
    return parent ? [parent, ...this.listAncestors(parent)] : []
  }

  /** Returns what declares a name at this place: a variable's declarator, a function, or a parameter. */
  findDeclaration(identifier: Node & { name: string }): Node | undefined {
    const isName = (node: Node | null) => node?.type === 'Identifier' && node.name === identifier.name
    for (const scope of this.listAncestors(identifier)) {
      const parameter = 'params' in scope ? (scope.params as Node[]).find(isName) : undefined
      if (parameter) return parameter
      const statements = 'body' in scope && Array.isArray(scope.body) ? (scope.body as Node[]) : []
      for (const each of scope.type === 'ForOfStatement' ? [scope.left] : statements) {
        const statement = each.type === 'ExportNamedDeclaration' ? each.declaration : each
        if (statement?.type === 'FunctionDeclaration' && isName(statement.id)) return statement
        const found = statement?.type === 'VariableDeclaration' && statement.declarations.find(({ id }) => isName(id))
        if (found) return found
      }
    }
    return undefined
  }

  /** `file:line`, for a message. */
  formatPlace(node: Node): string {
    return `${formatPath(this.file)}:${this.text.slice(0, node.start).split('\n').length}`
  }

  /** `text` must have no line break, so that the source map still names the right lines. */
  replace(start: number, end: number, text: string): void {
    this.#edits.set(`${start} ${end} ${text}`, { start, end, text })
  }

  wrap({ start, end }: Node, before: string, after: string): void {
    this.#edits.set(`before ${start} ${end} ${before}`, { start, end: start, text: before })
    this.#edits.set(`after ${start} ${end} ${before}`, { start: end, end, text: after })
  }

  applyEdits(): string {
    // From the end, so that positions hold. Of two insertions at one place, the earlier one ends up first.
    const edits = [...this.#edits.values()].reverse().sort((a, b) => b.start - a.start || b.end - a.end)
    return edits.reduce((code, { start, end, text }) => code.slice(0, start) + text + code.slice(end), this.text)
  }

  #collect(node: Node): void {
    this.nodes.push(node)
    for (const child of Object.values(node).flat() as (Node | null)[]) {
      if (typeof child?.type !== 'string') continue
      this.#parents.set(child, node)
      this.#collect(child)
    }
  }

  /** Goes by the syntax, as jiti does, and not by the `type` of package.json. */
  #detectCommonJs(): boolean {
    if (/\.m[jt]s$/.test(this.file) || this.nodes.some((node) => this.#isModuleSyntax(node))) return false
    return this.nodes.some(
      (node) =>
        node.type === 'TSExportAssignment' ||
        node.type === 'TSExternalModuleReference' ||
        (node.type === 'Identifier' && /^(require|module|exports)$/.test(node.name) && !this.findDeclaration(node)),
    )
  }

  #isModuleSyntax(node: Node): boolean {
    if (node.type === 'MetaProperty') return node.meta.name === 'import'
    if (node.type === 'AwaitExpression') return !this.listAncestors(node).some((each) => 'params' in each)
    if (node.type === 'ImportDeclaration') return node.importKind !== 'type'
    return /^Export\w+Declaration$/.test(node.type) && Reflect.get(node, 'exportKind') !== 'type'
  }
}

/** The last name in `a` or `b.a`. */
export function readName(node: Node): string | undefined {
  if (node.type === 'Identifier') return node.name
  return node.type === 'MemberExpression' && !node.computed ? readName(node.property) : undefined
}
