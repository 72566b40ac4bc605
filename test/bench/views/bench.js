import { compareOverHttp } from '../harness/http.js'

/** Engines differ in what they escape and how, in quotes, line breaks and optional tags, and in comments for hydration. */
export const comparable = (html) =>
  html
    .replace(/<!--.*?-->|<script>.*?<\/script>|<\/?tbody>|["\n]|&(quot|#34);|\/(?=>)/g, '')
    .replace(/&(#39|#x27);/g, "'")
    .replaceAll('&gt;', '>')
    .replace('DOCTYPE', 'doctype')

export default async function bench(options) {
  function scenario(title, path, comparisons, { module = 'contenders.js', ...more } = {}) {
    console.log(title)
    const requestFor = (origin) => ({ url: origin + path, comparable, ...more })
    return compareOverHttp(new URL(module, import.meta.url), requestFor, comparisons, options)
  }

  const byHand = { ours: 'views', peer: 'template literals', target: 0.9 }
  await scenario('A catalog page: a layout, a page and 50 rows from a partial', '/books', [
    { ours: 'views', peer: '@fastify/view + ejs', target: 5 },
    { ours: 'views', peer: '@fastify/view + Eta', target: 2.5 },
    { ours: 'views', peer: '@fastify/view + Pug', target: 1 },
    byHand,
    { ours: 'pages', peer: 'views', target: 0.95 },
  ])
  await scenario('The catalog with a parameter and an async load', '/shelf/7', [{ ours: 'pages', peer: 'views' }])
  await scenario('A small page', '/small', [byHand])
  await scenario('A page of 5,000 rows', '/large', [byHand], { connections: 4 })

  const peers = ['@fastify/view + ejs', '@fastify/view + Pug', 'template literals']
  await scenario(
    'A forum thread: long text, calls, inherited data, and partials inside partials',
    '/thread',
    peers.map((peer) => ({ ours: 'views', peer })),
    { module: 'forum/contenders.js' },
  )
}
