import views, { createRenderer } from '@pagewright/views'
import Fastify from 'fastify'
import { describe, expect, test } from 'vitest'
import { folderWith } from '../../../test/support/files.js'

const print = (code, assets, options) => createRenderer({ assets }).renderString(`<%= ${code} %>`, {}, options)

const manifest = {
  'a.ts': { file: 'a-AAAAAAAA.js', isEntry: true, imports: ['_x.js'], css: ['a-BBBBBBBB.css'] },
  'b.ts': { file: 'b-CCCCCCCC.js', isEntry: true, imports: ['_x.js', 'a.ts'] },
  'c.scss': { file: 'c-DDDDDDDD.css', isEntry: true },
  '_x.js': { file: 'x-EEEEEEEE.js', imports: ['_y.js'], css: ['x-FFFFFFFF.css'] },
  '_y.js': { file: 'y-GGGGGGGG.js', imports: ['_x.js'] },
  'chart-20240101.ts': { file: 'chart-20240101.js', isEntry: true },
}

describe('vite()', () => {
  test('prints each file once, with the styles of imports first, although they import each other', async () => {
    expect(
      (await print("vite(['/a.ts', './b.ts'], 'c.scss')", { manifest, base: '/s', version: '1' })).split('\n'),
    ).toEqual([
      '<link rel="stylesheet" href="/s/c-DDDDDDDD.css">',
      '<link rel="stylesheet" href="/s/x-FFFFFFFF.css">',
      '<link rel="stylesheet" href="/s/a-BBBBBBBB.css">',
      '<script type="module" src="/s/a-AAAAAAAA.js"></script>',
      '<script type="module" src="/s/b-CCCCCCCC.js"></script>',
      '<link rel="modulepreload" href="/s/y-GGGGGGGG.js">',
      '<link rel="modulepreload" href="/s/x-EEEEEEEE.js">',
    ])
  })

  test.each(['string', 'bytes'])('a page leaves out what its layout has, with the output %s', async (output) => {
    const dir = folderWith({ 'layout.ejs': "<%= vite('a.ts') %>|<%- body %>", 'page.ejs': "<%= vite('b.ts') %>" })
    const app = Fastify().get('/', (_, reply) => reply.view('page'))
    await app.register(views, { dir, output, layout: 'layout', assets: { manifest } })
    const [head, body] = (await app.inject('/')).body.split('|')
    expect(head).toBe(await print("vite('a.ts')", { manifest }))
    expect(body).toBe(
      '<script type="module" src="/b-CCCCCCCC.js"></script>\n<link rel="modulepreload" href="/a-AAAAAAAA.js">',
    )
  })

  test('gives each tag its nonce, and finds the one stylesheet of a build that does not split them', async () => {
    const unsplit = { 'a.ts': { file: 'a.js', isEntry: true }, 'style.css': { file: 's.css' } }
    expect(await print("vite('a.ts')", { manifest: unsplit }, { nonce: { script: 'J', style: 'C' } })).toBe(
      '<meta property="csp-nonce" nonce="J">\n<link rel="stylesheet" href="/s.css" nonce="C">\n<script type="module" src="/a.js" nonce="J"></script>',
    )
  })

  test.each([
    ["vite('nope.ts')", { manifest }, 'The entries are: a.ts, b.ts, c.scss'],
    ["vite('a.ts')", {}, 'needs the option "assets.manifest"'],
    ['vite()', { manifest }, 'takes a path'],
  ])('%s is an error that says why', async (code, assets, message) => {
    await expect(print(code, assets)).rejects.toThrow(message)
  })
})

test('asset() versions the public files of a build, but not what its manifest lists, and looks nowhere else', async () => {
  const dir = folderWith({ 'out/.vite/manifest.json': JSON.stringify(manifest), 'out/icons.svg': '', 'secret.txt': '' })
  const assets = { manifest: `${dir}/out/.vite/manifest.json`, version: '1' }
  expect(await print("[asset('a.ts'), asset('/icons.svg#up')]", assets)).toBe('/a-AAAAAAAA.js,/icons.svg?v=1#up')
  for (const name of ['nope.svg', '../secret.txt'])
    await expect(print(`asset('${name}')`, assets)).rejects.toThrow('found no')
})

test.each([
  [{ a: null }, 'has no file for "a"'],
  [{ a: { src: 'a' } }, 'has no file for "a"'],
  [{ a: { file: 'a.js', css: 'a.css' } }, 'the "css" of "a"'],
  [{ a: { file: 'a.js', imports: ['b'] } }, 'lacks "b", which "a" imports'],
  [['a.js'], 'must map names to files'],
])('the manifest %j is refused at boot', (manifest, message) => {
  expect(() => createRenderer({ assets: { manifest } })).toThrow(message)
})

test("webpack's list of entry points is no bad entry", async () => {
  expect(await print("asset('a.js')", { manifest: { 'a.js': 'a.1.js', entrypoints: { a: {} } } })).toBe('/a.1.js')
})

test.each([
  ['/s/a-AAAAAAAA.js', 'public, max-age=0', 'public, max-age=31536000, immutable'],
  ['/s/x-FFFFFFFF.css', 'public, max-age=0', 'public, max-age=31536000, immutable'],
  ['/s/a-AAAAAAAA.js', 'private', 'private'],
  ['/s/chart-20240101.js', 'public, max-age=0', 'public, max-age=0'],
])('%s, sent as "%s", is cached as "%s"', async (url, sent, expected) => {
  const app = Fastify().get('/*', (_, reply) => reply.header('cache-control', sent).send(''))
  await app.register(views, { assets: { manifest, base: 'https://cdn.example/s/' } })
  expect((await app.inject(url)).headers['cache-control']).toBe(expected)
})
