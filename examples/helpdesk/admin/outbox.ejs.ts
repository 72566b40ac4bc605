import { definePage } from '@pagewright/pages'

export default definePage({ load: async ({ request }) => ({ emails: await request.container.get('mailer').latest() }) })
