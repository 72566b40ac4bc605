// The pages as template literals, with no engine.
import { shared } from './forum/data.js'

const ENTITIES = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&#34;', "'": '&#39;' }
const SPECIAL = /[&<>"']/

function esc(value) {
  const text = String(value)
  return SPECIAL.test(text) ? text.replace(/[&<>"']/g, (char) => ENTITIES[char]) : text
}

export { esc as escapeText }

export const frame = ({ heading, visitor }, body) =>
  `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>${esc(heading)}</title></head><body><nav>Signed in as ${esc(visitor.name)}</nav><main>${body}\n</main></body></html>\n`

export function catalog({ heading, books }) {
  let rows = ''
  for (const { id, title, note, price, copies } of books) {
    rows += `<tr><td><a href="/b/${esc(id)}">${esc(title)}</a></td><td>${esc(note)}</td><td>${esc(price)}</td><td>${copies ? `${esc(copies)} here` : 'on order'}</td></tr>`
  }
  return `<h1>${esc(heading)}</h1><table>${rows}</table>`
}

export const small = ({ heading, visitor, books }) =>
  `<h1>${esc(heading)}</h1><p>Hello ${esc(visitor.name)}, there are ${esc(books.length)} books.</p>`

const { site, link, plural } = shared

const byline = ({ id, name, posts }) =>
  `<header><a href="${esc(link('members', id))}">${esc(name)}</a><small>${esc(plural(posts, 'post'))}</small></header>`

function post({ id, author, minutes, paragraphs }, user) {
  let texts = ''
  for (const text of paragraphs) texts += `<p>${esc(text)}</p>`
  const edit = author.id === user.id ? `<a href="${esc(link('posts', id, 'edit'))}">Edit</a>` : ''
  return `<article id="post-${esc(id)}">${byline(author)}<time>${esc(plural(Math.round(minutes / 60), 'hour'))} ago</time>${texts}${edit}</article>`
}

export function forum({ title, user, menu, posts, notice }) {
  let [links, articles] = ['', '']
  for (const item of menu) links += `<a href="${esc(link(item))}">${esc(item)}</a>`
  for (const each of posts) articles += post(each, user)
  return `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>${esc(title)} – ${esc(site)}</title></head><body><nav>${links}</nav>${notice ? `<p>${esc(notice)}</p>` : ''}<main><h1>${esc(title)}</h1>${articles}\n</main></body></html>\n`
}
