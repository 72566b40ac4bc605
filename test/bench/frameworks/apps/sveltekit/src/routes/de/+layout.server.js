import { findUser } from '#shared/sessions.js'

export const load = ({ cookies }) => ({ user: findUser(cookies.get('session')) })
