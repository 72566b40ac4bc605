import { definePage } from '@pagewright/pages'
import { posts } from '../../posts.ts'

export default definePage({
  load: ({ request }) => ({
    posts: posts.map(({ slug, title }) => ({ title, url: request.server.pages.url('blog/post', { slug }) })),
  }),
})
