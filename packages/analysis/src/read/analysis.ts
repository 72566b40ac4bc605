import type { ParsedCode } from '@pagewright/templates/parse'
import type { AnyNode, CallExpression, Identifier } from 'acorn'
import { listProperties, readName } from './syntax.ts'

/** How a template uses a name that it does not declare. */
export interface FreeName {
  /** The position of its first use. */
  readonly start: number
  /** Whether the template allows for the name being absent, as in `typeof x`, `x ?? y`, `x?.y` and `locals.x`. */
  isOptional: boolean
  isCalled: boolean
  isAssigned: boolean
}

/** The parsed code of one template, and how it uses the names that it does not declare. */
export class Analysis {
  readonly nodes: readonly AnyNode[]
  readonly names = new Map<string, FreeName>()
  /** The range of `locals.` in each `locals.x`. Removing it lets TypeScript narrow `x` after `if (locals.x)`. */
  readonly localsReads: { start: number; end: number }[] = []
  readonly namesAssignedToThis: readonly string[]
  readonly #code: ParsedCode
  readonly #free = new Set<AnyNode>()
  readonly #mentions = new Map<string, AnyNode[]>()

  constructor(code: ParsedCode, localsName: string) {
    this.#code = code
    this.nodes = code.nodes
    for (const { node, name, isAssigned } of code.freeReferences) {
      this.#free.add(node)
      const parent = this.getParent(node)
      const isCalled = parent.type === 'CallExpression' && parent.callee === node
      this.#recordUse(node as Identifier, { isAssigned, isCalled, isOptional: this.#isGuarded(node) })
      if (name === localsName) this.#recordLocalsAccess(node)
    }
    this.namesAssignedToThis = this.#listNamesAssignedToThis()
  }

  /** The names that the template declares, in any scope. */
  get declaredNames(): ReadonlySet<string> {
    return this.#code.declaredNames
  }

  getParent(node: AnyNode): AnyNode {
    return this.#code.getParent(node)
  }

  isFree(node: AnyNode, name: string): boolean {
    return node.type === 'Identifier' && node.name === name && this.#free.has(node)
  }

  /** Every use of a name that the template does not declare, those in `locals.name` too. */
  findUses(name: string): Identifier[] {
    const isFromLocals = (node: AnyNode) => this.localsReads.some(({ end }) => end === node.start)
    const isUse = (node: AnyNode): node is Identifier =>
      node.type === 'Identifier' && node.name === name && (this.#free.has(node) || isFromLocals(node))
    return this.nodes.filter(isUse)
  }

  /** Every identifier of this name, whatever it refers to. */
  listMentions(name: string): readonly AnyNode[] {
    const found =
      this.#mentions.get(name) ?? this.nodes.filter((node) => node.type === 'Identifier' && node.name === name)
    this.#mentions.set(name, found)
    return found
  }

  /** The calls of these helpers, in the order of the source. */
  findCalls(...helpers: string[]): { helper: string; call: CallExpression }[] {
    return this.nodes.flatMap((call) => {
      const helper = call.type === 'CallExpression' && helpers.find((name) => this.isFree(call.callee, name))
      return helper ? [{ helper, call: call as CallExpression }] : []
    })
  }

  #listNamesAssignedToThis(): string[] {
    return this.nodes.flatMap((node) => {
      if (node.type !== 'ThisExpression' || !this.#isOwnThis(node)) return []
      const parent = this.getParent(node)
      if (parent.type === 'MemberExpression') return this.#isAssigned(parent) ? (readName(parent) ?? []) : []
      const isMerged = parent.type === 'CallExpression' && readName(parent.callee) === 'assign'
      return isMerged ? parent.arguments.flatMap(listProperties).map(({ name }) => name) : []
    })
  }

  /** A function that is no arrow has another `this`, and so has a class. */
  #isOwnThis(node: AnyNode): boolean {
    const parent = this.getParent(node)
    return parent === node || (!/^(Function|ClassBody)/.test(parent.type) && this.#isOwnThis(parent))
  }

  #isAssigned(node: AnyNode): boolean {
    const parent = this.getParent(node)
    if (parent.type === 'Property') return parent.value === node && this.getParent(parent).type === 'ObjectPattern'
    if (/^(Assignment|For(In|Of))/.test(parent.type)) return 'left' in parent && parent.left === node
    return ['UpdateExpression', 'ArrayPattern', 'RestElement'].includes(parent.type)
  }

  /** Records `locals.x` as an optional use of `x`, unless `x` cannot be a variable here. */
  #recordLocalsAccess(locals: AnyNode): void {
    const member = this.getParent(locals)
    if (member.type !== 'MemberExpression' || member.computed || member.optional) return
    const { property } = member
    if (property.type !== 'Identifier' || this.#code.declaredNames.has(property.name) || RESERVED.test(property.name))
      return
    const outer = this.getParent(member)
    if (outer.type === 'UnaryExpression' && outer.operator === 'delete') return
    const isAssigned =
      (outer.type === 'AssignmentExpression' && outer.left === member) || outer.type === 'UpdateExpression'
    this.#recordUse(property, { isOptional: true, isCalled: false, isAssigned })
    this.localsReads.push({ start: locals.start, end: property.start })
  }

  #recordUse({ name, start }: Identifier, use: Omit<FreeName, 'start'>): void {
    const known = this.names.get(name)
    if (known === undefined) this.names.set(name, { start, ...use })
    else for (const key of ['isOptional', 'isCalled', 'isAssigned'] as const) known[key] ||= use[key]
  }

  #isGuarded(node: AnyNode): boolean {
    const parent = this.getParent(node)
    if (parent.type === 'UnaryExpression') return parent.operator === 'typeof'
    if (parent.type === 'MemberExpression') return parent.optional && parent.object === node
    if (parent.type === 'CallExpression') return parent.optional && parent.callee === node
    return (
      parent.type === 'LogicalExpression' &&
      parent.operator === '??' &&
      (parent.left === node || this.#isGuarded(parent))
    )
  }
}

/** Words that can name a property, but not a variable. */
const RESERVED =
  /^(await|break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|export|extends|false|finally|for|function|if|implements|import|in|instanceof|interface|let|new|null|package|private|protected|public|return|static|super|switch|this|throw|true|try|typeof|var|void|while|with|yield)$/
