import { definePage } from '@pagewright/pages'
import { listEvents } from '../data.js'

export default definePage({ cache: { maxAge: '1h' }, load: () => ({ events: listEvents() }) })
