import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { repository } from '../../support/write.js'
import { onAllCores } from '../harness/cores.js'
import { compareOverHttp } from '../harness/http.js'

const RELEASE = '1b0a1dd'

function buildExample(root) {
  const env = { ...process.env, DATABASE_FILE: ':memory:', REDIS_URL: '' }
  execFileSync(process.execPath, [join(root, 'packages/cli/bin.js'), 'build'], {
    cwd: join(root, 'examples/bookings'),
    env,
  })
}

function installRelease(dir) {
  mkdirSync(dir, { recursive: true })
  const input = execFileSync('git', ['archive', RELEASE], { cwd: repository, maxBuffer: 2 ** 30 })
  execFileSync('tar', ['-x'], { cwd: dir, input })
  execFileSync('npm run --silent setup', { cwd: dir, shell: true })
  buildExample(dir)
}

/** Today's pages have more in them, so only their events can be compared. */
const listTitles = (html) => String(html.match(/(?<=<h2><a [^>]+>|name="title"[^>]* value=")[^<"]+/g).join())

/** With `RELEASED_DIR`, the release is installed there, and stays for the next run. */
export default async function bench(options) {
  const dir = process.env.RELEASED_DIR ?? mkdtempSync(join(tmpdir(), 'pagewright-bench-'))
  try {
    await onAllCores(() => {
      if (!existsSync(join(dir, 'examples/bookings/dist'))) installRelease(dir)
      buildExample(repository)
    })
    const module = new URL(`contenders.js?${new URLSearchParams({ released: dir })}`, import.meta.url)
    const { logIn } = await import(module)
    const comparisons = [{ ours: 'today', peer: 'released', target: 1.6 }]

    // The cache passes over a visitor who has a session.
    for (const [name, path] of Object.entries({ 'front page': '/', 'edit form': '/organiser/edit/1' })) {
      console.log(`The ${name} of bookings, for the organiser and so uncached, beside release ${RELEASE}`)
      const requestFor = async (origin) => ({
        url: origin + path,
        headers: { cookie: await logIn(origin) },
        comparable: listTitles,
      })
      await compareOverHttp(module, requestFor, comparisons, options)
    }
  } finally {
    if (dir !== process.env.RELEASED_DIR) rmSync(dir, { recursive: true, force: true })
  }
}
