// Works out the path that an expression gives, as far as its source tells.
import { dirname, join, resolve, sep } from 'node:path'
import { SCRIPT } from '@pagewright/core/tools'
import { type Node, readName, type Source } from './source.ts'

/** Stands for a part that is not known until the code runs. */
export const UNKNOWN = '\0'

export interface PathValue {
  readonly text: string
  /** Whether it is a path or a URL that comes from the script's own place. `text` is then an absolute path. */
  readonly isFromScript: boolean
  /** The string or the template literal that it ends with. */
  readonly ending?: Node | undefined
}

type Bindings = ReadonlyMap<Node, PathValue>

const UNKNOWN_VALUE: PathValue = { text: UNKNOWN, isFromScript: false }
/** How many constants and functions are followed in a row. */
const MAX_DEPTH = 8

export function evaluatePath(source: Source, node: Node, bindings: Bindings = new Map(), depth = 0): PathValue {
  const evaluate = (each: Node) => evaluatePath(source, each, bindings, depth)
  switch (node.type) {
    case 'Literal':
      return typeof node.value === 'string' ? { text: node.value, isFromScript: false, ending: node } : UNKNOWN_VALUE
    case 'TemplateLiteral':
      return concatenate(
        node.quasis.flatMap(({ value }, index) => [
          { text: value.cooked ?? UNKNOWN, isFromScript: false, ending: node },
          ...node.expressions.slice(index, index + 1).map(evaluate),
        ]),
      )
    case 'BinaryExpression':
      return node.operator === '+' ? concatenate([node.left, node.right].map(evaluate)) : UNKNOWN_VALUE
    case 'AwaitExpression':
      return evaluate(node.argument)
    case 'TSAsExpression':
    case 'TSNonNullExpression':
      return evaluate(node.expression)
    case 'MemberExpression': {
      const name = readName(node) ?? ''
      if (node.object.type === 'MetaProperty') return locateScript(source, name)
      const url = /^(href|pathname)$/.test(name) ? evaluate(node.object) : UNKNOWN_VALUE
      return url.isFromScript ? url : UNKNOWN_VALUE
    }
    case 'Identifier': {
      if (node.name === '__dirname' || node.name === '__filename') return locateScript(source, node.name.slice(2))
      const declaration = source.findDeclaration(node)
      const value = depth < MAX_DEPTH ? findConstant(source, declaration) : undefined
      if (value) return evaluatePath(source, value, bindings, depth + 1)
      return (declaration && bindings.get(declaration)) ?? UNKNOWN_VALUE
    }
    case 'NewExpression':
    case 'CallExpression': {
      const { callee } = node
      const helper = depth < MAX_DEPTH ? findHelper(source, callee) : undefined
      if (helper) {
        const values = node.arguments.map(evaluate)
        const bound = new Map(helper.params.map((each, index) => [each, values[index] ?? UNKNOWN_VALUE]))
        return evaluatePath(source, helper.result, bound, depth + 1)
      }
      if (callee.type === 'MemberExpression' && readName(callee) === 'toString') return evaluate(callee.object)
      const name = readName(callee) ?? ''
      if (callee.type === 'MemberExpression' && name === 'resolve' && isModuleResolver(callee.object))
        return resolveModule(source, node.arguments.map(evaluate))
      const call = Object.hasOwn(PATH_FUNCTIONS, name) ? PATH_FUNCTIONS[name] : undefined
      return call?.(node.arguments.map(evaluate)) ?? UNKNOWN_VALUE
    }
    default:
      return UNKNOWN_VALUE
  }
}

/** Returns the value of a variable that is a `const`. */
export function findConstant(source: Source, declaration: Node | undefined): Node | undefined {
  if (declaration?.type !== 'VariableDeclarator') return undefined
  const statement = source.findParent(declaration)
  return (statement?.type === 'VariableDeclaration' && statement.kind === 'const' && declaration.init) || undefined
}

/** Finds a function that only returns an expression, such as `here = (path) => new URL(path, import.meta.url)`. */
function findHelper(source: Source, callee: Node): { params: Node[]; result: Node } | undefined {
  const declaration = callee.type === 'Identifier' ? source.findDeclaration(callee) : undefined
  const helper = findConstant(source, declaration) ?? declaration
  if (helper?.type !== 'ArrowFunctionExpression' && helper?.type !== 'FunctionDeclaration') return undefined
  const [first] = helper.body?.type === 'BlockStatement' ? helper.body.body : []
  const result = first?.type === 'ReturnStatement' ? first.argument : helper.body
  return result ? { params: helper.params, result } : undefined
}

function locateScript({ file }: Source, property: string): PathValue {
  if (property === 'dirname') return { text: dirname(file), isFromScript: true }
  return property === 'url' || property === 'filename' ? { text: file, isFromScript: true } : UNKNOWN_VALUE
}

function concatenate(values: readonly PathValue[]): PathValue {
  const parts = values.filter(({ text }) => text !== '' && text !== 'file://')
  const text = parts.map((part) => part.text).join('')
  return { text, isFromScript: parts[0]?.isFromScript === true, ending: parts.at(-1)?.ending }
}

function joinPaths(values: readonly PathValue[]): PathValue | undefined {
  if (!values[0]?.isFromScript) return undefined
  return { text: join(...values.map(({ text }) => text)), isFromScript: true, ending: values.at(-1)?.ending }
}

function resolveUrl([path, base]: readonly PathValue[]): PathValue | undefined {
  if (path?.isFromScript) return path
  if (!path || !base?.isFromScript || /^(\/|\w+:)/.test(path.text)) return undefined
  const dir = base.text.endsWith(sep) || base.text.endsWith('/') ? base.text : dirname(base.text)
  const text = resolve(dir, path.text) + (/(^|\/)\.{0,2}$/.test(path.text) ? sep : '')
  return { text: text.replaceAll('%20', ' '), isFromScript: true, ending: path.ending }
}

function isModuleResolver(node: Node): boolean {
  return node.type === 'MetaProperty' || readName(node) === 'require'
}

/** A script that is resolved is followed as a module, and not as a path. */
function resolveModule(source: Source, [name]: readonly PathValue[]): PathValue {
  const isFile = name?.text.startsWith('.') && !SCRIPT.test(name.text)
  return (name && isFile && resolveUrl([name, locateScript(source, 'url')])) || UNKNOWN_VALUE
}

const keepPath = ([value]: readonly PathValue[]) => (value?.isFromScript ? value : undefined)

const PATH_FUNCTIONS: Record<string, (values: readonly PathValue[]) => PathValue | undefined> = {
  URL: resolveUrl,
  join: joinPaths,
  resolve: joinPaths,
  dirname: ([value]) => (value?.isFromScript ? { text: dirname(value.text), isFromScript: true } : undefined),
  normalize: keepPath,
  fileURLToPath: keepPath,
  pathToFileURL: keepPath,
  String: ([value]) => value,
}
