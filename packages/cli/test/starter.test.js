import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { repository } from '../../../test/support/files.js'
import { startServer } from '../../../test/support/process.js'
import { createProject, pagewright, runNode } from './support.js'

const fromStarter = (...paths) =>
  Object.fromEntries(paths.map((path) => [path, readFileSync(join(repository, 'packages/cli/starter', path))]))

function jiti(cwd, script) {
  const args = [join(repository, 'node_modules/jiti/lib/jiti-cli.mjs'), script]
  return runNode(args, { cwd })
}

const ENV = 'ENV_A=Grüße\nENV_B=two words\n'
const utf16 = (text) => Buffer.from(text.replaceAll('\n', '\r\n'), 'utf16le')

/** What the command and the starter each read from a `.env`. */
async function readBoth(content) {
  const print = "console.error([process.env.ENV_A, process.env.ENV_B].join('|'))\nexport default async () => {}"
  const files = { '.env': content, 'app.js': print, 'main.ts': "import './env.ts'\nimport './app.js'" }
  const cwd = createProject({ ...fromStarter('env.ts'), ...files })
  const [command, starter] = await Promise.all([pagewright(cwd, 'routes'), jiti(cwd, 'main.ts')])
  return [command.stderr.replace(/^pagewright: .*\n/m, ''), starter.stderr]
}

test.concurrent.each([
  ['a byte-order mark', `\uFEFF${ENV}`],
  ['UTF-16', utf16(`\uFEFF${ENV}`)],
  ['big-endian UTF-16', utf16(`\uFEFF${ENV}`).swap16()],
  ['a line that PowerShell has appended', Buffer.concat([Buffer.from('ENV_A=Grüße\n'), utf16('ENV_B=two words\n')])],
  ['spaces, export and quotes', `  \r\n\t# note\r\nexport  ENV_A = "Grüße" # why\r\n \t\r\nstray\r\nENV_B='two words'`],
])('.env is read with %s', async (_, content) => {
  expect(await readBoth(content)).toEqual(Array(2).fill('Grüße|two words\n'))
})

test.concurrent('a value in a legacy encoding gets a warning that names it', async () => {
  expect(await readBoth(Buffer.from(ENV, 'latin1'))).toEqual(
    Array(2).fill(expect.stringMatching(/^\.env: ENV_A .* UTF-8/)),
  )
})

test.concurrent('every test file runs, with .env, and one that fails is a failure', async () => {
  const testing = (name, code = '') => `import { test } from 'node:test'\ntest(${name}, () => { ${code} })`
  const { stdout, status } = await jiti(
    createProject({
      ...fromStarter('env.ts', 'test/run.ts'),
      '.env': ENV,
      'test/a.test.ts': testing('process.env.ENV_B as string'),
      'test/deep/b.test.js': testing("'nested'"),
      'lib/c.test.ts': testing("'failing'", 'throw new Error()'),
      'dist/a.test.js': testing("'compiled'"),
    }),
    'test/run.ts',
  )
  expect([status, stdout]).toEqual([1, expect.stringMatching(/two words.*pass 2\n. fail 1/s)])
})

function startStopping(onClose, deadlineMs) {
  const server = `import Fastify from 'fastify'
    import { stopOnSignal } from './stop.ts'
    const app = Fastify().addHook('onClose', ${onClose})
    app.get('/', () => new Response(new ReadableStream({ start: (stream) => stream.enqueue('first') })))
    app.server.on('upgrade', (_, socket) => socket.write('HTTP/1.1 101 OK\\r\\nConnection: Upgrade\\r\\nUpgrade: x\\r\\n\\r\\n'))
    setInterval(() => {}, 1000)
    stopOnSignal(app, 50, ${deadlineMs})
    console.log(await app.listen({ host: '127.0.0.1', port: 0 }))`
  return startServer('main.ts', { cwd: createProject({ ...fromStarter('stop.ts'), 'main.ts': server }) })
}

test('SIGTERM ends the server and runs its hooks, though clients hold a stream and a WebSocket', async () => {
  const { origin, child, exited, output } = await startStopping("async () => console.log('closed')", 20_000)
  const [response] = await once(request(origin).end(), 'response')
  const [, socket] = await once(request(origin, { headers: { connection: 'upgrade', upgrade: 'x' } }).end(), 'upgrade')
  for (const each of [response, socket]) each.on('error', () => {})
  child.kill('SIGTERM')
  expect(await exited).toEqual([0, null])
  await vi.waitFor(() => expect(output()).toContain('closed'))
})

test('an onClose hook that never ends is given up', async () => {
  const { child, exited, output } = await startStopping('() => new Promise(() => {})', 100)
  child.kill('SIGTERM')
  expect(await exited).toEqual([1, null])
  await vi.waitFor(() => expect(output()).toContain('The app has not closed'))
})
