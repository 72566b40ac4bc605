import assert from 'node:assert/strict'
import { join } from 'node:path'
import { loadFor } from '../../helpdesk/load.js'
import { report } from '../harness/compare.js'
import { startServer } from '../harness/http.js'
import { inProject } from '../harness/project.js'

const STAGES = 6
const REQUESTS = 5500
const megabytes = (bytes) => `${(bytes / 1024 ** 2).toFixed(1)} MB`

export default function bench() {
  console.log('The memory of the helpdesk under pages, posts, uploads and dropped connections')
  return inProject({}, async (dir) => {
    const env = { DATABASE_FILE: join(dir, 'helpdesk.db'), DATABASE_URL: undefined, REDIS_URL: undefined }
    const { origin, child } = await startServer(new URL('contenders.js', import.meta.url), 'helpdesk', env)
    try {
      const { run } = await loadFor(origin)
      for (let stage = 1; stage <= STAGES; stage++) {
        assert.deepEqual(Object.keys(await run(REQUESTS)), ['200', '303', '404', '422', 'dropped'])
        const { heapUsed, rss } = await (await fetch(`${origin}/memory`)).json()
        report(`after ${stage * REQUESTS} requests`, `${megabytes(heapUsed)} of heap, ${megabytes(rss)} resident`)
      }
    } finally {
      child.disconnect()
    }
  })
}
