import { cpSync, mkdirSync } from 'node:fs'
import { join, relative } from 'node:path'
import { folderWith } from '../support/files.js'
import { run } from './support.js'

/** What docs/guides/deployment.md tells to list in .dockerignore. */
const IGNORED = ['node_modules', 'dist', '.env']

/** Follows the steps of a Dockerfile with a folder for each stage, and gives the last one's `cwd`, `env` and `command`. */
export async function followDockerfile(text, context) {
  const stages = {}
  let stage
  for (const line of text.split('\n').filter(Boolean)) {
    const [instruction, ...words] = line.split(' ')
    if (instruction === 'FROM') {
      stage = { root: folderWith(), env: {} }
      stages[words[2]] = stage
    } else if (instruction === 'WORKDIR') {
      stage.cwd = join(stage.root, words[0])
      mkdirSync(stage.cwd)
    } else if (instruction === 'COPY') {
      const from = words[0].startsWith('--from=') ? stages[words.shift().split('=')[1]].root : context
      const target = words.pop()
      const filter = (path) => !IGNORED.includes(relative(context, path))
      for (const source of words) {
        const to = join(stage.cwd, target, target.endsWith('/') ? source : '')
        cpSync(join(from, source), to, { recursive: true, verbatimSymlinks: true, filter })
      }
    } else if (instruction === 'RUN') await run(stage.cwd, 'sh', '-ec', words.join(' '))
    else if (instruction === 'ENV') Object.assign(stage.env, Object.fromEntries(words.map((each) => each.split('='))))
    else if (instruction === 'CMD') stage.command = JSON.parse(words.join(' '))
    else if (instruction !== 'USER') throw new Error(`This test cannot follow ${instruction}.`)
  }
  return stage
}
