import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'

const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i

/** A UUID of any version, with its hyphens. */
export const uuid = defineRule({
  name: 'Uuid',
  messages: { valueNotString: en.uuid, valueNotUuid: en.uuid },
  create: () => ({
    constraints: [{ is: 'format', value: 'uuid' }],
    test: (value) => (typeof value !== 'string' ? 'valueNotString' : UUID.test(value) ? undefined : 'valueNotUuid'),
  }),
})
