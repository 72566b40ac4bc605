import { rmSync, symlinkSync } from 'node:fs'
import { join, relative } from 'node:path'
import { pathToFileURL } from 'node:url'
import { describe, expect, test, vi } from 'vitest'
import { createRenderer } from '../src/index.ts'
import { failureOf, folderWith, render, rendererWith, writeFiles } from './support.js'

describe('names', () => {
  test.each([
    ['_card', '"pages/_card"'],
    ['../parts/_card.ejs', '"pages/_card"'],
    ['row', '"a/row" or "b/row"'],
  ])('the missing name %s gets the suggestion %s, which works', async (name, suggestion) => {
    const root = folderWith({
      'site/admin/index.ejs': '<%= partial(name) %>',
      'site/_card.ejs': 'found',
      'views/a/row.ejs': 'found',
      'views/b/row.ejs': 'found',
    })
    const renderer = createRenderer({ dir: join(root, 'views'), folders: { pages: join(root, 'site') } })
    const show = (name) => renderer.render('pages/admin/index', { name })
    await expect(show(name)).rejects.toThrow(`. Did you mean ${suggestion}? Looked for`)
    for (const each of suggestion.split(' or ')) expect(await show(JSON.parse(each))).toBe('found')
    await expect(show('nothing')).rejects.toThrow('"nothing". Looked for')
  })

  test('maps beat folders, which beat dir, and in a list the last folder wins', () => {
    const root = folderWith({
      'base/a.ejs': 'base a',
      'base/b.ejs': 'base b',
      'theme/b.ejs': 'theme b',
      'base/mail/one.ejs': 'dir one',
      'base/mail/four.ejs': 'dir four',
      'mail1/one.ejs': 'mail1 one',
      'mail1/two.ejs': 'mail1 two',
      'mail2/two.ejs': 'mail2 two',
      'mail2/three.ejs': 'mail2 three',
      'legacy/oops.ejs': 'mapped',
    })
    const at = (path) => join(root, path)
    const renderer = createRenderer({
      dir: [at('base'), at('theme')],
      folders: { mail: [at('mail1'), at('mail2')] },
      maps: { 'mail/three': at('legacy/oops.ejs'), error: at('legacy/oops.ejs') },
    })
    const names = ['a', 'b.ejs', '/a', 'mail::one', 'mail/one', 'mail::two', 'mail/three', 'mail/four', 'error']
    expect(names.map((name) => renderer.renderSync(name)).join()).toBe(
      'base a,theme b,base a,mail1 one,mail1 one,mail2 two,mapped,dir four,mapped',
    )
    expect(renderer.exists('mail::four')).toBe(false)
  })

  test('a folder may be absolute, relative to the working directory, or a file URL', () => {
    const dir = folderWith({ 'a.ejs': 'A' })
    for (const each of [dir, relative('.', dir), pathToFileURL(dir), pathToFileURL(dir).href]) {
      expect(createRenderer({ dir: each }).renderSync('a')).toBe('A')
    }
  })

  test('views, layouts, partials and includes share one resolver', async () => {
    const files = {
      'page.html': '<%- include("nav") %><%- partial("parts::foot") %>',
      'nav.html': 'nav',
      'frame.html': '[<%- body %><%- include("nav") %>]',
    }
    const folders = { parts: folderWith({ 'foot.html': 'foot' }) }
    expect(await render(files, {}, { extension: '.html', layout: 'frame', folders })).toBe('[navfootnav]')
  })

  test('an include looks beside its file first, and a layout last', () => {
    const renderer = rendererWith({
      'blog/main.ejs': '<% layout("main") %><%- include("x") %> <%- include("/x") %> <%- include("top") %>',
      'blog/x.ejs': 'near',
      'x.ejs': 'far',
      'top.ejs': 'top',
      'main.ejs': '[<%- body %>]',
    })
    expect(renderer.renderSync('blog/main')).toBe('[near far top]')
  })

  test('a name may have a dot, a backslash, or an accent in either Unicode form', () => {
    const renderer = rendererWith({ 'v1.2.ejs': 'dot', 'a/b.ejs': 'slash', 'cafe\u0301.ejs': 'accent' })
    expect(['v1.2', 'a\\b', 'caf\u00e9'].map((name) => renderer.renderSync(name))).toEqual(['dot', 'slash', 'accent'])
  })

  test('a missing template names the places that were tried', async () => {
    const dir = folderWith()
    const error = await failureOf(createRenderer({ dir }).render('nope'))
    expect(error.code).toBe('PW_VIEW_NOT_FOUND')
    expect(error.message).toContain(join(dir, 'nope.ejs'))
  })

  test('exists() tells, and never throws', () => {
    const renderer = rendererWith({ 'a.ejs': '', 'broken.ejs': '<% if ( %>', 'dir.ejs/x.ejs': '' })
    const names = ['a', 'broken', 'b', '../a', '', 'a\0', 'a.ejs/b', 'x'.repeat(300), 'dir', 'no::a', undefined]
    expect(names.filter((name) => renderer.exists(name))).toEqual(['a', 'broken'])
  })
})

