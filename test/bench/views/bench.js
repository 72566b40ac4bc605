import { compareOverHttp } from '../harness/http.js'

export default async function bench(options) {
  console.log('A catalog page: a layout, a page and 50 rows from a partial')
  const comparisons = [
    { ours: 'views', peer: '@fastify/view + ejs', target: 5 },
    { ours: 'views', peer: 'template literals' },
    { ours: 'pages', peer: 'views' },
  ]
  const requestFor = (origin) => ({ url: `${origin}/books` })
  await compareOverHttp(new URL('contenders.js', import.meta.url), requestFor, comparisons, options)
}
