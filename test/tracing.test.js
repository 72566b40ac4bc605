// Compiles the reference's recipe for OpenTelemetry with the starter's settings, and runs it.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { runNode } from '../packages/cli/test/support.js'
import { projectWith, repository } from './support/files.js'

const reference = readFileSync(join(repository, 'docs/reference/pages.md'), 'utf8')
const [recipe] = reference.match(/^\/\/ tracing\.ts$.*?(?=^```)/ms)

const MAIN = `
import { FastifyOtelInstrumentation } from '@fastify/otel'
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node'
import pages from '@pagewright/pages'
import views from '@pagewright/views'
import Fastify from 'fastify'
import { contextManager } from './dist/tracing.js'

const exporter = new InMemorySpanExporter()
const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] })
provider.register({ contextManager })
const app = Fastify()
await app.register(new FastifyOtelInstrumentation().plugin())
await app.register(views).register(pages, { dir: import.meta.dirname + '/pages', development: false })
const origin = await app.listen({ host: '127.0.0.1', port: 0 })
await Promise.all(['1', '2', 'missing', 'broken'].map((id) => fetch(origin + '/item/' + id).then((each) => each.text())))
await app.close()
await provider.forceFlush()

const spans = exporter.getFinishedSpans()
function describe(span) {
  const children = spans.filter((each) => each.parentSpanContext?.spanId === span.spanContext().spanId)
  const own = span.instrumentationScope.name === '@fastify/otel' ? '' : span.name + (span.status.code === 2 ? '!' : '')
  const inner = children.map(describe).filter(Boolean).join(', ')
  return own && inner ? own + ' (' + inner + ')' : own + inner
}
const roots = spans.filter((span) => !span.parentSpanContext)
console.log(JSON.stringify(roots.map((span) => span.instrumentationScope.name + ': ' + describe(span)).sort()))
`

test('each step is a span in the trace of its own request, around the spans that it starts', async () => {
  const root = projectWith({
    'tracing.ts': recipe,
    'tsconfig.json': readFileSync(join(repository, 'packages/cli/starter/tsconfig.starter.json'), 'utf8'),
    'main.js': MAIN,
    'query.js': `import { trace } from '@opentelemetry/api'
      export const query = (name) => new Promise((done) => setTimeout(done, 5)).then(() => trace.getTracer('db').startSpan(name).end())`,
    'pages/_middleware.js': 'export default function audit(request, reply, next) { return next() }',
    'pages/_layout.ejs': '<%- body %>',
    'pages/_layout.ejs.js': `import { query } from '../query.js'
      export default () => query('menu')`,
    'pages/item.ejs': '',
    'pages/item.ejs.js': `import { notFound } from '@pagewright/pages'
      import { query } from '../query.js'
      export default async (request, id) => {
        await query('select ' + id)
        if (id === 'missing') notFound()
        if (id === 'broken') throw new Error('No.')
      }`,
  })
  const compiled = await runNode([join(repository, 'node_modules/typescript/bin/tsc'), '-p', root])
  expect(compiled).toMatchObject({ stdout: '', status: 0 })
  const { stdout, stderr } = await runNode([join(root, 'main.js')])
  expect(stderr).toBe('')
  expect(JSON.parse(stdout)).toEqual([
    '@fastify/otel: middleware audit (load item (select 1)), layout _layout (menu), render item',
    '@fastify/otel: middleware audit (load item (select 2)), layout _layout (menu), render item',
    '@fastify/otel: middleware audit (load item (select missing))',
    '@fastify/otel: middleware audit! (load item! (select broken))',
  ])
}, 120_000)
