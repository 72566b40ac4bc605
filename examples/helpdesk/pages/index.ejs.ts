import { definePage, redirect } from '@pagewright/pages'

export default definePage({
  load: async ({ request, url }) => ((await request.container.get('visitor')) ? redirect(url('tickets')) : {}),
})
