import { compareOverHttp } from '../harness/http.js'
import { comparable } from '../views/bench.js'
import { COMPILED_PEERS } from '../views/peers/compiled.js'

const ours = 'views as bytes'
const COMPARISONS = [
  { ours, peer: 'views' },
  { ours, peer: 'template literals', target: 1.25 },
  ...[...COMPILED_PEERS, '@fastify/view + Pug'].map((peer) => ({ ours, peer, target: 1.2 })),
]

export default async function bench(options) {
  function scenario(title, module, path, comparisons = COMPARISONS) {
    console.log(title)
    const requestFor = (origin) => ({ url: origin + path, comparable })
    return compareOverHttp(new URL(`../views/${module}`, import.meta.url), requestFor, comparisons, options)
  }

  await scenario('The catalog, with a dash in its title', 'contenders.js', '/wide')
  await scenario('The forum thread', 'forum/contenders.js', '/thread')
  await scenario('The catalog within Latin-1', 'contenders.js', '/books', COMPARISONS.slice(0, 1))
  await scenario('A small page', 'contenders.js', '/small', COMPARISONS.slice(0, 1))
}
