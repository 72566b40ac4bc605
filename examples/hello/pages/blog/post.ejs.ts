import { definePage, notFound } from '@pagewright/pages'
import { posts } from '../../posts.ts'

export default definePage({
  params: { slug: 'string' },
  load: ({ params }) => ({ post: posts.find((post) => post.slug === params.slug) ?? notFound() }),
})
