// Other people's libraries that are shipped inside a package, in dist/libraries/, and not installed beside it.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { build } from 'rolldown'
import { otherRealm } from './other-realm.js'

/** A package names these in its `devDependencies`. Any other library is a dependency, so that apps can update it. */
export const BUNDLED = [
  // These are only ES modules, which Jest cannot load.
  '@formatjs/icu-messageformat-parser',
  '@formatjs/intl-localematcher',
  'cookie',
  'css-select',
  'file-type',
  'intl-messageformat',
  'parse5',
  'parse5-htmlparser2-tree-adapter',
  // These install ten times or more what is used of them.
  '@date-fns/utc',
  'date-fns',
  'lru-cache',
  'tough-cookie',
]

export const isBundled = (id) => BUNDLED.some((name) => id === name || id.startsWith(`${name}/`))

const toFileName = (id) => id.replace('@', '').replaceAll('/', '-')

/** The path from dist/ to the copy of a library's module. */
export const toLibraryPath = (id) => `./libraries/${toFileName(id)}.cjs`

/** Lists the modules that a library exports in a folder, such as `date-fns/locale/`. */
export function listModules(folder) {
  const [name] = folder.split('/')
  const { exports } = createRequire(import.meta.url)(`${name}/package.json`)
  const ids = Object.keys(exports).map((path) => name + path.slice(1))
  // date-fns also exports its types, and a bundle for browsers, under that folder.
  return ids.filter((id) => id.startsWith(folder) && !/\/(types|cdn.*)$/.test(id))
}

export async function bundleLibraries(ids) {
  if (ids.length === 0) return
  const { output } = await build({
    input: Object.fromEntries(ids.map((id) => [toFileName(id), id])),
    platform: 'node',
    tsconfig: false,
    plugins: [otherRealm],
    output: {
      dir: 'dist/libraries',
      format: 'cjs',
      exports: 'named',
      strict: true,
      entryFileNames: '[name].cjs',
      chunkFileNames: 'shared-[hash].cjs',
      comments: { legal: true, annotation: false, jsdoc: false },
    },
  })
  const files = output.flatMap(({ moduleIds = [] }) => moduleIds)
  const folders = new Set(
    files.flatMap((file) => /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0] ?? []),
  )
  writeFileSync('dist/libraries/LICENSES.txt', [...folders].sort().map(readNotice).join('\n'))
}

function readNotice(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file))
  if (files.length === 0) throw new Error(`${name} has no licence file, so it cannot be shipped inside a package.`)
  const texts = files.map((file) => readFileSync(join(folder, file), 'utf8').trim())
  return `===== ${name} ${version} (${license}) =====\n\n${texts.join('\n\n')}\n`
}
