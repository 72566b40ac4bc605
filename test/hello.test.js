import { expect, test } from 'vitest'
import { findExample } from './support/examples.js'
import { serve } from './support/process.js'

test.each(['development', 'production'])('every link of the hello example works in %s', async (NODE_ENV) => {
  const origin = await serve(findExample('hello/server'), { env: { NODE_ENV } })
  const found = new Map()
  const queue = new Set(['/', '/blog/post/no-such-post'])
  for (const path of queue) {
    const response = await fetch(origin + path)
    const body = await response.text()
    found.set(path, { status: response.status, body })
    for (const [, link] of body.matchAll(/(?:href|src)="(\/[^"]*)"/g)) queue.add(link)
  }

  const missing = [...found].filter(([, { status }]) => status !== 200)
  expect(missing.map(([path, { status, body }]) => [path, status, body.includes('Nothing here')])).toEqual([
    ['/blog/post/no-such-post', 404, true],
    ['/nowhere', 404, true],
  ])
  expect(found.get('/blog/post/text-stays-text').body).toContain(
    '<title>Why &lt;script&gt; is harmless here · Pagewright</title>',
  )
  expect(found.get('/guide/routes').body).toMatch(/aria-label="Site".*aria-label="Guide".*\/blog\/post\/:slug/s)
  expect(JSON.parse(found.get('/api/posts').body).posts[0].url).toBe('/blog/post/code-behind')
  expect(found.has('/site.css')).toBe(true)
})
