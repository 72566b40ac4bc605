// @module-tag slow
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { repository } from '../support/files.js'
import { commonJsAppWith, LIBRARIES, PLUGINS, runNode } from './support.js'

const COMPILERS = { 5: 'test/typescript-5/node_modules/typescript/bin/tsc', 7: 'node_modules/typescript/bin/tsc' }
const OPTIONS = { session: "{ secret: '' }", drafts: "{ secret: '' }", i18n: "{ locales: ['en'] }" }

const register = (name, plugin) => `app.register(${plugin}, ${OPTIONS[name] ?? '{}'})
  // @ts-expect-error
  app.register(${plugin}, { ...${OPTIONS[name] ?? '{}'}, noSuchOption: 1 })`

function importEveryWay(scope, isModule) {
  const plugins = PLUGINS.map(
    (name) => `import ${name} from '${scope}/${name}'
      import * as ${name}All from '${scope}/${name}'
      ${register(name, name)}
      ${register(name, `${name}All.default`)}
      app.register(import('${scope}/${name}'), ${OPTIONS[name] ?? '{}'})
      import ${name}Required = require('${scope}/${name}')
      ${register(name, `${name}Required`)}
      ${register(name, `${name}Required.default`)}`,
  )
  return `import { fastify } from 'fastify'
    const app = fastify()
    ${plugins.join('\n')}
    ${LIBRARIES.map((name) => `import * as ${name} from '${scope}/${name}'`).join('\n')}
    import { safe, type ViewsOptions } from '${scope}/views'
    ${isModule ? `export * from '${scope}/validation'` : ''}
    export const options: [ViewsOptions, viewsRequired.ViewsOptions] = [{ helpers: { a: () => safe('') } }, {}]
    export const used = [forms.createForm, express.mount, testing.createClient]
    export const schema = validationRequired.form({ age: validationAll.integer() })
    export const age: validationRequired.Infer<typeof schema>['age'] = 1
    // @ts-expect-error
    export const notAge: validationAll.Infer<typeof schema>['age'] = ''`
}

/** Adds a member of this name to each interface that apps extend. */
const extend = (scope, member) => `import '${scope}/session'
  import '${scope}/views'
  import '${scope}/container'
  declare module '${scope}/session' { interface SessionData { ${member}: number } }
  declare module '${scope}/views' { interface ViewLocals { ${member}: number } }
  declare module '${scope}/container' { interface Services { ${member}: number } }`

/** The plugins must know `members`, and the interfaces that this file imports must have `named`. */
const use = (scope, members, named = members) => `import { fastify } from 'fastify'
  import type { SessionData } from '${scope}/session'
  import type { ViewLocals } from '${scope}/views'
  import type { Services } from '${scope}/container'
  type IsNumber<T> = 0 extends 1 & T ? false : [NonNullable<T>] extends [number] ? true : false
  const isNumber = <T,>(_value: T) => true as IsNumber<T>
  fastify().get('/', (request, reply) => {
    ${members
      .map(
        (member) => `isNumber(request.session.get('${member}')) satisfies true
        isNumber(reply.locals.${member}) satisfies true
        isNumber(request.container.get('${member}')) satisfies true`,
      )
      .join('\n')}
    ${named
      .map(
        (member) => `true satisfies IsNumber<SessionData['${member}']>
        true satisfies IsNumber<ViewLocals['${member}']>
        true satisfies IsNumber<Services['${member}']>`,
      )
      .join('\n')}
  })`

async function expectToCompile(version, settings, files) {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    target: 'es2023',
    types: ['node'],
    skipLibCheck: true,
    ...settings,
  }
  const dir = commonJsAppWith({
    ...files,
    'tsconfig.json': JSON.stringify({ compilerOptions, files: Object.keys(files) }),
  })
  expect(await runNode(dir, join(repository, COMPILERS[version]))).toEqual({ code: 0, output: '' })
}

test.each([
  [5, { module: 'commonjs', moduleResolution: 'node10', esModuleInterop: false }, 'pagewright'],
  [5, { module: 'commonjs', moduleResolution: 'node10', esModuleInterop: true }, '@pagewright'],
  [7, { module: 'commonjs' }, 'pagewright'],
])('TypeScript %i with %j imports %s in every way', (version, settings, scope) =>
  expectToCompile(version, settings, {
    'imports.ts': importEveryWay(scope, false),
    'extend.ts': extend(scope, 'a'),
    'use.ts': use(scope, ['a']),
  }),
)

test.each([5, 7])('under node16 in TypeScript %i, the plugins know what both kinds of file add', (version) =>
  expectToCompile(
    version,
    { module: 'node16' },
    {
      'imports.cts': importEveryWay('@pagewright', false),
      'imports.mts': importEveryWay('@pagewright', true),
      'a.cts': extend('@pagewright', 'a'),
      'b.mts': extend('@pagewright', 'b'),
      'c.cts': extend('@pagewright', 'c'),
      'd.mts': extend('@pagewright', 'd'),
      'use.cts': use('@pagewright', ['a', 'b', 'c', 'd'], ['a', 'c']),
      'use.mts': use('@pagewright', ['a', 'b', 'c', 'd'], ['b', 'd']),
    },
  ),
)

test.each([
  ['cts', 'mts'],
  ['mts', 'cts'],
])('what a .%s file adds to an interface is there when a .%s file imports it', (adding, using) =>
  expectToCompile(
    7,
    { module: 'node16', skipLibCheck: false, lib: ['esnext'] },
    {
      [`extend.${adding}`]: extend('pagewright', 'a'),
      [`use.${using}`]: use('pagewright', ['a']),
      [`imports.${using}`]: importEveryWay('pagewright', false),
    },
  ),
)
