import container, { perRequest, singleton } from '@pagewright/container'
import Fastify from 'fastify'
import { expectTypeOf } from 'vitest'

class Users {
  readonly url: string
  constructor(config: { url: string }) {
    this.url = config.url
  }
}

declare module '@pagewright/container' {
  interface Services {
    config: { url: string }
    users: Users
    path: string
    pool: { end(): void }
  }
}

const app = Fastify()
await app.register(container, {
  values: { config: { url: '' } },
  classes: { users: [Users, 'config'] },
  factories: {
    path: perRequest((c) => c.get('request').url),
    pool: singleton(async () => ({ end() {} }), { dispose: (pool) => pool.end() }),
  },
})

expectTypeOf(app.container.get('users')).toEqualTypeOf<Users>()
app.get('/', (request) => expectTypeOf(request.container.get('path')).toEqualTypeOf<string>())
// @ts-expect-error There is no such service.
app.container.get('user')
// @ts-expect-error The factory gives the wrong type.
app.register(container, { factories: { path: () => 5 } })
