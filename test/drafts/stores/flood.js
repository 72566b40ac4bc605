// Sends posts of visitors without cookies to an app in memory, and prints by how many MB its heap has grown.
import body from '@pagewright/body'
import drafts from '@pagewright/drafts'
import Fastify from 'fastify'
import { addRoutes, SECRET } from './site.js'

const app = Fastify()
const limits = { totalTextSize: '1MB', totalAnswerSize: '1MB' }
await app.register(body).register(drafts, { secret: SECRET, dir: process.argv[2], limits })
addRoutes(app, { save: () => 1 })

const headers = { 'content-type': 'application/x-www-form-urlencoded' }
// A record that kept a slice of its post would keep all of this.
const padding = `&password=${'x'.repeat(30_000)}`

async function measureAfter(count) {
  for (let index = 0; index < count; index++) {
    const [, token] = /name="_token" value="([^"]+)"/.exec((await app.inject('/note')).body)
    const payload = `_form=7:default:&_token=${token}&title=a${index % 2 ? '&_leave=/saved' : ''}${padding}`
    const { statusCode } = await app.inject({ method: 'POST', url: '/note', headers, payload })
    if (statusCode !== 303 && statusCode !== 422) throw new Error(`A post got ${statusCode}.`)
    await new Promise(setImmediate)
  }
  globalThis.gc()
  return process.memoryUsage().heapUsed / 1024 ** 2
}

const before = await measureAfter(100)
console.log((await measureAfter(5000)) - before)
await app.close()
