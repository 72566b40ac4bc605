import { definePage } from '@pagewright/pages'
import { listEvents } from '../data.js'

export default definePage({ load: () => ({ events: listEvents() }) })
