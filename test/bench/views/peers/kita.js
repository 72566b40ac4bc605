// The pages as TypeScript compiles their JSX for @kitajs/html. `safe` is how it is told to escape.
import Html from '@kitajs/html'
import { jsx, jsxs } from '@kitajs/html/jsx-runtime'

const Frame = ({ title, children }) =>
  `<!doctype html>${jsxs('html', {
    lang: 'en',
    children: [
      jsxs('head', { children: [jsx('meta', { charset: 'utf-8' }), jsx('title', { safe: true, children: title })] }),
      jsxs('body', { children }),
    ],
  })}`

const Row = ({ book }) =>
  jsxs('tr', {
    children: [
      jsx('td', { children: jsx('a', { href: `/b/${book.id}`, safe: true, children: book.title }) }),
      jsx('td', { safe: true, children: book.note }),
      jsx('td', { safe: true, children: book.price }),
      jsx('td', { children: book.copies ? `${book.copies} here` : 'on order' }),
    ],
  })

export const books = ({ heading, visitor, books }) =>
  jsxs(Frame, {
    title: heading,
    children: [
      jsxs('nav', { children: ['Signed in as ', Html.escapeHtml(visitor.name)] }),
      jsxs('main', {
        children: [
          jsx('h1', { safe: true, children: heading }),
          jsx('table', { children: books.map((book) => jsx(Row, { book })) }),
        ],
      }),
    ],
  })

const Author = ({ author, link, plural }) =>
  jsxs('header', {
    children: [
      jsx('a', { href: link('members', author.id), safe: true, children: author.name }),
      jsx('small', { safe: true, children: plural(author.posts, 'post') }),
    ],
  })

const Post = ({ post, user, link, plural }) =>
  jsxs('article', {
    id: `post-${post.id}`,
    children: [
      jsx(Author, { author: post.author, link, plural }),
      jsxs('time', { safe: true, children: [plural(Math.round(post.minutes / 60), 'hour'), ' ago'] }),
      post.paragraphs.map((paragraph) => jsx('p', { safe: true, children: paragraph })),
      post.author.id === user.id ? jsx('a', { href: link('posts', post.id, 'edit'), children: 'Edit' }) : null,
    ],
  })

export const thread = ({ title, site, user, menu, posts, notice, link, plural }) =>
  jsxs(Frame, {
    title: `${title} – ${site}`,
    children: [
      jsx('nav', { children: menu.map((item) => jsx('a', { href: link(item), safe: true, children: item })) }),
      notice ? jsx('p', { safe: true, children: notice }) : null,
      jsxs('main', {
        children: [
          jsx('h1', { safe: true, children: title }),
          posts.map((post) => jsx(Post, { post, user, link, plural })),
        ],
      }),
    ],
  })
