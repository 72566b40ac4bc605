import { definePage } from '@pagewright/pages'
import { getEvent } from '../../../_shared.ts'

export default definePage({
  params: { id: 'int' },
  load: ({ request, params }) => ({
    event: getEvent(request, params.id),
    figures: request.container.get('sales').getFigures(params.id),
  }),
})
