import { expect, test } from 'vitest'
import { createClient } from '../src/index.ts'
import { appWith, expectError, pageWith, requestOf } from './support.js'

test('text reads as it does on the screen, without scripts, styles and templates', async () => {
  const page = await pageWith(`<title>T</title><h1> A&nbsp;<b>b</b>c\n &amp; d </h1><ul><li>1<li>2<br>3</ul>
    <script>no</script><style>no</style><template><li>no</template><noscript>yes</noscript>`)
  expect([page.text('h1'), page.text('li'), page.text('title')]).toEqual(['A bc & d', '1', 'T'])
  expect([page.texts('li'), page.texts('.none')]).toEqual([['1', '2 3'], []])
  expect(page.text()).toBe('A bc & d 1 2 3 yes')
})

test('text() that matches nothing says what the page is, and a wrong selector is named', async () => {
  const page = await pageWith('<p>Not allowed')
  expect(() => page.text('h1')).toThrow('Nothing matches "h1" on /page (status 200), which reads "Not allowed"')
  expect(() => page.texts('p[')).toThrow('"p[" cannot be used')
})

test('errors has the message of each invalid control, and no hints', async () => {
  const page = await pageWith(`<span class=error role=alert>Closed.</span><p role=alert>Saved.</p>
    <input name=a aria-invalid=true aria-describedby="h e1 gone"><small id=h class=hint>Hint.</small><span id=e1 class=error>A &lt; b.</span>
    <input name=silent aria-invalid=true aria-describedby="h help"><p id=help>Help.</p>
    <input name=fine aria-invalid=false aria-describedby=e1><input name=plain aria-describedby=h>
    <input name=b aria-invalid=true aria-errormessage=e2><p id=e2 class=error role=alert>B.</p>
    <fieldset aria-invalid=true aria-describedby=e3><input type=checkbox name=c[]></fieldset><div id=e3 class=invalid-feedback>C.</div>`)
  expect(page.errors).toStrictEqual({ '': 'Closed.', a: 'A < b.', silent: '', b: 'B.', c: 'C.' })
})

test('follows a link by its text, its image or a selector', async () => {
  const page = await pageWith(`<base href=/shop/><a href=a?x=1#top>Next page</a><a href="/shop/a?x=1#top">Next  page</a>
    <a href=/><img alt=Home></a><p id=one><a href=1>Edit</a><p><a href=2>Edit</a><a>Nowhere</a><a href=//other.example>Away</a>`)
  expect(await requestOf(page.follow('Next page'))).toMatchObject({
    url: '/shop/a?x=1',
    headers: { referer: 'http://localhost/page', 'sec-fetch-site': 'same-origin' },
  })
  expect([(await page.follow('Home')).url, (await page.follow('#one')).url]).toEqual(['/', '/shop/1'])
  await expectError(page.follow('Edit'), 'AMBIGUOUS', '/shop/2')
  await expectError(page.follow('Nowhere'), 'NOT_FOUND', '"Next page", "Home", "Edit", "Away"')
  await expectError(page.follow('Away'), 'ORIGIN')
})

test('a relative redirect starts from the URL that sent it, and the referrer stays the page', async () => {
  const app = appWith((app) => {
    app.get('/page', (_, reply) => reply.type('text/html').send('<a href=/a/b>Go</a>'))
    app.get('/a/b', (_, reply) => reply.redirect('c'))
  })
  const page = await createClient(app).get('/page')
  expect(await requestOf(page.follow('Go'))).toMatchObject({
    url: '/a/c',
    headers: { referer: 'http://localhost/page' },
  })
})
