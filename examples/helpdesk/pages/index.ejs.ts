import { definePage, redirect } from '@pagewright/pages'

export default definePage({ load: ({ reply }) => (reply.locals.user ? redirect('/tickets') : {}) })
