// This module and its prelude generate all the JavaScript. The code from ejs is copied, with these changes:
//
//   title                   (__frame.scope.values.title ?? __read_title(__frame, 3))   see lookup.ts
//   include('row')          __frame.includeAt(__include_40, …, 'row')
//   a printed partial('row')  __frame.printPartial(__include_52, 'row')
//   __append(escapeFn(x))   __out.escaped(x)                 see render/output.ts
//   __append("text")        __out.text += "text"             or stores of its bytes; see static-text.ts
//   load()                  __frame.render.watch(load())     see promises/rejections.ts
//   a function              starts by finding where to print  only beside a snippet; see snippets.ts
//   any statement           __frame.line = 3; statement      for error messages
//
// test/differential.test.js checks that the output is the same as that of ejs.
import { toWellFormed } from '@pagewright/core'
import type { Dialect } from '@pagewright/templates'
import {
  type Awaits,
  type Bindings,
  findBindings,
  findPrintTags,
  isFunction,
  isUnderWith,
  listChildren,
  type PrintTag,
  parse,
  planAwaits,
  type Script,
  type Tree,
} from '@pagewright/templates/parse'
import type { AnyNode, CallExpression, ExpressionStatement, Identifier, VariableDeclaration } from 'acorn'
import type { RenderSettings } from '../render/runtime.ts'
import { isPlainCall, isQuotedInErrors, mayBeAsyncCallback, mayDropPromise } from './calls.ts'
import { findLayoutChoice } from './layout-choice.ts'
import { Prelude } from './prelude.ts'
import { countPrinter, hasSnippet, OPEN_TEMPLATE, openExpression, openFunction } from './snippets.ts'
import { storeText } from './static-text.ts'
import { classifyThis, classifyUsage, isCall, isOnlyRead, type Usage } from './usage.ts'

interface Rewritten {
  /** It runs once and returns the template: a function that takes a `Frame` and returns the output. */
  readonly code: string
  readonly layout: string | false | undefined
  readonly writesBytes: boolean
}

export function rewrite(script: Script, { dialect, ejs, output }: RenderSettings): Rewritten {
  return new Rewriter(script, dialect, ejs.strict === true, output === 'bytes').template()
}

/** Finds the statements in rewritten code, each with the line of the template that it comes from. */
export function findLines(code: string): { offset: number; line: number }[] {
  return Array.from(code.matchAll(/__frame\.line = (\d+)/g), (match) => ({
    offset: match.index,
    line: Number(match[1]),
  }))
}

const STATEMENT_LISTS = new Set(['BlockStatement', 'SwitchCase', 'StaticBlock'])
/** A `for await` has no `await` expression to rewrite, so a streamed part waits for its reader with this statement. */
const PACE = 'if (__frame.render.streamed) await __frame.observe();'

class Rewriter {
  readonly #script: Script
  readonly #dialect: Dialect
  readonly #strict: boolean
  readonly #tree: Tree
  readonly #bindings: Bindings
  readonly #tags: ReadonlyMap<AnyNode, PrintTag>
  readonly #awaits: Awaits
  readonly #writesBytes: boolean
  readonly #hasSnippet: boolean
  readonly #prelude = new Prelude()

  constructor(script: Script, dialect: Dialect, strict: boolean, wantsBytes: boolean) {
    this.#script = script
    this.#dialect = dialect
    this.#strict = strict
    this.#tree = parse(script)
    this.#bindings = findBindings(this.#tree, dialect, strict)
    this.#tags = findPrintTags(this.#tree.nodes, this.#bindings)
    this.#awaits = planAwaits(script, this.#tree, this.#tags)
    this.#hasSnippet = hasSnippet(this.#tree)
    // Other renders run while a template waits, and `__output` is a string.
    const needsString = this.#awaits.waits || this.#bindings.dynamic || script.code.includes('__output')
    this.#writesBytes = wantsBytes && !needsString
  }

  template(): Rewritten {
    const { vars, dynamic } = this.#bindings
    const declared = [...vars].map((name) => `${name}: undefined`).join(', ')
    const run = `${this.#awaits.isAsync ? 'async ' : ''}function (__frame) {
      ${this.#strict && !dynamic ? '"use strict";' : ''}
      const __out = __frame.output;
      let __value;${this.#hasSnippet ? OPEN_TEMPLATE : ''}
      ${vars.size > 0 ? `const __names = __frame.names; __names.declare({ ${declared} });` : ''}
      ${dynamic ? 'with (__frame.names.dynamic())' : ''} {\n${this.#print(this.#tree.root)}\n}
      ${this.#hasSnippet ? '__snippets.enter(__outlet); ' : ''}return __frame.finish();
    }`
    return {
      code: `${this.#prelude}return ${run}`,
      layout: findLayoutChoice(this.#tree, this.#bindings),
      writesBytes: this.#writesBytes,
    }
  }

  #print(node: AnyNode): string {
    const code = this.#replace(node) ?? this.#copy(node)
    const printed = this.#before(node) + this.#watch(node, code) + this.#after(node)
    const parent = this.#tree.getParent(node)
    const isArrowResult = parent.type === 'ArrowFunctionExpression' && parent.expression && parent.body === node
    return this.#hasSnippet && isArrowResult ? openExpression(this.#tree, parent, printed) : printed
  }

