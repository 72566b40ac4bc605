// A path such as `new URL('node_modules/htmx.org/dist', import.meta.url)` would lead to dist/node_modules.
import { isInPackage } from '@pagewright/core/tools'
import { evaluatePath } from './paths.ts'
import type { Source } from './source.ts'

const MAKES_PATH = /^(CallExpression|NewExpression|TemplateLiteral|BinaryExpression)$/

const FIND_INSTALLED = `
function __pagewrightInstalled(value) {
  const { existsSync } = process.getBuiltinModule('node:fs')
  const { dirname, join } = process.getBuiltinModule('node:path')
  const { fileURLToPath, pathToFileURL } = process.getBuiltinModule('node:url')
  const isUrl = String(value).startsWith('file:')
  const [, start, rest] = /^(.*)[\\\\/](node_modules(?:[\\\\/].*)?)$/s.exec(isUrl ? fileURLToPath(value) : value) ?? []
  for (let dir = start; dir; dir = dir === dirname(dir) ? undefined : dirname(dir)) {
    const path = join(dir, rest)
    if (existsSync(path)) return !isUrl ? path : typeof value === 'string' ? pathToFileURL(path).href : pathToFileURL(path)
  }
  return value
}
`

/** Makes each such path look for node_modules in the folders above too. Returns the code to add at the script's end. */
export function followPackagePaths(source: Source): string {
  const paths = source.nodes.filter((node) => {
    const value = MAKES_PATH.test(node.type) ? evaluatePath(source, node) : undefined
    return value?.isFromScript && isInPackage(value.text)
  })
  for (const node of paths) source.wrap(node, `__pagewrightInstalled(`, ')')
  return paths.length > 0 ? FIND_INSTALLED : ''
}
