// Builds the package in the working directory into dist/. The libraries that it imports from this repository are built
// into it, so that its tarball installs alone.
import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, isAbsolute, join, relative } from 'node:path'
import { build } from 'rolldown'
import { browserScripts } from './browser-scripts.js'
import { builtinModules } from './builtin-modules.js'
import { EXPORT_PLUGIN, replaceableImport, writeEntryPoints } from './entry-points.js'
import { lazyRequire } from './lazy-require.js'
import { bundleLibraries, isBundled } from './libraries.js'
import { otherRealm } from './other-realm.js'
import { webAssembly } from './webassembly.js'

const LIBRARY_IMPORT = /(['"])@pagewright\/(core|forms|templates)(?:\/(\w+))?\1/g

const manifest = JSON.parse(readFileSync('package.json', 'utf8'))
const listDeclarations = (dir) => readdirSync(dir, { recursive: true }).filter((file) => file.endsWith('.d.ts'))
/** Leaves out a library's own copies of other libraries, and the part of core that only the tools import. */
const isForPlugins = (file) => !/^(_|tools\b)/.test(file)

function emitDeclarations() {
  const { status } = spawnSync('tsc', { shell: true, stdio: 'inherit' })
  if (status !== 0) process.exit(status ?? 1)
}

/** Copies the declarations of each library that the package's own import, and points those imports at the copy. */
function inlineLibraryTypes() {
  const files = new Set(listDeclarations('dist').map((file) => join('dist', file)))
  function copyLibrary(name) {
    for (const file of listDeclarations(`../${name}/dist`).filter(isForPlugins)) {
      const copy = join('dist', `_${name}`, file)
      mkdirSync(dirname(copy), { recursive: true })
      // The source that its map names is not in this package.
      const text = readFileSync(`../${name}/dist/${file}`, 'utf8').replace(/^\/\/# sourceMappingURL=.*/m, '')
      // A library may have its own copy of core, which this package's copy replaces.
      writeFileSync(copy, text.replace(/(['"])[./]+\/_core\/index\.js\1/g, "'@pagewright/core'"))
      files.add(copy)
    }
  }

  for (const file of files) {
    const text = readFileSync(file, 'utf8').replace(LIBRARY_IMPORT, (_, quote, name, entry = 'index') => {
      if (!existsSync(`dist/_${name}`)) copyLibrary(name)
      const path = relative(dirname(file), `dist/_${name}/${entry}.js`).replaceAll('\\', '/')
      return quote + (path.startsWith('.') ? path : `./${path}`) + quote
    })
    writeFileSync(file, text)
  }
}

async function bundle(input, { plugins = [], output = {} } = {}) {
  return build({
    input,
    platform: 'node',
    plugins: [browserScripts, webAssembly, ...plugins],
    // It maps the libraries to their source.
    tsconfig: '../../tsconfig.json',
    external: (id) => !/^(\.|@pagewright\/)/.test(id) && !isAbsolute(id) && !(output.format === 'cjs' && isBundled(id)),
    // Node's own modules do nothing when they are imported, so an import that is not used can go.
    treeshake: { moduleSideEffects: 'no-external' },
    // The code keeps its names and comments. Source maps would double the size of each package.
    output: { dir: 'dist', format: 'esm', chunkFileNames: '[name].js', ...output },
  })
}

/** Bundles a package that apps import. */
async function bundleForApps() {
  const libraries = new Set()
  const footer = ({ exports }) => (exports.includes('default') ? EXPORT_PLUGIN : '')
  const { output } = await bundle(
    { index: 'src/index.ts' },
    {
      plugins: [lazyRequire(libraries), replaceableImport, otherRealm],
      output: { format: 'cjs', exports: 'named', strict: true, generatedCode: { symbols: false }, footer },
    },
  )
  await bundleLibraries([...libraries].sort())
  writeEntryPoints(output[0].exports)
}

// Emptied first, so that the output of a deleted source file is never packed.
rmSync('dist', { recursive: true, force: true })
if (manifest.name === '@pagewright/language-server') {
  await bundle({ main: 'src/main.ts', child: 'src/app/child.ts' })
} else if (manifest.name === '@pagewright/cli') {
  await bundle({ main: 'src/main.ts', child: 'src/dev/child.ts', prettier: 'src/prettier.ts' })
  // Bundled alone, because it is copied into each app's build.
  await bundle({ runtime: 'src/runtime/runtime.ts' }, { plugins: [builtinModules] })
} else {
  emitDeclarations()
  if (!manifest.private) {
    inlineLibraryTypes()
    await bundleForApps()
  }
}
