import { definePage } from '@pagewright/pages'
import { loggedOut } from '../accounts/guard.ts'

export default definePage({ middleware: loggedOut })