  /**
   * Wraps calls that may return a promise which the template never awaits, so that the render handles its rejection.
   */
  #watch(node: AnyNode, code: string): string {
    const tree = this.#tree
    if (mayBeAsyncCallback(tree, node) && !this.#awaits.loops.has(tree.getParent(node))) {
      return `__frame.watchCalls(${code})`
    }
    if (node.type !== 'CallExpression' && node.type !== 'NewExpression' && node.type !== 'ChainExpression') return code
    const call = node.type === 'ChainExpression' ? node.expression : node
    if (call.type === 'MemberExpression' || !mayDropPromise(tree, node, this.#tags)) return code
    // Wrapping hides a call from V8's error messages. Rewriting has already hidden a helper's name, so nothing is lost.
    const name = call.type === 'CallExpression' ? this.#freeName(call.callee) : undefined
    const isNameLost = name !== undefined && name !== 'include'
    return isNameLost || !isQuotedInErrors(tree, node) ? `(__frame.render.watch(${code}))` : code
  }

  /** Copies the node's source from `start` to `end`, with each child rewritten. */
  #copy(node: AnyNode, start = node.start, end = node.end): string {
    const { code } = this.#script
    let printed = ''
    let at = start
    for (const child of listChildren(node)) {
      if (child.start < at) continue
      printed += code.slice(at, child.start) + this.#print(child)
      at = child.end
    }
    return printed + code.slice(at, end)
  }

