import { INSPECT } from '@pagewright/core'
import { expect, test } from 'vitest'
import { appWith } from './support.js'

test('the inspection keeps the two parser methods that were released', async () => {
  const views = (await appWith({}, { options: { delimiter: '?' } })).view[INSPECT]()
  expect(views.scanTags('<?= a ?>')).toEqual([{ kind: 'escaped', content: ' a ', offset: 3 }])
  expect(views.parseCode('a').freeReferences).toMatchObject([{ name: 'a' }])
})
