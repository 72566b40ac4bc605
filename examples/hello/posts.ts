export interface Post {
  slug: string
  title: string
  published: string
  summary: string
  paragraphs: string[]
}

export const posts: Post[] = [
  {
    slug: 'code-behind',
    title: 'Logic lives beside the page',
    published: '2026-12-18',
    summary: 'One file draws the page. The one next to it finds the data.',
    paragraphs: [
      'This page is pages/blog/post.ejs. Beside it, post.ejs.ts says that it takes one more segment of the URL, looks that up, and returns the post.',
      'Change the last part of the address, and the same file calls notFound(). Add another segment, and it is not even asked.',
    ],
  },
  {
    slug: 'text-stays-text',
    title: 'Why <script> is harmless here',
    published: '2026-12-11',
    summary: 'What a template prints is escaped, unless you say that it is markup.',
    paragraphs: [
      'The title of this post has a tag in it. It shows as text in the heading, in the list and in the title of the tab.',
      'Markup from helpers, partials and sections passes through untouched, so there is seldom a reason to turn escaping off.',
    ],
  },
  {
    slug: 'layouts',
    title: 'A layout in a layout',
    published: '2026-12-04',
    summary: 'The site has one frame, and any folder may add its own.',
    paragraphs: [
      'Every page here sits in templates/site.ejs. The page runs first, so it can set the title and fill sections for the layout to print.',
      'The guide has a _layout.ejs as well, which puts a menu around each of its pages.',
    ],
  },
]
