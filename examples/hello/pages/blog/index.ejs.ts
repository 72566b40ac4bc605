import { posts } from '../../posts.ts'

export default { posts }
