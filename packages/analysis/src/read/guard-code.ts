// What the app's scripts say about `guard()`, where the type of a file's default export does not.
import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import type { AnyNode, CallExpression } from 'acorn'
import type { Code } from './code.ts'
import { contains, isFunction, listAlternatives, listProperties, readName, readStringLiteral } from './syntax.ts'

export interface Export {
  readonly file: string
  readonly name: string
}

export interface GuardCode {
  readonly callsGuard: boolean
  /** The names in the object literals that any guard returns. */
  readonly names: readonly string[]
  /** The parts of the plugin's option `middleware`. One that no file exports is `undefined`. */
  readonly option: readonly (Export | undefined)[]
}

export function readGuardCode(scripts: readonly Code[], pageCode: ReadonlySet<string>): GuardCode {
  const calls = scripts.flatMap((code) => listGuardCalls(code).map((call) => ({ code, call })))
  const option = scripts
    .filter(({ file }) => !pageCode.has(file))
    .flatMap((code) => listOptions(code).flatMap((value) => listParts(value, code)))
  const names = calls.flatMap(({ code, call }) => listReturnedNames(call, code))
  return { callsGuard: calls.length > 0, names: [...new Set(names)], option }
}

function listGuardCalls({ text, nodes }: Code): CallExpression[] {
  if (!text.includes('pagewright')) return []
  const imported = nodes.find((node) => node.type === 'ImportSpecifier' && readName(node.imported) === 'guard')
  const name = imported?.type === 'ImportSpecifier' ? imported.local.name : 'guard'
  return nodes.filter(
    (node): node is CallExpression => node.type === 'CallExpression' && readName(node.callee) === name,
  )
}

function listReturnedNames({ arguments: [first] }: CallExpression, { nodes }: Code): string[] {
  const check = first?.type === 'Identifier' ? findDeclaration(first.name, nodes) : first
  const results = nodes.flatMap((node) => {
    if (!contains(check, node.start)) return []
    return node.type === 'ReturnStatement' ? (node.argument ?? []) : isFunction(node) ? node.body : []
  })
  return results.flatMap(listAlternatives).flatMap((result) => listProperties(result).map(({ name }) => name))
}

function findDeclaration(name: string, nodes: readonly AnyNode[]): AnyNode | undefined {
  return nodes.find(
    (node) =>
      (node.type === 'VariableDeclarator' || node.type === 'FunctionDeclaration') &&
      readName(node.id ?? undefined) === name,
  )
}

/** The options may be put together anywhere, so this takes every `middleware` that is not that of a page. */
function listOptions({ nodes }: Code): AnyNode[] {
  const isPage = (node: AnyNode) => node.type === 'CallExpression' && readName(node.callee) === 'definePage'
  const pages = nodes.filter(isPage)
  return nodes
    .flatMap((node) => listProperties(node).filter(({ name }) => name === 'middleware'))
    .map(({ value }) => value)
    .filter(({ start }) => !pages.some((page) => contains(page, start)))
}

function listParts(node: AnyNode | null, code: Code): (Export | undefined)[] {
  const inEach = (nodes: readonly (AnyNode | null)[]) => nodes.flatMap((each) => listParts(each, code))
  if (node === null || isFunction(node)) return []
  if (node.type === 'ArrayExpression') return inEach(node.elements)
  if (node.type === 'ObjectExpression') return inEach(listProperties(node).map(({ value }) => value))
  if (node.type === 'SpreadElement') return inEach([node.argument])
  if (node.type === 'LogicalExpression' && node.operator === '&&') return inEach([node.right])
  if (node.type === 'CallExpression' && readName(node.callee) === 'pipe') return inEach(node.arguments)
  return [node.type === 'Identifier' ? findExport(node.name, code) : undefined]
}

/** Where a name of this script can be imported from. */
function findExport(name: string, { file, nodes }: Code): Export | undefined {
  for (const node of nodes) {
    if (node.type === 'ExportNamedDeclaration' && node.declaration?.type === 'VariableDeclaration') {
      if (node.declaration.declarations.some(({ id }) => readName(id) === name)) return { file, name }
    }
    if (node.type !== 'ImportDeclaration') continue
    const specifier = node.specifiers.find(({ local }) => local.name === name)
    const source = specifier && findScript(readStringLiteral(node.source) ?? '', file)
    if (source && specifier.type === 'ImportDefaultSpecifier') return { file: source, name: 'default' }
    if (source && specifier.type === 'ImportSpecifier')
      return { file: source, name: readName(specifier.imported) ?? '' }
  }
  return undefined
}

function findScript(specifier: string, from: string): string | undefined {
  if (!specifier.startsWith('.')) return undefined
  const path = resolve(dirname(from), specifier)
  const files = /\.[cm]?[jt]s$/.test(path) ? [path, path.replace(/js$/, 'ts')] : [`${path}.ts`, `${path}.js`]
  return files.find(existsSync)
}
