import { type AnyNode, type CallExpression, type Identifier, Parser } from 'acorn'
import { analyze } from 'eslint-scope'

/** As in views, `await` may stand in a callback that is not async. */
class TemplateParser extends Parser {
  get canAwait(): boolean {
    return true
  }
}

/** How a template uses a name that it does not declare. */
export interface FreeName {
  /** The position of its first use. */
  readonly start: number
  /** Whether the template asks if it is there, as in `typeof x`, `x ?? y`, `x?.y` and `locals.x`. */
  isOptional: boolean
  isCalled: boolean
  isAssigned: boolean
}

/** The code of one template, parsed. */
export class Analysis {
  readonly nodes: AnyNode[]
  readonly names = new Map<string, FreeName>()
  /** Each `locals.x` that can be read as a plain `x`, so that a test of the one narrows the other. */
  readonly localsReads: { start: number; end: number }[] = []
  readonly #parents = new Map<AnyNode, AnyNode>()
  readonly #free = new Set<AnyNode>()

  constructor(code: string, localsName: string) {
    const root = TemplateParser.parse(code, { ecmaVersion: 'latest', allowReturnOutsideFunction: true, ranges: true })
    this.nodes = [root]
    for (const node of this.nodes) {
      for (const child of Object.values(node)
        .flat()
        .filter((value) => typeof value?.type === 'string')) {
        this.#parents.set(child, node)
        this.nodes.push(child)
      }
    }
    this.nodes.sort((a, b) => a.start - b.start)

    const options = {
      ecmaVersion: 2026,
      nodejsScope: true,
      ignoreEval: true,
      optimistic: true,
      fallback: 'iteration',
    } as const
    const { scopes, globalScope } = analyze(root as Parameters<typeof analyze>[0], options)
    const declared = new Set(scopes.flatMap((scope) => scope.variables.map(({ name }) => name)))
    const references = (globalScope?.through ?? []).map((each) => ({
      node: each.identifier as Identifier,
      isAssigned: each.isWrite(),
    }))

    for (const { node, isAssigned } of references.sort((a, b) => a.node.start - b.node.start)) {
      this.#free.add(node)
      const parent = this.parentOf(node)
      const isCalled = parent?.type === 'CallExpression' && parent.callee === node
      this.#use(node, { isAssigned, isCalled, isOptional: this.#isAskedFor(node) })

      const isRead =
        node.name === localsName && parent?.type === 'MemberExpression' && !parent.computed && !parent.optional
      if (
        isRead &&
        parent.property.type === 'Identifier' &&
        !declared.has(parent.property.name) &&
        !RESERVED.test(parent.property.name)
      ) {
        const outer = this.parentOf(parent)
        const isSet =
          (outer?.type === 'AssignmentExpression' && outer.left === parent) || outer?.type === 'UpdateExpression'
        if (outer?.type === 'UnaryExpression' && outer.operator === 'delete') continue
        this.#use(parent.property, { isOptional: true, isCalled: false, isAssigned: isSet })
        this.localsReads.push({ start: node.start, end: parent.property.start })
      }
    }
  }

  parentOf(node: AnyNode): AnyNode | undefined {
    return this.#parents.get(node)
  }

  isFree(node: AnyNode, name: string): boolean {
    return node.type === 'Identifier' && node.name === name && this.#free.has(node)
  }

  /** The calls of these helpers, in the order of the source. */
  callsOf(...helpers: string[]): { helper: string; call: CallExpression }[] {
    return this.nodes.flatMap((call) => {
      const helper = call.type === 'CallExpression' && helpers.find((name) => this.isFree(call.callee, name))
      return helper ? [{ helper, call: call as CallExpression }] : []
    })
  }

  #use({ name, start }: Identifier, use: Omit<FreeName, 'start'>): void {
    const known = this.names.get(name)
    if (known === undefined) this.names.set(name, { start, ...use })
    else for (const key of ['isOptional', 'isCalled', 'isAssigned'] as const) known[key] ||= use[key]
  }

  #isAskedFor(node: AnyNode): boolean {
    const parent = this.parentOf(node)
    if (parent?.type === 'UnaryExpression') return parent.operator === 'typeof'
    if (parent?.type === 'MemberExpression') return parent.optional && parent.object === node
    if (parent?.type === 'CallExpression') return parent.optional && parent.callee === node
    return (
      parent?.type === 'LogicalExpression' &&
      parent.operator === '??' &&
      (parent.left === node || this.#isAskedFor(parent))
    )
  }
}

/** Words that can name a property, but not a variable. */
const RESERVED =
  /^(await|break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|export|extends|false|finally|for|function|if|implements|import|in|instanceof|interface|let|new|null|package|private|protected|public|return|static|super|switch|this|throw|true|try|typeof|var|void|while|with|yield)$/

/** The value of a string that is written out in full. */
export function stringOf(node: AnyNode | undefined): string | undefined {
  if (node?.type === 'Literal' && typeof node.value === 'string') return node.value
  return node?.type === 'TemplateLiteral' && node.expressions.length === 0
    ? (node.quasis[0]?.value.cooked ?? undefined)
    : undefined
}
