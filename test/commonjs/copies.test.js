import { expect, test } from 'vitest'
import { commonJsAppWith, copyPackagesInto, LIBRARIES, PLUGINS, runNode } from './support.js'

test('require() and import give the same values, and require() of a plugin is the plugin', async () => {
  const dir = commonJsAppWith({
    'both.cjs': `const assert = require('node:assert/strict')
      const names = ${JSON.stringify([...PLUGINS, ...LIBRARIES])}
      names.forEach(async (name) => {
        for (const id of ['@pagewright/' + name, 'pagewright/' + name]) {
          const [required, imported] = [require(id), await import(id)]
          for (const key in imported) assert.equal(required[key], imported[key], id + ' ' + key)
          if (${JSON.stringify(PLUGINS)}.includes(name)) assert.deepEqual([required, required.__esModule], [imported.default, true])
          else assert.deepEqual(Object.keys(required).sort(), Object.keys(imported))
        }
      })`,
  })
  // Without that flag, Node would also let require() load an ES module.
  expect(await runNode(dir, '--no-experimental-require-module', 'both.cjs')).toEqual({ code: 0, output: '' })
})

const server = (imports) => `${imports}
  const app = Fastify().register(session, { secret: 's'.repeat(32), store: shared.store }).register(body)
  app.register(container, { factories: shared.factories }).register(views, { dir: 'views', helpers: shared.helpers }).register(pages)
  app.get('/model', (_request, reply) => reply.view(shared.model))
  async function visit() {
    const post = (name) => app.inject({ method: 'POST', url: '/a', body: { name } })
    const responses = [app.inject('/a'), post('?'), post('taken'), post('ada'), app.inject('/a?stranger'), app.inject('/model')]
    for (const { statusCode, headers, body } of await Promise.all(responses))
      console.log(statusCode, headers.location ?? (statusCode === 403 ? '' : body), 'set-cookie' in headers)
  }
  visit()`

const NAMES = ['body', 'container', 'pages', 'session', 'views']
const importing = (names, from) => `import ${names} from '${from}'\n`
const requiring = (names, from) => `const ${names.replace('* as ', '')} = require('${from}')\n`

function createApp(serverKind, codeKind, scope) {
  const [inServer, inCode] = [serverKind, codeKind].map((kind) => (kind === 'mjs' ? importing : requiring))
  const exporting = codeKind === 'mjs' ? 'export default' : 'module.exports ='
  const extension = codeKind === 'mjs' ? 'mjs' : 'js'
  const plugins = NAMES.map((name) => inServer(name, `@pagewright/${name}`)).join('')
  const shared =
    serverKind === 'mjs'
      ? importing('shared', `./shared.${codeKind}`)
      : `const shared = require('./shared.${codeKind}').default\n`
  return commonJsAppWith({
    [`server.${serverKind}`]: server(inServer('Fastify', 'fastify') + plugins + shared),
    [`shared.${codeKind}`]: `${inCode('{ memoryStore }', `${scope}/session`)}${inCode('{ singleton }', `@pagewright/container`)}
      ${inCode('{ perRender, viewModel }', `@pagewright/views`)}${inCode('{ safe }', `${scope}/views`)}
      ${exporting} {
        store: memoryStore(),
        factories: { one: singleton(() => 1) },
        helpers: { bold: perRender(() => () => safe('<b>')) },
        model: viewModel('model', { n: 2 }),
      }`,
    'views/model.ejs': '<%= n %>',
    'pages/a.ejs': "<%= bold() %><%= who %><%= request.container.get('one') %><%= form.error('name') %>",
    [`pages/_middleware.${extension}`]: `${inCode('{ forbidden, guard }', `${scope}/pages`)}
      ${exporting} guard(({ request }) => ('stranger' in request.query ? forbidden() : { who: 'me' }))`,
    [`pages/a.ejs.${extension}`]: `${inCode('{ action, definePage, redirect }', `${scope}/pages`)}${inCode('* as v', `${scope}/validation`)}
      const schema = v.form({ name: v.text(v.alpha({ message: 'Letters.' })) })
      ${exporting} definePage({
        actions: {
          default: action(schema, ({ data, fail, request }) => {
            if (data.name === 'taken') return fail({ name: 'Taken.' })
            request.session.set('name', data.name)
            return redirect('/done')
          }),
        },
      })`,
  })
}

const EXPECTED = `200 <b>me1 false
422 <b>me1Letters. false
422 <b>me1Taken. false
303 /done true
403  false
200 2 false
`

test.each([
  ['cjs', 'mjs'],
  ['mjs', 'cjs'],
])('a .%s server works with .%s pages and helpers', async (serverKind, codeKind) => {
  const dir = createApp(serverKind, codeKind, '@pagewright')
  expect(await runNode(dir, `server.${serverKind}`)).toEqual({ code: 0, output: EXPECTED })
})

test('pages may import another installation of the packages than the server has', async () => {
  const dir = copyPackagesInto(createApp('cjs', 'mjs', 'pagewright'))
  expect(await runNode(dir, 'server.cjs')).toEqual({ code: 0, output: EXPECTED })
})
