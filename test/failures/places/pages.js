import { pipe } from '@pagewright/pages'

export default [
  {
    name: 'middleware in a pipe',
    setup(app, fail) {
      app.get('/', pipe(fail))
      return { url: '/' }
    },
  },
]