describe('the boundary of the folders', () => {
  const site = (options) => {
    const root = folderWith({
      'secret.ejs': 'SECRET',
      'views-private/secret.ejs': 'SECRET',
      'views/get.ejs': '<%- include(name) %>',
      'views/frame.ejs': '<% layout(name) %>',
      'views/get.ejs.ts': 'SECRET',
      'views/lib.ts': 'SECRET',
    })
    symlinkSync(join(root, 'secret.ejs'), join(root, 'views/link.ejs'))
    symlinkSync(root, join(root, 'views/up'))
    const dir = join(root, 'views')
    return { root, renderer: createRenderer({ dir, folders: { v: dir }, ...options }) }
  }

  test.each([true, false])('no name leads out of them (cache: %s)', async (cache) => {
    const { root, renderer } = site({ cache })
    const secret = join(root, 'secret.ejs')
    const names = ['../secret', '..\\secret', 'a/../../secret', 'v::../secret', 'v/../secret', '/../secret', secret]
    names.push(
      pathToFileURL(secret).href,
      '../views-private/secret',
      'link',
      'up/secret',
      'get.ejs.ts',
      'file:///a%2Fb',
    )
    for (const name of names) {
      for (const view of [name, 'get', 'frame']) {
        const error = await failureOf(renderer.render(view, { name }))
        expect(error.code, `${view} ${name}`).toMatch(/^PW_VIEW_(NAME|OUTSIDE|NOT_FOUND)$/)
        expect(error.message).not.toContain('SECRET')
      }
    }
  })

  test('the error says why', async () => {
    const { renderer } = site()
    await expect(renderer.render('../secret')).rejects.toThrow('".." cannot be used here')
    await expect(renderer.render('get', { name: '../secret' })).rejects.toThrow('leads outside the template folders')
  })

  test('a script is not a view', () => {
    expect(site().renderer.exists('lib.ts')).toBe(false)
  })

  test('an includer cannot lead out either', async () => {
    const outside = join(folderWith({ 'secret.ejs': 'SECRET' }), 'secret.ejs')
    const options = { includer: () => ({ filename: outside }) }
    expect((await failureOf(render('<%- include("x") %>', {}, { options }))).code).toBe('PW_VIEW_OUTSIDE')
  })

  test('the folder itself may be a link', () => {
    const dir = join(folderWith(), 'current')
    symlinkSync(folderWith({ 'a.ejs': 'A' }), dir)
    expect(createRenderer({ dir }).renderSync('a')).toBe('A')
  })
})