  #replace(node: AnyNode): string | undefined {
    switch (node.type) {
      case 'Identifier':
        return this.#bindings.uses.has(node) ? this.#name(node) : undefined
      case 'ThisExpression':
        return `(__frame.names.self(this, '${classifyThis(this.#tree, node)}'))`
      case 'Property':
        return node.shorthand ? `${(node.key as Identifier).name}: ${this.#print(node.value)}` : undefined
      case 'MemberExpression':
        // Reading `locals.x` is common enough to do without building `locals`.
        if (node.computed || node.optional || node.property.type !== 'Identifier') return undefined
        if (this.#freeName(node.object) !== this.#dialect.localsName || !isOnlyRead(this.#tree, node)) return undefined
        return `(__frame.names.member(${this.#prelude.freeName(this.#dialect.localsName)}, ${this.#prelude.freeName(node.property.name)}))`
      case 'UnaryExpression':
        if (node.operator !== 'delete' || !this.#bindings.uses.has(node.argument)) return undefined
        return `__frame.names.remove("${(node.argument as Identifier).name}")`
      case 'AssignmentExpression':
        return this.#assignment(node.left, node.operator, node.right)
      case 'VariableDeclarator':
        return node.init ? this.#assignment(node.id, '=', node.init) : undefined
      case 'VariableDeclaration':
        return this.#isTemplateVar(node) ? this.#initializers(node) : undefined
      case 'ExpressionStatement':
        return (
          this.#printPartial(node) ??
          (this.#writesBytes ? this.#printBytes(this.#tags.get(node.expression)) : undefined)
        )
      case 'CallExpression':
        return this.#call(node)
      case 'ChainExpression':
        return this.#awaits.loops.has(node.expression) ? this.#awaitLoop(this.#copy(node)) : undefined
      case 'AwaitExpression':
        if (this.#awaits.dropped.has(node)) return this.#copy(node, node.start + 'await'.length)
        return this.#resume(`await __frame.observe((${this.#print(node.argument)}))`)
      case 'ReturnStatement':
        if (this.#tree.findFunction(node) === undefined) return undefined
        return `return __frame.leave(__caller, (${node.argument ? this.#print(node.argument) : 'void 0'}));`
      case 'BlockStatement':
        if (!isFunction(this.#tree.getParent(node))) return undefined
        return `${this.#copy(node, node.start, node.end - 1)}\n;${this.#entry(node, undefined)}__frame.line = __caller ${this.#countPrinter(node)[1]}}`
      default:
        return undefined
    }
  }

  #before(node: AnyNode): string {
    const parent = this.#tree.getParent(node)
    if (this.#awaits.promoted.has(node)) return 'async '
    if (this.#isElseIfTest(node, parent)) return `${this.#mark(node)}, `
    if (!STATEMENT_LISTS.has(parent.type) || (parent.type === 'SwitchCase' && parent.test === node)) return ''
    const isText = node.type === 'ExpressionStatement' && this.#tags.get(node.expression)?.kind === 'text'
    const cannotFail = isText || isDirective(node) || node.type === 'EmptyStatement'
    const startsIteration =
      parent.type === 'BlockStatement' && parent.body[0] === node && isForAwait(this.#tree.getParent(parent))
    return (startsIteration ? PACE : '') + this.#entry(parent, node) + (cannotFail ? '' : `${this.#mark(node)}; `)
  }

  #after(node: AnyNode): string {
    if (isForAwait(node) && STATEMENT_LISTS.has(this.#tree.getParent(node).type)) return `;${PACE}`
    if (node.type !== 'FunctionDeclaration' || !this.#bindings.hoisted.has(node)) return ''
    return `__frame.names.hoist("${node.id?.name}", ${node.id?.name});`
  }

  #mark(node: AnyNode): string {
    // Code can also resume in a `catch` or in the next iteration of a `for await`, so every statement calls resume().
    return `${this.#awaits.waits ? `${this.#resume('')}, ` : ''}__frame.line = ${this.#script.lineAt(node.start)}`
  }

  #resume(value: string): string {
    return this.#hasSnippet ? `__snippets.resume(__outlet, ${value})` : `__frame.resume(${value})`
  }

  /** A function saves its caller's line before its first statement, and restores it when it returns. */
  #entry(body: AnyNode, statement: AnyNode | undefined): string {
    if (body.type !== 'BlockStatement' || !isFunction(this.#tree.getParent(body))) return ''
    if (body.body.find((each) => !isDirective(each)) !== statement) return ''
    const outlet = this.#hasSnippet ? openFunction(this.#tree, this.#tree.getParent(body)) : ''
    return `${outlet}const __caller = __frame.line; ${this.#countPrinter(body)[0]}`
  }

  #countPrinter(body: AnyNode): [string, string] {
    return this.#hasSnippet ? countPrinter(this.#tree, this.#tree.getParent(body), this.#tags) : ['', '']
  }

  #isElseIfTest(node: AnyNode, parent: AnyNode): boolean {
    return parent.type === 'IfStatement' && parent.test === node && this.#tree.getParent(parent).type === 'IfStatement'
  }

  #freeName(node: AnyNode): string | undefined {
    const isFree = node.type === 'Identifier' && this.#bindings.uses.has(node) && !this.#bindings.vars.has(node.name)
    return isFree ? node.name : undefined
  }

  #name(node: Identifier): string {
    if (node.name === 'undefined') return node.name
    if (node.name === '__output') return '__out.printed'
    if (!this.#bindings.uses.get(node)?.writes) return this.#read(node, classifyUsage(this.#tree, node, this.#tags))
    const parent = this.#tree.getParent(node)
    if (parent.type === 'AssignmentPattern') return `__frame.names.lateTarget("${node.name}").value`
    return this.#place(node, parent.type === 'UpdateExpression')
  }

  #read(node: Identifier, usage: Usage): string {
    const { name } = node
    if (this.#bindings.vars.has(name) && !isCall(usage)) return this.#place(node)
    const { bareNames } = this.#dialect
    const lookup = `${this.#prelude.lookup(name, usage, bareNames, this.#bindings.vars.has(name))}(__frame, ${this.#script.lineAt(node.start)})`
    if (isCall(usage)) return lookup
    // When data is reached only through `locals`, the left side serves only to keep the name in V8's error messages.
    return `(${bareNames ? '__frame.scope.values' : '__noData'}.${name} ?? ${lookup})`
  }

  /** Generates an expression for the name that can be assigned to. */
  #place(node: Identifier, needsOldValue = false): string {
    const { name } = node
    if (this.#bindings.vars.has(name)) return `(__names.variable("${name}").${name})`
    return `(__frame.names.target("${name}"${needsOldValue ? `, ${this.#read(node, 'value')}` : ''}).${name})`
  }

  /** Under `with`, V8 evaluates the right side before it resolves the name. The generated code keeps that order. */
  #assignment(target: AnyNode, operator: string, value: AnyNode): string | undefined {
    if (target.type !== 'Identifier' || !this.#bindings.uses.has(target) || target.name === '__output') return undefined
    const store = (code: string) => `(__value = ${code}, ${this.#place(target)} = __value)`
    const right = `(${this.#print(value)})`
    const sign = operator.slice(0, -1)
    if (sign === '') return store(right)
    if (sign === '??' || sign === '||' || sign === '&&')
      return `(${this.#read(target, 'probe')} ${sign} ${store(right)})`
    return store(`${this.#read(target, 'value')} ${sign} ${right}`)
  }

  #isTemplateVar(node: VariableDeclaration): boolean {
    if (node.kind !== 'var' || isUnderWith(this.#tree, node)) return false
    return !this.#tree.listAncestors(node).some((each) => isFunction(each) || each.type === 'StaticBlock')
  }

  /** The template's `var`s are declared before it runs, so only their assignments remain in place. */
  #initializers(node: VariableDeclaration): string {
    const parent = this.#tree.getParent(node)
    if ((parent.type === 'ForInStatement' || parent.type === 'ForOfStatement') && parent.left === node) {
      return this.#copy(node, node.start + 'var'.length)
    }
    const assignments = node.declarations.filter((each) => each.init).map((each) => this.#print(each))
    const isHead = parent.type === 'ForStatement' && parent.init === node
    return `void (${assignments.join(', ') || 0})${isHead ? '' : ';'}`
  }

  #call(node: CallExpression): string | undefined {
    const tag = this.#tags.get(node)
    if (tag !== undefined) {
      const content = this.#copy(tag.call, tag.call.callee.end)
      if (tag.kind === 'text') return `__out.text += ${content}`
      return `__out.${tag.kind === 'escaped' && this.#dialect.hasOwnEscape ? 'escapedAny' : tag.kind}${content}`
    }
    if (this.#freeName(node.callee) === 'include' && !node.optional) return this.#include(node)
    const [callback] = node.arguments
    if (callback === undefined || !this.#awaits.loops.has(node)) return undefined
    const head = this.#print(node.callee) + this.#script.code.slice(node.callee.end, callback.start)
    const call = `${this.#script.code.slice(node.start, node.callee.start)}${head}__queue(${this.#print(callback)})${this.#copy(node, callback.end)}`
    return this.#tree.getParent(node).type === 'ChainExpression' ? call : this.#awaitLoop(call)
  }

  /** `<%= partial(…) %>` writes straight into the page, unless something else has that name when the tag runs. */
  #printPartial(node: ExpressionStatement): string | undefined {
    const tag = this.#tags.get(node.expression)
    const [call, another] = tag?.call.arguments ?? []
    if (call?.type !== 'CallExpression' || another || this.#freeName(call.callee) !== 'partial') return undefined
    if (!isPlainCall(call) || (tag?.kind === 'escaped' && this.#dialect.hasOwnEscape)) return undefined
    const name = this.#prelude.freeName('partial')
    const inData = this.#dialect.bareNames ? `${name}.inData(__frame.scope)` : '__MISSING'
    const args = [this.#prelude.includeSite(call), ...call.arguments.map((each) => `(${this.#print(each)})`)]
    return `{ if (__frame.isBuiltIn(${name}, ${inData})) __frame.printPartial(${args.join(', ')}); else ${this.#copy(node)}\n}`
  }

  /** The tags whose bytes need not go through a string: static text, `<%- include(…) %>` and `<%- body %>`. */
  #printBytes(tag: PrintTag | undefined): string | undefined {
    const [only, another] = tag?.call.arguments ?? []
    if (tag === undefined || only === undefined || another !== undefined || tag.kind === 'escaped') return undefined
    if (only.type === 'Literal' && typeof only.value === 'string')
      return toWellFormed(only.value) === only.value ? storeText(only.value, this.#prelude) : `__out.raw(${only.raw});`
    if (only.type === 'CallExpression' && this.#freeName(only.callee) === 'include' && only.arguments.length < 3)
      return `${this.#include(only, 'printInclude')};`
    const isBody = this.#freeName(only) === 'body' && this.#dialect.bareNames
    return isBody ? `__frame.printBody() || __out.raw(${this.#print(only)});` : undefined
  }

  #include(node: CallExpression, method = 'includeAt'): string {
    const args = node.arguments.map((each) =>
      each.type === 'SpreadElement' ? this.#print(each) : `(${this.#print(each)})`,
    )
    const inData = this.#dialect.bareNames ? `${this.#prelude.freeName('include')}.inData(__frame.scope)` : '__MISSING'
    return `__frame.${method}(${[this.#prelude.includeSite(node), inData, ...args].join(', ')})`
  }

  #awaitLoop(call: string): string {
    const loop = `await __frame.inOrder(async (__queue) => ${call})`
    return this.#hasSnippet ? this.#resume(loop) : `(${loop})`
  }
}

function isForAwait(node: AnyNode): boolean {
  return node.type === 'ForOfStatement' && node.await
}

function isDirective(node: AnyNode): boolean {
  return node.type === 'ExpressionStatement' && node.directive !== undefined
}
