// Small apps that a build must run as their source does, or refuse. In each, `answer` is what the pages at `paths` say.

const NODE_HAS_MAIN = 'main' in import.meta && process.features.typescript

export const APP = (body = '', imports = '') => `import pages from '@pagewright/pages'
import views from '@pagewright/views'
${imports}
export default async function (app) {
  await app.register(views)
  await app.register(pages, { dir: new URL('pages', import.meta.url) })
  ${body}
}`

/** A server that prints the answers and ends. */
export const SERVER = (app = './app.js', condition = 'true') => `import Fastify from 'fastify'
import site from '${app}'
if (${condition}) {
  const app = Fastify().register(site)
  const answers = []
  for (const path of process.env.PATHS.split(' ')) answers.push((await app.inject(path)).body)
  console.log(answers.join(' | '))
}`

/** An endpoint at `/` that answers with the values of `list`. */
const page = (top, list, extension = 'js') => ({
  [`pages/index.ejs.${extension}`]: `${top}\nexport default async () => new Response((await Promise.all([${list}])).join())`,
})
const value = (text) => `export default '${text}'`
const FS =
  "import { readdirSync, readFileSync, writeFileSync } from 'node:fs'\nimport { dirname, join } from 'node:path'"
const REQUIRE = "import { createRequire } from 'node:module'\nconst require = createRequire(import.meta.url)"
const json = JSON.stringify

const workspace = {
  'site/package.json': json({ type: 'module', dependencies: { ui: '*', color: '2' } }),
  'site/node_modules/color/package.json': json({ name: 'color', version: '2.0.0' }),
  'site/node_modules/color/index.js': 'exports.version = 2',
  'ui/package.json': json({
    name: 'ui',
    type: 'module',
    exports: './index.ts',
    dependencies: { color: '1', pad: '1' },
  }),
  'ui/index.ts': `import pad, { width } from 'pad'\nimport { version } from 'color'\nimport old from './old.cjs'
    export const label: string = [pad('a'), width, version, old].join()`,
  'ui/old.cjs': "module.exports = require('color').version",
  'ui/node_modules/color/package.json': json({ name: 'color', version: '1.0.0' }),
  'ui/node_modules/color/index.js': 'exports.version = 1',
  'ui/node_modules/pad/package.json': json({ name: 'pad', type: 'module', exports: { import: './pad.js' } }),
  'ui/node_modules/pad/pad.js': "export const width = 3\nexport default (text) => text.padStart(width, '.')",
  'site/pages/index.ejs.ts': `import { label } from 'ui'\nimport { version } from 'color'
    export default () => new Response(label + ' ' + version)`,
}

