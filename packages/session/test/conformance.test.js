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
  'looks for a record, waits and inserts its own': [
    /20 parallel calls/,
    (store) => ({ createIfAbsent: async (record) => !(await store.read(record.key)) && !store.create(record) }),
  ],
  'overwrites a record that is there': [
    /leaves one that is there alone/,
    (store) => ({ createIfAbsent: (record) => !store.create(record) }),
  ],
  'takes an expired record for one that is there': [
    /replaces a record/,
    (store, keys = new Set()) => ({
      create: (record) => keys.add(record.key) && store.create(record),
      createIfAbsent: (record) => !keys.has(record.key) && store.createIfAbsent(record),
    }),
  ],
  'finds no sessions of a user': [/revoking a user/, () => ({ list: () => [] })],
  'never cleans up': [/cleanup/, () => ({ deleteExpired: () => 0 })],
}

test.each(Object.entries(faults))('the suite fails a store that %s', async (_fault, [check, overridesFor]) => {
  const store = memoryStore()
  const { run } = conformance({ ...store, ...overridesFor(store) }).find(({ name }) => check.test(name))
  await expect(run()).rejects.toMatchObject({ code: 'ERR_ASSERTION' })
})

test('a store without createIfAbsent passes', async () => {
  const checks = conformance({ ...memoryStore(), createIfAbsent: undefined })
  expect(checks.filter(({ name }) => name.includes('createIfAbsent'))).toEqual([])
  for (const { run } of checks) await run()
})
