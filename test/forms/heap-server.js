// The app of heap.test.js. It sends its address to the process that started it.
import compress from '@fastify/compress'
import body from '@pagewright/body'
import pages from '@pagewright/pages'
import views from '@pagewright/views'
import Fastify from 'fastify'

const [dir] = process.argv.slice(2)
const app = Fastify()
await app.register(compress)
await app.register(body).register(views, { dir }).register(pages, { dir })
process.send({ address: await app.listen({ host: '127.0.0.1', port: 0 }) })
process.on('disconnect', () => process.exit())
