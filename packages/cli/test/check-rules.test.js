// What `check` says of JavaScript that means something else than it seems to.
import { expect, test } from 'vitest'
import { APP, createProject, pagewright } from './support.js'

async function listProblems(files) {
  const { stdout, stderr } = await pagewright(createProject({ 'app.ts': APP, ...files }), 'check')
  expect(stderr).toBe('')
  return [...stdout.matchAll(/^(\S+:\d+):\d+ (.*)/gm)].map(([, place, message]) => `${place} ${message}`)
}

test.concurrent('warns of choices that are not shown in the order in which they are written', async () => {
  const reordered = [
    ["<%= form.select('a', { 30: 'Abel', 4: 'Bea' }) %>", '"4" will be shown before "30"'],
    ["<%= form.field('a', { choices: { '': 'None', '1': 'One' } }) %>", '"1" will be shown before ""'],
    ["<%= forms.default.select('a', Object.entries({ 1: 'a', 3: 'c', 2: 'b' })) %>", '"2" will be shown before "3"'],
    ["<% const choices = { 2: 'b', 1: 'a' } %><%= form.field('a', { choices }) %>", '"1" will be shown before "2"'],
    ["<%= form.select('a', people) %>", '"4" will be shown before "30"'],
    ["<%= form.select('a', lists.years) %>", '"2025" will be shown before "2026"'],
  ]
  const kept = [
    "<%= form.select('a', { 4: 'Bea', 30: 'Abel', other: 'Other' }) %>",
    "<%= form.select('a', { b: 1, '04': 1, '-1': 1, 1.5: 1, 4294967295: 1, a: 1 }) %>",
    "<%= form.select('a', [[30, 'Abel'], [4, 'Bea']], { 2: 'b', 1: 'a' }) %>",
    "<%= form.select('a', sorted) %><%= json({ 2: 'b', 1: 'a' }) %>",
    "<% for (const list of [['a']]) { %><%= form.select('a', list) %><% } %>",
    "<%= form.select('a', people) %><%# pagewright-ignore %>",
  ]
  const problems = await listProblems({
    'app.ts': APP.replace('register(views)', "register(views).register(import('@pagewright/body'))"),
    'people.ts': "export const PEOPLE = { 30: 'Abel', 4: 'Bea' } as const",
    'pages/index.ejs': [...reordered.map(([line]) => line), ...kept].join('\n'),
    'pages/other.ejs': "<%= partial('_part', { sizes: { 9: 'a', 8: 'b' } }) %>",
    'pages/_part.ejs': "<%= form.select('a', sizes) %>",
    'pages/index.ejs.ts': `import { definePage } from '@pagewright/pages'
      import { PEOPLE } from '../people.ts'
      const lists = { years: { 2026: 'Now', 2025: 'Then' } }
      export default definePage({ load: () => ({ people: PEOPLE, lists, sorted: { 1: 'a', 2: 'b' } }), actions: { default() {} } })
      export const write = (form: any) => form.select('a', PEOPLE)`,
  })
  expect(problems).toEqual([
    expect.stringMatching(/^pages\/_part.ejs:1 warning: The choice "8"/),
    ...reordered.map(([, text], index) =>
      expect.stringContaining(`pages/index.ejs:${index + 1} warning: The choice ${text}`),
    ),
    expect.stringMatching(/^pages\/index.ejs.ts:5 warning: The choice "4"/),
  ])
}, 120_000)

test.concurrent('a template may assign to this, and the others may read what it has assigned', async () => {
  const problems = await listProblems({
    'pages/index.ejs': `<% this.date = 'd' %><%= this.date %><%= date %><% this.own ??= 0; this.own++ %><%= own %>
      <% [this.url, { a: this.number = 1 }] = ['u', {}]; Object.assign(this, { merged: 1 }); bare = 1 %>
      <% [1].forEach(() => { this['name'] = 'n' }) %><%= this.url + this.number + this.merged + this.bare + this.name %>
      <% class Row { constructor() { Object.assign(this, { inClass: 1 }) } } %><%- include('_part') %>`,
    'pages/_part.ejs': '<%= this.date %><%= this.own %>\n<%= this.inClass %>\n<%= this.currency %>',
  })
  expect(problems).toEqual([
    expect.stringMatching(/^pages\/_part.ejs:2 Property 'inClass' does not exist/),
    expect.stringMatching(/^pages\/_part.ejs:3 This prints a function/),
  ])
}, 120_000)
