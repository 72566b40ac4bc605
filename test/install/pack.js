import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

/** The libraries that are built into other packages are never given a version. */
const PRIVATE_VERSION = '0.0.0'

/** Packs each package and the root, once for all the tests here. */
export default function pack({ provide }) {
  const dir = mkdtempSync(join(tmpdir(), 'pagewright-test-'))
  const args = ['pack', '--json', '--ignore-scripts', '--pack-destination', dir]
  const packed = [['--workspace', 'packages'], []].flatMap((which) =>
    Object.values(JSON.parse(execFileSync('npm', [...args, ...which], { encoding: 'utf8', maxBuffer: 2 ** 26 }))),
  )
  provide(
    'tarballs',
    Object.fromEntries(
      packed
        .filter(({ version }) => version !== PRIVATE_VERSION)
        .map(({ name, filename }) => [name, join(dir, filename)]),
    ),
  )
  return () => rmSync(dir, { recursive: true, force: true })
}
