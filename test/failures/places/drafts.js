import body from '@pagewright/body'
import drafts from '@pagewright/drafts'
import { memoryStore } from '@pagewright/session'
import { createClient } from '@pagewright/testing'
import { addRoutes, SECRET } from '../../drafts/stores/site.js'

const file = new File(['text'], 'a.txt')

function createFiles() {
  const kept = new Map()
  return { put: (id, blob) => kept.set(id, blob), get: (id) => kept.get(id), delete: (id) => kept.delete(id) }
}

const register = (app, options) => app.register(drafts, { secret: SECRET, files: createFiles(), ...options })

/**
 * Sends a form with a file that is refused, calls `sabotage`, and sends it again with `values`. `sabotage` is called in
 * the action instead if `isInAction`.
 */
async function afterRefusal(app, options, sabotage, { values = { title: 'a' }, isInAction = false } = {}) {
  await register(app.register(body), options)
  addRoutes(app, { save: () => 1, beforeSave: sabotage })
  return async () => {
    const refused = await (await createClient(app).get('/note')).submit({ title: 'far too long', file })
    if (!isInAction) sabotage()
    return (await refused.submit(values)).status
  }
}

/** A method of the option `store` or `files`. */
function inMethod(option, method, expected, how) {
  return {
    name: `${option}.${method}()${how?.isInAction ? ', after the action' : ''}`,
    expected,
    setup(app, fail) {
      const target = option === 'store' ? memoryStore() : createFiles()
      let current = target[method]
      target[method] = (...args) => current(...args)
      const sabotage = () => {
        current = fail
      }
      return afterRefusal(app, { [option]: target }, sabotage, how)
    },
  }
}

const withAnotherFile = { values: { file } }

export default [
  inMethod('store', 'read', 200),
  inMethod('store', 'createIfAbsent', 422),
  inMethod('store', 'update', 422, withAnotherFile),
  inMethod('store', 'update', 200, { isInAction: true }),
  inMethod('store', 'delete', 422, withAnotherFile),
  inMethod('store', 'delete', 200, { isInAction: true }),
  inMethod('files', 'put', 422, withAnotherFile),
  inMethod('files', 'get', 422),
  inMethod('files', 'delete', 200),
  {
    name: 'store.setup()',
    expected: 'error',
    setup: (app, fail) => void register(app, { store: { ...memoryStore(), setup: fail } }),
  },
  {
    name: 'store.deleteExpired()',
    expected: 'ok',
    setup(app, fail) {
      let deleteExpired
      const called = new Promise((resolve) => {
        deleteExpired = () => {
          resolve()
          return fail()
        }
      })
      register(app, { store: { ...memoryStore(), deleteExpired }, maxAge: 1 })
      return () => called
    },
  },
  {
    name: 'files.list()',
    expected: 'ok',
    setup: (app, fail) => void register(app, { files: { ...createFiles(), list: fail } }),
  },
  ...[false, true].map((isInAction) => ({
    name: `the option user${isInAction ? ', after the action' : ''}`,
    setup(app, fail) {
      let isBroken = false
      const sabotage = () => {
        isBroken = true
      }
      return afterRefusal(app, { user: () => (isBroken ? fail() : 7) }, sabotage, { isInAction })
    },
    expected: isInAction ? 200 : 500,
  })),
]
