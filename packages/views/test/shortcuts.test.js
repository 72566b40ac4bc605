// Compiled code prints a partial without calling the helper, and looks a helper up once. Neither may change what a name means.
import { describe, expect, test } from 'vitest'
import { createRenderer } from '../src/index.ts'
import { folderWith, renderBytes } from './support.js'

describe.each(['string', 'bytes'])('as %s', (output) => {
  const FILES = {
    'row.ejs': '[<%= name %>|<%= locals.secret %>]',
    'slow.ejs': '[<%= await name %>]',
    'say.ejs': '<%= shout("b") %>',
  }
  async function render(page, data, options) {
    const helpers = { shout: (text) => `${text}!`, ...options?.helpers }
    const settings = { dir: folderWith({ ...FILES, 'page.ejs': page }), helpers }
    const all = { secret: 's', ...data }
    return String(
      await (output === 'bytes' ? renderBytes(settings, all) : createRenderer(settings).render('page', all)),
    )
  }

  test.each([
    ['sees only its data', `a<%= partial('row', { name: '<' }) %>b<%- partial('row', { name: 2 }) %>`, 'a[&lt;|]b[2|]'],
    [
      'may wait',
      `a<%= partial('slow', { name: Promise.resolve('x') }) %>b<%= partial('row', { name: 1 }) %>`,
      'a[x]b[1|]',
    ],
    [
      'goes into an open section',
      `<% start('s') %><%= partial('row', { name: 1 }) %><% stop() %>a<%= section('s') %>`,
      'a[1|]',
    ],
    ['can be the data of another', `<%= partial('row', { name: partial('row', { name: '<' }) }) %>`, '[[&lt;|]|]'],
    ['gives way to an assignment', `<% partial = (name) => '<' + name %><%= partial('row') %>`, '&lt;row'],
  ])('a printed partial %s', async (_name, page, expected) => {
    expect(await render(page)).toBe(expected)
  })

  test('a printed partial gives way to data, and to a helper of the app', async () => {
    const partial = (name) => `<${name}`
    expect(await render(`<%= partial('row') %>`, { partial })).toBe('&lt;row')
    expect(await render(`<%= partial('row') %>`, {}, { helpers: { partial } })).toBe('&lt;row')
  })

  test.each([
    [
      'the data of an include',
      `<%= shout('a') %><%- include('say', { shout: () => 'data' }) %><%- include('say') %>`,
      'a!datab!',
    ],
    ['a later assignment', `<%= shout('a') %><% shout = () => 'own' %><%- include('say') %>`, 'a!own'],
    [
      'a var, in its own template only',
      `<%- include('say') %><% var shout = () => 'var' %><%= shout() %><%- include('say') %>`,
      'b!varb!',
    ],
  ])('a helper that has been called is still hidden by %s', async (_name, page, expected) => {
    expect(await render(page)).toBe(expected)
  })
})
