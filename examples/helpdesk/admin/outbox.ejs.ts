import { definePage } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import { page } from '../fields.ts'

export default definePage({
  query: v.form({ page }),
  load: ({ request, query }) => request.container.get('mailer').outbox(query.page),
})
