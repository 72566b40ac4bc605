// Makes the next release in a temporary clone of the last commit, and publishes nothing.
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const clone = mkdtempSync(join(tmpdir(), 'pagewright-release-'))
process.on('exit', () => rmSync(clone, { recursive: true, force: true }))
const run = (command) => execFileSync(command, { cwd: clone, shell: true, stdio: ['ignore', 'inherit', 'inherit'] })

execFileSync('git', ['clone', '--quiet', '.', clone])
run('npm ci --include=dev --ignore-scripts --prefer-offline --no-audit --no-fund --loglevel error')
run('npm run --silent release:version')
run('npm run --silent build')

for (const name of readdirSync(join(clone, 'packages'))) {
  const manifest = JSON.parse(readFileSync(join(clone, 'packages', name, 'package.json'), 'utf8'))
  if (!manifest.private) run(`npm publish --dry-run --loglevel error --workspace packages/${name}`)
}
run('git --no-pager diff --stat')
