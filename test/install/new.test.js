import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { readFiles } from '../guides/support.js'
import { visitor } from '../helpdesk/client.js'
import { repository, writeFiles } from '../support/files.js'
import { startServer } from '../support/process.js'
import { followDockerfile } from './dockerfile.js'
import { appWith, install, run, serve, tarballs } from './support.js'

test('the app that new writes installs, and its scripts work', async () => {
  const home = await appWith({}, tarballs['@pagewright/cli'])
  for (const name of ['My Site', 'other']) await run(home, 'node_modules/.bin/pagewright', 'new', name)
  await run(home, 'node_modules/.bin/pagewright', 'new', 'larger', '--accounts')
  expect(readdirSync(join(home, 'larger/db/migrations'))).toEqual(['0000_start.sql', 'meta'])
  const dir = join(home, 'My Site')
  const [secret, other] = [dir, join(home, 'other')].map((each) => readFileSync(join(each, '.env'), 'utf8'))
  expect([secret, secret === other, statSync(join(dir, '.env')).mode & 0o777]).toEqual([
    expect.stringMatching(/=[\w-]{43}\n/),
    false,
    0o600,
  ])
  expect(readFileSync(join(dir, '.gitignore'), 'utf8')).toContain('.env')

  const manifest = readFileSync(join(dir, 'package.json'), 'utf8')
  writeFileSync(
    join(dir, 'package.json'),
    manifest.replace(/"(@pagewright\/\w+)": ".*"/g, (_, name) => `"${name}": "file:${tarballs[name]}"`),
  )
  await install(dir)
  expect(await run(dir, 'npm', 'run', 'check')).toContain('No problems in 4 templates.')
  expect(await run(dir, 'npm', 'test')).toMatch(/pass 2\n.*fail 0/)

  for (const script of ['start', 'dev']) {
    const [origin, send] = [await serve(dir, script), visitor()]
    expect((await send(origin)).text).toContain('It works.')
    await send(`${origin}/contact`, { email: 'a@example.com', message: 'Hello there!' })
    const { text } = await send(`${origin}/contact`)
    expect([text.includes('We will write to a@example.com.'), text.includes('reload.js')]).toEqual([
      true,
      script === 'dev',
    ])
  }

  const image = await followDockerfile(readBlock('guides/deployment.md', 'dockerfile'), dir)
  const installed = readdirSync(join(image.cwd, 'node_modules'))
  expect(installed.filter((name) => ['typescript', 'tsx', 'rolldown'].includes(name))).toEqual([])
  const variables = { ...image.env, HOST: '127.0.0.1', SESSION_SECRET: 'x'.repeat(32) }
  const { origin } = await startServer(image.command[1], { cwd: image.cwd, env: variables })
  expect((await visitor()(`${origin}/contact`, { email: 'nobody', message: 'Hello there!' })).status).toBe(422)
  expect((await fetch(`${origin}/site.css`)).status).toBe(200)
})

function readBlock(page, language) {
  return readFileSync(join(repository, 'docs', page), 'utf8')
    .split(`\`\`\`${language}\n`)[1]
    .split('```')[0]
}

/** The files in the code blocks of a page of the manual, which each start with their path in a comment. */
function filesIn(page) {
  const blocks = readFileSync(join(repository, 'docs', page), 'utf8').matchAll(
    /^```\w+\n((?:\/\/|<%#) ([\w/.-]+\.\w+)\b[\s\S]*?)^```/gm,
  )
  return [...blocks].map(([, text, path]) => [path, text])
}

test('the tutorial works as it is written, built, compiled by tsc and on AWS Lambda', async () => {
  const home = await appWith({}, tarballs.pagewright)
  await run(home, 'node_modules/.bin/pagewright', 'new', 'expenses')
  const dir = join(home, 'expenses')
  await install(dir)
  writeFiles(dir, { ...readFiles('tutorial'), ...readFiles('forms', 'A second language') })
  // This page compiles only if the manual's `declare module` takes effect.
  writeFiles(dir, {
    ...Object.fromEntries(filesIn('reference/cli.md')),
    'pages/declared.ejs': '',
    'pages/declared.ejs.ts': `import type { Services } from 'pagewright/container'
      import type { SessionData } from 'pagewright/session'
      import type { ViewLocals } from 'pagewright/views'
      export const known: [SessionData['userId'], ViewLocals['siteName'], Services['clock']] = [1, '', () => new Date()]
      export default (request: import('fastify').FastifyRequest) => {
        // @ts-expect-error
        request.session.set('userId', 'text')
        return {}
      }`,
  })
  expect(await run(dir, 'npm', 'run', 'check')).toContain('No problems')
  expect(await run(dir, 'node_modules/.bin/pagewright', 'routes')).toMatch(/\/expenses\/show\/:id +GET/)

  await run(
    dir,
    'sh',
    '-ec',
    "npx tsc --outDir .compiled; cp -R pages public .compiled; find .compiled/pages -name '*.ts' -delete",
  )
  await run(dir, 'npm', 'pkg', 'set', 'scripts.compiled=node .compiled/server.js')

  await install(dir, '@fastify/aws-lambda@6')
  writeFiles(dir, {
    ...Object.fromEntries(filesIn('reference/deployment.md')),
    'public/dot.png': Buffer.of(0x89, 0xff),
  })
  await run(dir, 'npm', 'run', 'build', '--', '--include', 'lambda.ts')
  const invoke = `const { handler } = await import('./dist/lambda.js')
    const get = (rawPath) => handler({ version: '2.0', rawPath, headers: {}, requestContext: { http: { method: 'GET' } } }, {})
    console.log((await get('/expenses')).body, (await get('/dot.png')).body)`
  // Not with `node -e`, where the module `url` is a global, and hides the helper of that name.
  writeFiles(dir, { 'invoke.mjs': invoke })
  expect(await run(dir, process.execPath, '--env-file=.env', 'invoke.mjs')).toMatch(/Train to Leeds.* if8=\n$/s)

  for (const script of ['start', 'compiled']) {
    const [origin, send] = [await serve(dir, script), visitor()]
    expect((await send(`${origin}/expenses`)).text).toContain('Train to Leeds')
    const lunch = { title: 'A <fine> lunch', day: '2026-03-10', price: '12.00', category: 'Food' }
    const refused = await send(`${origin}/expenses/new`, { ...lunch, title: 'Hi' }, { 'accept-language': 'de' })
    expect([refused.status, refused.text.includes('value="Hi"'), refused.text.includes('Zeichen')]).toEqual([
      422,
      true,
      true,
    ])
    const { headers } = await send(`${origin}/expenses/new`, lunch)
    expect((await send(origin + headers.location)).text).toMatch(/The expense is saved.*A &lt;fine&gt; lunch/s)
    expect((await send(`${origin}/expenses/new`, lunch)).text).toContain('already entered')
    expect((await send(`${origin}/expenses/show/4`)).status).toBe(404)
    expect((await send(`${origin}/site.css`)).status).toBe(200)
  }

  writeFiles(dir, {
    'pages/expenses/show.ejs': readFileSync(join(dir, 'pages/expenses/show.ejs'), 'utf8').replace(
      'expense.note',
      'expense.notes',
    ),
  })
  const [, shown] = /^```text\n(pages\/expenses\/show\.ejs:[\s\S]*?)^```/m.exec(
    readFileSync(join(repository, 'docs/guides/tutorial.md'), 'utf8'),
  )
  await expect(run(dir, 'npm', 'run', 'check')).rejects.toThrow(shown)
})
