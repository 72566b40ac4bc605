import { action, definePage } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import { fields, MESSAGES } from '../order.js'

const text = () => v.text(v.stringLength({ max: 100 })).messages({ isEmpty: MESSAGES.required })
const order = v.form({
  name: text(),
  email: v.text(v.emailAddress({ message: MESSAGES.email })),
  address: v.form({ street: text(), city: text() }),
  rows: v.list(v.form({ sku: text(), qty: v.integer(v.between({ min: 1, max: 99, message: MESSAGES.quantity })) })),
})

export default definePage({
  load: ({ request }) => ({ fields, user: request.session.get('user') }),
  actions: { default: action(order, () => {}) },
})