export const CASES = {
  'sessions from @fastify/secure-session, which the session plugin loads by itself': {
    files: {
      'app.js': APP(
        `await app.register(session, { secret: 's'.repeat(32), from: { plugin: '@fastify/secure-session', key: Buffer.alloc(32) } })
        app.get('/booted', () => 'booted')`,
        "import session from '@pagewright/session'",
      ),
      'pages/index.ejs': '',
    },
    paths: ['/booted'],
    answer: 'booted',
  },
  'a page and a layout that import their guard': {
    files: {
      'pages/[org]/_middleware.ts': `import { guard } from '@pagewright/pages'
        export default guard(({ params }) => ({ org: params.org }))`,
      'pages/[org]/_layout.ejs': '<%= org %> <%= inLayout %> <%- body %>',
      'pages/[org]/a.ejs': '<%= inPage %>',
      ...Object.fromEntries(
        Object.entries({ _layout: 'inLayout', a: 'inPage' }).map(([stem, name]) => [
          `pages/[org]/${stem}.ejs.ts`,
          `import { definePage } from '@pagewright/pages'\nimport tenant from './_middleware.ts'
          export default definePage({ load: ({ request }) => ({ ${name}: tenant.get(request).org }) })`,
        ]),
      ),
    },
    paths: ['/acme/a'],
    answer: 'acme acme acme',
  },
  'slots and snippets': {
    files: {
      'pages/index.ejs': `<% const cell = snippet(async (n) => { %>(<%= await n %>)<% }) -%>
<% component('_card', { cell }) %><% slot('footer') %><%= cell('<') %><% stop() %><% stop() %>`,
      'pages/_card.ejs': '<%= cell(1) %><%= cell(2) %><%= slots.footer %><%= slots.header %>',
    },
    answer: '(1)(2)(&lt;)',
  },
  'an import of a computed name': {
    files: {
      ...page(
        `const load = async (name) => (await import(\`../reports/\${name}.js\`)).default
        const ending = '.mjs'`,
        `load('sales'), load('2026/tax'), load('typed'), load('none').catch(() => 'missing'),
        import('../reports/' + process.env.NAME + ending).then((m) => m.default),
        import(\`../reports/\${process.env.NAME}.cjs\`).then((m) => m.word),
        import(\`../reports/\${process.env.NAME}.json\`, { with: { type: 'json' } }).then((m) => m.default.word)`,
      ),
      'reports/sales.js': value('sales'),
      'reports/2026/tax.js': value('tax'),
      'reports/typed.ts': "export default 'typed' as string",
      'reports/a.mjs': value('mjs'),
      'reports/a.cjs': "exports.word = 'cjs'",
      'reports/a.json': '{ "word": "json" }',
      'reports/broken.test.js': 'import "./nothing.js"',
    },
    answer: 'sales,tax,typed,missing,mjs,cjs,json',
  },
  'a computed import through a URL, a path, an alias or a table, of a module that runs once': {
    files: {
      'package.json': json({ type: 'module', imports: { '#jobs/*': './jobs/*' } }),
      'tsconfig.json': json({ compilerOptions: { paths: { '@/*': ['./*'] } } }),
      ...page(
        `${FS}\nimport { pathToFileURL } from 'node:url'\nconst name = process.env.NAME
        const files = { a: '../other/b.ts' }`,
        `...[import(new URL(\`../jobs/\${name}.ts\`, import.meta.url).href),
        import(pathToFileURL(join(import.meta.dirname, '..', 'jobs', name + '.ts')).href),
        import(\`#jobs/\${name}.ts\`), import(\`@/jobs/\${name}\`), import('../jobs/a.ts'), import(files[name])]
        .map(async (each) => (await each).default)`,
        'ts',
      ),
      'jobs/a.ts': 'export default (globalThis.runs = (globalThis.runs ?? 0) + 1) as number',
      'other/b.ts': value('b'),
    },
    answer: '1,1,1,1,1,b',
  },
  'a name that only the running app knows, with --include': {
    files: { ...page('', 'import(process.env.MODULE).then((m) => m.default)'), 'plugins/a.ts': value('plugin') },
    args: ['--include', 'plugins'],
    answer: 'plugin',
  },
  'a name that only the running app knows': {
    files: page('', "import(process.env.MODULE).catch(() => 'none')"),
    answer: 'none',
    warning: /pages\/index\.ejs\.js:2 loads a module whose name the build cannot work out.*--include/,
  },
  'a folder of scripts that the app lists': {
    files: {
      ...page(FS, "readdirSync(join(import.meta.dirname, '../jobs')).filter((name) => name.endsWith('.ts'))"),
      'jobs/a.ts': value('a'),
    },
    error: /pages\/index\.ejs\.js lists the scripts in jobs\..*--include jobs/,
  },
  'the same folder, as that error advises': {
    files: {
      ...page(
        `${FS}\nconst dir = join(import.meta.dirname, '../jobs')`,
        '...readdirSync(dir).filter((name) => /\\.[jt]s$/.test(name)).map(async (name) => (await import(join(dir, name))).default)',
      ),
      'jobs/a.ts': value('a'),
      'lib/b.ts': value('linked'),
    },
    links: { 'jobs/b.ts': 'lib/b.ts' },
    args: ['--include', 'jobs'],
    answer: 'a,linked',
  },
  'a package of the workspace, with its own dependencies and its own version of one': {
    files: workspace,
    links: { 'site/node_modules/ui': 'ui' },
    cwd: 'site',
    answer: '..a,3,1,1 2',
  },
  'a file outside the app, whose dependency the app cannot reach': {
    files: {
      ...workspace,
      'site/pages/index.ejs.ts': "export { label as default } from '../../ui/index.ts'\n",
      'ui/index.ts': "import pad from 'pad'\nexport const label = { pad }",
    },
    cwd: 'site',
    error: /\.\.\/ui\/index\.ts imports pad.*Add the same version of pad to the dependencies of the app/,
  },
  using: {
    files: {
      ...page(
        `import old from '../old.cts'
        const log = []
        async function work() {
          using a = { [Symbol.dispose]: () => log.push('a') }
          await using b = { [Symbol.asyncDispose]: async () => log.push('b') }
          log.push('work')
        }`,
        'work().then(() => log), old',
        'ts',
      ),
      'old.cts': "{ using a = { [Symbol.dispose]: () => void (module.exports = 'cts') } }",
    },
    answer: 'work,b,a,cts',
  },
  'a standard decorator': {
    files: page('const keep = (method) => method\nclass A {\n  @keep run() {}\n}', 'A.name', 'ts'),
    error: /pages\/index\.ejs\.ts:3 has a standard decorator.*experimentalDecorators/,
  },
  'a decorator under experimentalDecorators': {
    files: {
      'tsconfig.json': json({ compilerOptions: { experimentalDecorators: true } }),
      ...page(
        'const seen = []\nconst note = (_, name) => void seen.push(name)\nclass A { @note run() {} }',
        'seen',
        'ts',
      ),
    },
    answer: 'run',
  },
  'import.meta.main, in a server that is not at the top': {
    files: {
      'src/server.ts': SERVER('../app.js', 'import.meta.main'),
      ...page('const { main } = import.meta', 'main === true'),
    },
    server: 'src/server.ts',
    args: ['--server', 'src/server.ts'],
    loader: NODE_HAS_MAIN ? 'node' : 'none',
    answer: 'false',
  },
  'a server that compares its URL with argv': {
    files: {
      'src/server.js': SERVER(
        '../app.js',
        "import.meta.url === (await import('node:url')).pathToFileURL(process.argv[1]).href",
      ),
      'pages/index.ejs': 'started',
    },
    server: 'src/server.js',
    args: ['--server', 'src/server.js'],
    loader: 'node',
    answer: 'started',
  },
  'conditions in the imports of package.json': {
    files: {
      'package.json': json({
        type: 'module',
        imports: {
          '#a': { module: './wrong.js', browser: './wrong.js', default: './right.js' },
          '#b': { 'module-sync': './right.js', default: './wrong.js' },
          '#c': { require: './wrong.js', import: './right.js' },
          '#d': { import: './wrong.js', require: './right.js' },
          '#e': { staging: './right.js', default: './wrong.js' },
          '#server': { node: 'fastify' },
        },
      }),
      ...page(
        `${REQUIRE}\nimport a from '#a'\nimport b from '#b'\nimport c from '#c'\nimport e from '#e'
        import server from '#server'\nimport fastify from 'fastify'`,
        "a, b, c, require('#d').default, e, server === fastify, require('#server') === fastify",
      ),
      'right.js': value('right'),
      'wrong.js': value('wrong'),
    },
    env: { NODE_OPTIONS: '--conditions=staging' },
    loader: 'node',
    answer: 'right,right,right,right,right,true,true',
  },
  "a package's file by a pattern of imports or without its ending, and a script with a query": {
    files: {
      'site/package.json': json({ type: 'module', imports: { '#words/*': 'words/*.js' } }),
      'site/node_modules/words/package.json': json({ name: 'words' }),
      'site/node_modules/words/a.js': "module.exports = ['pattern']",
      'site/node_modules/words/b.js': "module.exports = 'file'",
      'site/node_modules/words/c/index.js': "module.exports = 'folder'",
      'site/fresh.ts': value('query'),
      'site/pages/index.ejs.ts': `import a from '#words/a'\nimport b from 'words/b'\nimport c from 'words/c'
        import same from 'words/a.js'
        const load = () => import(\`../fresh.ts?v=\${process.env.NAME}\`)
        export default async () => new Response([a, a === same, b, c, (await load()).default].join())`,
    },
    cwd: 'site',
    answer: 'pattern,true,file,folder,query',
  },
  'Vite with a root of its own': {
    files: {
      'app.js': APP(
        `await app.register(fastifyStatic, { root: new URL('public', import.meta.url) })
        app.get('/script', async () => (await app.inject(/src="(.*?)"/.exec((await app.inject('/')).body)[1])).body.trim())`,
        "import fastifyStatic from '@fastify/static'",
      ),
      'vite.config.js': "export default { root: 'client', build: { rollupOptions: { input: 'client/main.js' } } }",
      'client/main.js': 'alert(1)',
      'public/logo.svg': '',
      'pages/index.ejs': "<%= vite('main.js') %>",
    },
    paths: ['/script'],
    loader: 'none',
    answer: 'alert(1);',
  },
  'Vite with a folder that the app does not serve': {
    files: {
      'vite.config.js': "export default { build: { outDir: 'out', rollupOptions: { input: 'main.js' } } }",
      'main.js': 'alert(1)',
      'pages/index.ejs': 'a',
    },
    answer: 'a',
    warning: /Vite builds into out, which @fastify\/static does not serve/,
  },
  'files that the code reads from its own place': {
    files: {
      'package.json': json({ type: 'module', description: 'described' }),
      ...page(
        `${FS}\nimport { fileURLToPath } from 'node:url'
        const here = (path) => new URL(path, import.meta.url)
        const root = dirname(dirname(fileURLToPath(import.meta.url)))
        const posts = join(import.meta.dirname, '../posts')`,
        `readFileSync(here('../terms.md')), readFileSync(root + '/sql/a.sql'),
        readFileSync(join(dirname(import.meta.filename), \`../texts/\${process.env.NAME}.txt\`)),
        readdirSync(posts).map((name) => readFileSync(join(posts, name))),
        readFileSync(new URL(import.meta.resolve('../resolved.txt'))),
        readFileSync(fileURLToPath(here('../string.txt').toString())),
        JSON.parse(readFileSync(here('../package.json'))).description`,
      ),
      'terms.md': 'terms',
      'sql/a.sql': 'sql',
      'texts/a.txt': 'text',
      'texts/private.db': '',
      'posts/first.md': 'post',
      'resolved.txt': 'resolved',
      'string.txt': 'string',
    },
    loader: 'node',
    answer: 'terms,sql,text,post,resolved,string,described',
    absent: ['texts/private.db'],
  },
  'a path into node_modules': {
    files: page(
      `${FS}\n${REQUIRE}\nconst dir = new URL('../node_modules/fastify/', import.meta.url)`,
      `JSON.parse(readFileSync(new URL('package.json', dir))).name,
      require(import.meta.dirname + '/../node_modules/jiti' + '/package.json').name`,
    ),
    loader: 'node',
    answer: 'fastify,jiti',
  },
  'a folder that is excluded, but named from the script': {
    files: { ...page(FS, "String(new URL('../uploads', import.meta.url)).length > 0"), 'uploads/a.txt': '' },
    args: ['--exclude', 'uploads'],
    answer: 'true',
    warning: /names uploads, which is not in the build/,
  },
  'the migrations of Drizzle': {
    files: {
      ...page(
        `import { fileURLToPath } from 'node:url'
        import { readMigrationFiles } from 'drizzle-orm/migrator'`,
        "readMigrationFiles({ migrationsFolder: fileURLToPath(new URL('../drizzle', import.meta.url)) })[0].sql",
      ),
      'drizzle/meta/_journal.json': json({ entries: [{ tag: '0000_first' }] }),
      'drizzle/0000_first.sql': 'SELECT 1',
    },
    answer: 'SELECT 1',
  },
  'an excluded file that the code reads, and a folder that it only looks for': {
    files: {
      ...page(
        `import { existsSync, readFileSync } from 'node:fs'
        export const use = () => [readFileSync(new URL('../big.txt', import.meta.url)), existsSync(new URL('../cache', import.meta.url))]`,
        '1',
      ),
      'big.txt': '',
      'cache/a.txt': '',
    },
    args: ['--exclude', 'big.txt'],
    answer: '1',
    warning: /names big\.txt, which is not in the build.*names cache/s,
    absent: ['big.txt', 'cache'],
  },
  'hidden files among the templates and in a folder of --include, which are not copied': {
    files: {
      'app.js': APP().replace('(views)', "(views, { dir: 'parts' })"),
      'pages/index.ejs': 'a',
      'parts/.env': '',
      'parts/icons/.git/config': '',
      'data/.env': '',
      'data/a.txt': '',
    },
    args: ['--include', 'data'],
    loader: 'none',
    answer: 'a',
    absent: ['parts/.env', 'parts/icons/.git', 'data/.env'],
  },
  'CommonJS in TypeScript, as a code-behind, and with named exports': {
    files: {
      'pages/package.json': '{}',
      'server.js': `import typed from './lib/typed.cts'\nprocess.stdout.write(typed.word + ' | ')\n${SERVER()}`,
      'pages/index.ejs.js': "const { word } = require('../lib/plain.cjs')\nmodule.exports = () => new Response(word)",
      'pages/named.ejs.mjs': "import { word } from '../lib/plain.cjs'\nexport default () => new Response(word)",
      'lib/typed.cts': "import plain = require('./plain.cjs')\nexport = { word: plain.word as string }",
      'lib/plain.cjs': "exports.word = 'plain' + (globalThis.runs = (globalThis.runs ?? 0) + 1)",
    },
    paths: ['/', '/named'],
    answer: 'plain1 | plain1 | plain1',
  },
  'data and secrets, which are not copied': {
    files: {
      ...page(
        `${FS}\nconst file = new URL('../notes.json', import.meta.url)
        export const use = () => [writeFileSync(file, readFileSync(file)), readFileSync(new URL('../.secret', import.meta.url))]`,
        '1',
      ),
      'notes.json': '[]',
      '.secret': '',
    },
    answer: '1',
    warning: /names notes\.json, which is not in the build.*names \.secret/s,
    absent: ['notes.json', '.secret'],
  },
  'createRequire and resolve': {
    files: {
      ...page(
        `${REQUIRE}\n${FS}\nimport counter from '../lib/counter.cjs'\nconst other = createRequire(import.meta.url)`,
        `require('../lib/counter.cjs') === counter, other('../lib/words').word, require('../package.json').type,
        require(\`../lib/\${process.env.NAME}.cjs\`), require('../lib/module.mjs').default,
        JSON.parse(readFileSync(require.resolve('../lib/words.json'))).word,
        import(import.meta.resolve('../lib/module.mjs')).then((m) => m.default)`,
      ),
      'lib/counter.cjs': 'module.exports = {}',
      'lib/words.json': '{ "word": "json" }',
      'lib/a.cjs': "module.exports = 'computed'",
      'lib/module.mjs': value('module'),
    },
    loader: 'node',
    answer: 'true,json,module,computed,module,json,module',
  },
  'JSON, with and without its attribute': {
    files: {
      ...page(
        `import own from '../a.json' with { type: 'json' }
        import fastify from 'fastify/package.json' with { type: 'json' }
        import { name } from 'jiti/package.json'`,
        "own.word, fastify.name, name, import('../a.json', { with: { type: 'json' } }).then((m) => m.default.word)",
        'ts',
      ),
      'a.json': '{ "word": "json" }',
    },
    answer: 'json,fastify,jiti,json',
  },
  'workers and child processes': {
    files: {
      ...page(
        `${FS}\nimport { fork } from 'node:child_process'\nimport { once } from 'node:events'\nimport { Worker } from 'node:worker_threads'`,
        `...[new Worker(new URL('../jobs/a.mjs', import.meta.url)), new Worker(join(import.meta.dirname, '../jobs', 'self.cjs')),
        fork(import.meta.dirname + '/../jobs/child.mjs')].map(async (each) => (await once(each, 'message'))[0])`,
      ),
      'jobs/a.mjs':
        "import { parentPort } from 'node:worker_threads'\nimport word from './word.js'\nparentPort.postMessage(word)",
      'jobs/word.js': value('worker'),
      'jobs/self.cjs': `const { Worker, parentPort, workerData } = require('node:worker_threads')
        if (workerData) parentPort.postMessage(require.main === module)
        else new Worker(__filename, { workerData: true }).on('message', (each) => parentPort.postMessage(each))`,
      'jobs/child.mjs': "process.send('child', () => process.disconnect())",
    },
    loader: 'node',
    answer: 'worker,true,child',
  },
  'CommonJS: order, cycles, sloppy mode and the main module': {
    files: {
      'package.json': '{}',
      'server.js': `#!/usr/bin/env node
        'use strict'
        process.env.EARLY = 'early'
        const site = require('./app')
        if (process.env.NEVER) require('./never')
        try { require('./optional') } catch {}
        if (module === require.main && !module.parent)
          require('fastify')().register(site).inject('/').then(({ body }) => console.log(body))`,
      'app.js': `const early = process.env.EARLY
        exports.partial = 'cycle'
        const lib = require('./lib')
        module.exports = async (app) => void app.get('/', async () => [early, ...lib, (await import('./late.mjs')).default].join())`,
      'lib/index.js': `sloppy = 8
        module.exports = [require('../app.js').partial, sloppy, require.main === module, !module.parent, require('./' + 'a.js'), require('./a.cjs')]
        return`,
      'lib/a.js': "module.exports = 'js'",
      'lib/a.cjs': "module.exports = 'cjs'",
      'late.mjs': value('late'),
      'never.js': "module.exports = 1\nthrow new Error('never')",
    },
    loader: 'node',
    answer: 'early,cycle,8,false,false,js,cjs,late',
  },
  'a required file that does not exist': {
    files: { ...page("import '../a.cjs'", '1'), 'a.cjs': "\nexports.later = () => require('./typo')" },
    error: /a\.cjs:2 loads \.\/typo, which does not exist/,
  },
  'top-level await, and the order of pages': {
    files: {
      'lib/log.js': 'export const log = []',
      'lib/slow.js':
        "import { log } from './log.js'\nawait new Promise((resolve) => setTimeout(resolve, 10))\nlog.push('slow')",
      'lib/quick.js': "import { log } from './log.js'\nlog.push('quick')",
      'pages/a.ejs.js': `import { log } from '../lib/log.js'\nimport '../lib/slow.js'\nimport '../lib/quick.js'
        log.push(await 'a')\nexport default {}`,
      'pages/b.ejs.js':
        "import { log } from '../lib/log.js'\nimport '../lib/b.js'\nlog.push('b')\nexport default () => new Response(log.join())",
      'lib/b.js': "import { log } from './log.js'\nlog.push('for b')",
    },
    paths: ['/b'],
    loader: 'node',
    answer: 'quick,slow,a,for b,b',
  },
  'a guard that exports an empty list': {
    files: { 'pages/_middleware.ts': 'export default []', 'pages/index.ejs': 'open' },
    answer: 'open',
  },
  'the names of classes': {
    files: {
      ...page("import { Refusal as Base } from '../base.js'\nclass Refusal extends Base {}", 'Refusal.name, Base.name'),
      'base.js': 'export class Refusal {}',
    },
    answer: 'Refusal,Refusal',
  },
  'links to a page, a script and a folder of pages': {
    files: {
      'pages/real/a.ejs': '<%= word %>',
      'pages/real/a.ejs.js': "import word from '../../link.js'\nexport default { word }",
      'lib/word.js': 'export default import.meta.dirname.split(/[\\\\/]/).at(-1)',
    },
    links: {
      'link.js': 'lib/word.js',
      'pages/other': 'pages/real',
      'pages/b.ejs': 'pages/real/a.ejs',
      'pages/b.ejs.js': 'pages/real/a.ejs.js',
    },
    paths: ['/real/a', '/other/a', '/b'],
    loader: 'node',
    answer: 'lib | lib | lib',
  },
  '.well-known, and no other hidden file among the pages': {
    files: {
      'pages/.well-known/security.txt.ejs': '<%= contact %> <%- include(name) %>',
      'pages/.well-known/security.txt.ejs.js': "export default { contact: 'Contact', name: '_key.txt' }",
      'pages/.well-known/_key.txt': 'key',
      'pages/.well-known/.draft.ejs': '',
      'pages/.git/config': '',
      'pages/.env': '',
    },
    paths: ['/.well-known/security.txt'],
    answer: 'Contact key',
    absent: ['pages/.well-known/.draft.ejs', 'pages/.git', 'pages/.env'],
  },
}
