import { definePage } from '@pagewright/pages'

export default definePage({ load: ({ request }) => ({ user: request.session.get('user') }) })
