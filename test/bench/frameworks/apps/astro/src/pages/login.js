import { logIn } from '#shared/sessions.js'

export const GET = ({ cookies }) => logIn(cookies)
