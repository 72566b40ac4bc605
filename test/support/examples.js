import { execFileSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { repository } from './write.js'

/** The path of an example's module, such as `hello/server`. Under `npm run test:built`, it is the one in its dist/. */
export function findExample(path) {
  const file = process.env.EXAMPLES === 'built' ? `${path.replace('/', '/dist/')}.js` : `${path}.ts`
  return join(repository, 'examples', file)
}

/** The global set-up of those tests. */
export default function buildExamples() {
  for (const name of readdirSync(join(repository, 'examples'))) {
    execFileSync(process.execPath, [join(repository, 'packages/cli/bin.js'), 'build'], {
      cwd: join(repository, 'examples', name),
      env: { PATH: process.env.PATH, DATABASE_FILE: ':memory:' },
    })
  }
}
