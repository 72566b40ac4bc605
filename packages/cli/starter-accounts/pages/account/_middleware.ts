export { loggedIn as default } from '../../accounts/guard.ts'
