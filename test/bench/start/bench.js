import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { get } from 'node:http'
import { join } from 'node:path'
import { repository } from '../../support/write.js'
import { compareTimes } from '../harness/compare.js'
import { onAllCores } from '../harness/cores.js'
import { inProject, siteOf } from '../harness/project.js'

const LISTEN = "console.log(await app.listen({ host: '127.0.0.1', port: 0 }))"
const PLUGINS = ['views', 'pages', 'body', 'session', 'validation']

const createApp = (count, type) => ({
  ...siteOf(count, 'pages', type),
  'app.ts': `import pages from '@pagewright/pages'
    import views from '@pagewright/views'
    export default async function (app) {
      await app.register(views, { output: 'bytes' })
      await app.register(pages)
    }`,
  'server.ts': `import Fastify from 'fastify'
    import site from './app.ts'
    const app = Fastify({ pluginTimeout: 0 }).register(site)
    ${LISTEN}`,
  'bare.js': `import Fastify from 'fastify'
    const app = Fastify()
    for (let index = 0; index < ${count}; index++)
      app.get(\`/part\${Math.floor(index / 10)}/page\${index}/:id\`, (_, reply) => reply.type('text/html').send(\`<h1>Page \${index}</h1>\`))
    ${LISTEN}`,
})

/** Milliseconds from starting a process to the end of its first answer. */
async function timeFirstAnswer(cwd, script) {
  const start = performance.now()
  const child = spawn(process.execPath, [script], {
    cwd,
    env: { NODE_ENV: 'production' },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const [origin] = await once(child.stdout, 'data')
  const [response] = await once(get(`${String(origin).trim()}/part15/page150/7`), 'response')
  const text = (await response.toArray()).join('')
  const time = performance.now() - start
  child.kill()
  await once(child, 'exit')
  if (!text.startsWith('<h1>Page 150</h1>')) throw new Error(`${script} answered ${text}`)
  return time
}

/** Milliseconds that a new process takes for `import` statements, after those of `before`. */
function timeImports(names, before = []) {
  const imports = (list) =>
    `await import('data:text/javascript,${list.map((name) => `import "${import.meta.resolve(name)}";`).join('')}')`
  const script = `${imports(before)}; const start = performance.now(); ${imports(names)}; console.log(performance.now() - start)`
  return Number(execFileSync(process.execPath, ['--input-type=module', '-e', script]))
}

export default function bench({ rounds }) {
  return onAllCores(async () => {
    // A text can be longer than the router allows for a parameter, so such a page needs a second route.
    for (const [count, type] of [
      [200, 'int'],
      [2000, 'int'],
      [200, 'string'],
      [2000, 'string'],
    ]) {
      console.log(
        `From starting a process to its first answer, with ${count} pages whose parameter is '${type}': less is better`,
      )
      await inProject(createApp(count, type), async (cwd) => {
        execFileSync(process.execPath, [join(repository, 'packages/cli/bin.js'), 'build'], { cwd })
        const measures = {
          built: () => timeFirstAnswer(cwd, 'dist/server.js'),
          'bare Fastify': () => timeFirstAnswer(cwd, 'bare.js'),
        }
        await compareTimes(measures, { rounds, target: 1.6 })
      })
    }

    console.log(`Importing ${PLUGINS.join(', ')} after Fastify: less is better`)
    const plugins = PLUGINS.map((name) => `@pagewright/${name}`)
    const measures = { plugins: () => timeImports(plugins, ['fastify']), Fastify: () => timeImports(['fastify']) }
    await compareTimes(measures, { rounds, target: 1 })
  })
}
