import { action, definePage } from '@pagewright/pages'
import * as v from '@pagewright/validation'

const contact = v.form({
  email: v.text(v.emailAddress()),
  topic: v.choice(['Question', 'Idea', 'Fault']).default('Question'),
  message: v.text(v.stringLength({ min: 10, max: 2000 })),
})

export default definePage({
  actions: {
    default: action(contact, ({ data, request }) => {
      request.log.warn(data, 'A message came in.')
      request.session.flash('notice', `Thank you for your ${data.topic.toLowerCase()}.`)
    }),
  },
})
