import { forbidden, guard, redirect } from '@pagewright/pages'

declare module '@pagewright/session' {
  interface SessionData {
    userId: number
  }
}

/** A visitor who has not logged in is sent to do that, and then comes back. */
export const member = guard(async ({ request, url }) => {
  const me = await request.container.get('visitor')
  return me ? { me } : redirect(url('login', { next: request.originalUrl }))
})

export const agent = guard(({ request }) => {
  if (!member.get(request).me.isAgent) forbidden('Only agents can see this page.')
})
