import { applyChanges } from '@pagewright/core'
import { expect, test } from 'vitest'
import { conformance, memoryStore } from '../src/index.ts'
import { allKinds, describeStores } from './support/stores.js'

describeStores(allKinds, ({ store }) => {
  for (const { name, run } of conformance(store)) test(name, run)
})

const faults = {
  'reads, waits and writes the whole record': [
    /50 parallel requests/,
    (store) => ({
      async update(key, generation, changes) {
        const record = await store.read(key)
        if (record?.generation !== generation) return false
        store.delete(key)
        store.create(applyChanges(record, changes))
        return true
      },
    }),
  ],
  'ignores the generation': [
    /refuses the old id/,
    (store) => ({
      update: (key, _generation, changes) => store.update(key, store.read(key)?.generation ?? '', changes),
    }),
  ],
  'always says that it deleted something': [
    /regenerating after a logout/,
    (store) => ({ delete: (key) => store.delete(key) || true }),
  ],
  'finds no sessions of a user': [/revoking a user/, () => ({ list: () => [] })],
  'never cleans up': [/cleanup/, () => ({ deleteExpired: () => 0 })],
}

test.each(Object.entries(faults))('the suite fails a store that %s', async (_fault, [check, overridesFor]) => {
  const store = memoryStore()
  const { run } = conformance({ ...store, ...overridesFor(store) }).find(({ name }) => check.test(name))
  await expect(run()).rejects.toMatchObject({ code: 'ERR_ASSERTION' })
})
