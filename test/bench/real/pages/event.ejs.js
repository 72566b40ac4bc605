import { definePage } from '@pagewright/pages'

export default definePage({ params: { id: 'int' }, load: ({ params }) => params })
