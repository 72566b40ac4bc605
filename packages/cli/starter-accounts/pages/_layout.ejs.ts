import { definePage } from '@pagewright/pages'

export default definePage({
  load: ({ request }) => ({ isLoggedIn: request.session.has('userId') }),
})
