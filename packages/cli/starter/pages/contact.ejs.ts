import { action, definePage } from '@pagewright/pages'
import * as v from '@pagewright/validation'

const contact = v.form({
  email: v.text(v.emailAddress()),
  message: v.text(v.stringLength({ min: 10, max: 2000 })),
})

export default definePage({
  actions: {
    default: action(contact, ({ data, request }) => {
      // Send or store the message here.
      request.log.warn(data, 'A message came in.')
      request.session.flash('notice', `Thank you. We will write to ${data.email}.`)
    }),
  },
})
