import { setTimeout as sleep } from 'node:timers/promises'
import container, { perRequest, singleton } from '@pagewright/container'

/** A route that does something with the service `a`. */
function inRoute(name, createOptions, expected, use = async (services) => void (await services.get('a'))) {
  return {
    name,
    expected,
    async setup(app, fail) {
      await app.register(container, createOptions(fail))
      app.get('/', (request) => use(request.container).then(() => 'text'))
      return { url: '/' }
    },
  }
}

const asFactory = (wrap) => (fail) => ({ factories: { a: wrap(fail) } })
const askOnly = async (services) => void services.get('a')

export default [
  inRoute('a factory', asFactory(singleton)),
  inRoute(
    'an async factory',
    asFactory((fail) => async () => fail()),
    'error',
  ),
  inRoute('a per-request factory', asFactory(perRequest)),
  inRoute('a per-request factory that is awaited late', asFactory(perRequest), 500, async (services) => {
    const service = services.get('a')
    await sleep(20)
    await service
  }),
  inRoute('a per-request factory that nothing awaits', asFactory(perRequest), { sync: 500, async: 200 }, askOnly),
  inRoute('a constructor', (fail) => ({
    classes: {
      a: [
        class {
          constructor() {
            // biome-ignore lint/correctness/noConstructorReturn: it is how a constructor is made async
            return fail()
          }
        },
      ],
    },
  })),
  inRoute('a value', (fail) => ({ values: { a: fail() } }), { sync: 'error', async: 200 }, askOnly),
  inRoute(
    'the option dispose',
    asFactory((dispose) => singleton(() => ({}), { dispose })),
    200,
  ),
  inRoute(
    'the option dispose of a request',
    asFactory((dispose) => perRequest(() => ({}), { dispose })),
    200,
  ),
  inRoute(
    'the close() of a service',
    asFactory((close) => () => ({ close })),
    200,
  ),
  inRoute(
    'the close() of a per-request service',
    asFactory((close) => perRequest(async () => ({ close }))),
    200,
  ),
  {
    name: 'a factory under a handler that is not async',
    async setup(app, fail) {
      await app.register(container, { factories: { a: fail } })
      app.get('/', (request) => request.container.get('a'))
      return { url: '/' }
    },
  },
]
