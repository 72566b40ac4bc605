import { definePage } from '@pagewright/pages'
import { data } from './_data.js'

export default definePage({
  params: { id: 'int' },
  load: async ({ params }) => ({ ...data, heading: `Shelf ${params.id}` }),
})