describe('the cache', () => {
  const files = {
    'page.ejs': '<% layout("frame") %><%- include("./row") %>',
    'row.ejs': 'old',
    'frame.ejs': '[<%- body %>]',
  }

  test('off, an edit, a new override and a deletion show on the next render', () => {
    const [base, theme] = [folderWith(files), folderWith()]
    const renderer = createRenderer({ dir: [base, theme], cache: false })
    expect(renderer.renderSync('page')).toBe('[old]')
    writeFiles(base, { 'row.ejs': 'new' })
    writeFiles(theme, { 'frame.ejs': '(<%- body %>)' })
    expect(renderer.renderSync('page')).toBe('(new)')
    rmSync(join(base, 'row.ejs'))
    expect(() => renderer.renderSync('page')).toThrow('There is no template named "./row"')
  })

  test('on, a warm render needs no file', () => {
    const dir = folderWith(files)
    const renderer = createRenderer({ dir, cache: true })
    renderer.renderSync('page')
    rmSync(dir, { recursive: true })
    expect(renderer.renderSync('page')).toBe('[old]')
    renderer.clearCache()
    expect(renderer.exists('page')).toBe(false)
  })

  test('is on by default in production alone', () => {
    for (const [env, expected] of Object.entries({ production: 'old', development: 'new' })) {
      vi.stubEnv('NODE_ENV', env)
      const dir = folderWith(files)
      const renderer = createRenderer({ dir })
      vi.unstubAllEnvs()
      renderer.renderSync('row')
      writeFiles(dir, { 'row.ejs': 'new' })
      expect(renderer.renderSync('row')).toBe(expected)
    }
  })

  test('keeps neither misses nor new spellings of a hit', () => {
    const renderer = rendererWith({ 'get.ejs': '<%- include(name) %>', 'row.ejs': 'row' }, { cache: true })
    const set = vi.spyOn(Map.prototype, 'set')
    for (let n = 0; n < 50; n++) {
      renderer.exists(`missing${n}`)
      renderer.renderSync('get', { name: `folder${n}/../row` })
      renderer.renderSync(`./${'./'.repeat(n)}row`)
    }
    const keys = new Set(set.mock.calls.map(([key]) => key))
    set.mockRestore()
    expect([...keys].filter((key) => typeof key === 'string' && /missing|folder|\.\/\./.test(key))).toEqual([])
    expect(keys).toContain('row')
  })
})

describe('files as editors save them', () => {
  const text = '<!doctype html>\r\n<% if (true) { -%>\r\nGrüße ✓<%- include("part") %><% } %>'
  const encodings = {
    'UTF-8 with a mark': (each) => `\uFEFF${each}`,
    'UTF-16LE': (each) => Buffer.from(`\uFEFF${each}`, 'utf16le'),
    'UTF-16BE': (each) => Buffer.from(`\uFEFF${each}`, 'utf16le').swap16(),
    'UTF-16LE without a mark': (each) => Buffer.from(each, 'utf16le'),
  }

  test.each(Object.entries(encodings))('%s leaves nothing stray', async (_, save) => {
    const files = { 'page.ejs': save(text), 'part.ejs': save('!'), 'frame.ejs': save('<%- body %>') }
    expect(await render(files, {}, { layout: 'frame' })).toBe('<!doctype html>\r\nGrüße ✓!')
  })

  test('a legacy code page is an error with the line and the fix', async () => {
    const error = await failureOf(render({ 'page.ejs': Buffer.from('one\nGrüße', 'latin1') }))
    expect(error.message).toMatch(/page\.ejs:2: .*Save it as UTF-8/)
  })
})

test.each([
  [{ dir: 'no/such/folder' }, /no.such.folder does not exist.*"dir"/],
  [{ folders: { mail: 'no/such/folder' } }, /"folders.mail"/],
  [{ maps: { a: 'no/such.ejs' } }, /"maps.a" names .*such.ejs/],
  [{ dir: 5 }, /"dir" must be a path/],
  [{ layouts: 'x' }, /"layouts" does not exist/],
  [{ cache: 'yes' }, /"cache" must be of type boolean/],
  [{ timeZone: 'Mars/Olympus' }, /"timeZone"/],
  [{ options: { localsName: 'a;b' } }, /"options.localsName"/],
  [{ helpers: { 'my-helper': () => 1 } }, /"helpers.my-helper"/],
  [{ helpers: { site: 'Name' } }, /belongs in "defaultContext"/],
  [{ helpers: { user: { service: 'user' } } }, /there is no container/],
  [{ assets: { manifest: 'no/such.json' } }, /"assets.manifest"/],
])('the options %j are refused at once', (options, message) => {
  expect(() => createRenderer(options)).toThrow(message)
})
