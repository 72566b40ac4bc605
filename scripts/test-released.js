// Runs the tests of an earlier commit against today's build, to show that programs written for it still work.
// Usage: node scripts/test-released.js <commit> [arguments for Vitest]
import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'

const [commit, ...vitestArgs] = process.argv.slice(2)
if (commit === undefined) {
  console.error('Name a commit: node scripts/test-released.js <commit>')
  process.exit(2)
}

const today = resolve(import.meta.dirname, '..')
const old = mkdtempSync(join(tmpdir(), 'pagewright-released-'))
process.on('exit', () => rmSync(old, { recursive: true, force: true }))

function checkOut() {
  const archive = execFileSync('git', ['archive', commit], { cwd: today, maxBuffer: 2 ** 30 })
  execFileSync('tar', ['-x'], { cwd: old, input: archive })
}

/** Keeps a package's old tests, and makes its entry point and all that it ships today's. */
async function replacePackage(name) {
  const dir = join(old, 'packages', name)
  // A private library has no entry point. It stays as it was, for the old private modules that tests import.
  if (JSON.parse(readFileSync(join(dir, 'package.json'), 'utf8')).private)
    return rmSync(join(dir, 'test'), { recursive: true, force: true })
  const isReplaced = (entry) => !['test', 'src', 'tsconfig.json'].includes(entry)
  for (const entry of readdirSync(dir).filter(isReplaced)) rmSync(join(dir, entry), { recursive: true })
  for (const entry of readdirSync(join(today, 'packages', name)).filter(isReplaced)) {
    symlinkSync(join(today, 'packages', name, entry), join(dir, entry))
  }

  const entryPoint = join(dir, 'src/index.ts')
  if (!existsSync(entryPoint)) return
  const exported = ['*', ...('default' in (await import(`@pagewright/${name}`)) ? ['{ default }'] : [])]
  writeFileSync(entryPoint, exported.map((what) => `export ${what} from '../dist/index.mjs'\n`).join(''))
}

function linkDependencies() {
  const workspaces = ['examples', 'test'].flatMap((dir) => readdirSync(join(old, dir)).map((name) => join(dir, name)))
  for (const dir of ['.', ...workspaces].filter((each) => existsSync(join(today, each, 'node_modules')))) {
    symlinkSync(join(today, dir, 'node_modules'), join(old, dir, 'node_modules'))
  }
}

/** The old set-up would build the old source over today's builds. Only the examples' assets are still needed. */
function replaceBuildStep() {
  const setUp = join(old, 'test/support/build.js')
  if (!existsSync(setUp)) return
  writeFileSync(setUp, 'export default function setup() {}\n')
  execFileSync('npm run --silent --if-present build:client --workspace examples', { cwd: old, shell: true })
}

/** The code of a test, and of the helpers that it imports. */
function readWithHelpers(file, seen = new Set()) {
  if (seen.has(file) || !existsSync(file)) return ''
  seen.add(file)
  const code = readFileSync(file, 'utf8')
  const helpers = Array.from(code.matchAll(/^import .* from '(\.[^']*\.js)'/gm), ([, path]) =>
    resolve(dirname(file), path),
  )
  return code + helpers.map((each) => readWithHelpers(each, seen)).join('')
}

/** A test that uses both an entry point and private modules still runs, with the old private modules. */
function isInternal(file) {
  const code = readWithHelpers(file)
  const readsSource = /'src'\), \{ recursive/.test(code)
  const importsPrivate = /\/src\/(?!index\.ts)[^']*\.ts'/.test(code)
  return readsSource || (importsPrivate && !/\/src\/index\.ts'|'@pagewright\//.test(code))
}

checkOut()
const tests = readdirSync(old, { recursive: true }).filter((path) => path.endsWith('.test.js'))
for (const name of readdirSync(join(old, 'packages'))) await replacePackage(name)
linkDependencies()
replaceBuildStep()

const internal = tests.filter((path) => existsSync(join(old, path)) && isInternal(join(old, path)))
for (const path of internal) rmSync(join(old, path))
console.log(`Left out, as they test the source and no entry point:\n  ${internal.join('\n  ')}\n`)

const vitest = join(today, 'node_modules/vitest/vitest.mjs')
const { status } = spawnSync(process.execPath, [vitest, 'run', '--project', 'main', ...vitestArgs], {
  cwd: old,
  stdio: 'inherit',
})
process.exit(status ?? 1)
