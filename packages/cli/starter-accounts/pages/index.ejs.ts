import { definePage, redirect } from '@pagewright/pages'

export default definePage({
  load: ({ request }) => (request.session.has('userId') ? redirect('/tasks') : {}),
})
