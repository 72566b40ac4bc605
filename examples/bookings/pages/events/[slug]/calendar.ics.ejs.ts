import { definePage } from '@pagewright/pages'
import { getOrigin } from '../../../site.ts'
import { getEventBySlug } from '../../_shared.ts'

/** iCalendar writes a moment as `20300304T190000Z`. */
const formatMoment = (date: Date) => date.toISOString().replace(/[-:]|\.\d+/g, '')

export default definePage({
  params: { slug: 'string' },
  load({ request, params }) {
    const event = getEventBySlug(request, params.slug)
    return { event, origin: getOrigin(request), starts: formatMoment(event.starts), now: formatMoment(new Date()) }
  },
})
