import { describe, expect, test } from 'vitest'
import { viewModel } from '../src/index.ts'
import { failureOf, render, rendererWith } from './support.js'

const layouts = {
  'default.ejs': 'default(<%- body %>)',
  'other.ejs': 'other(<%= section("content") %>)',
  'inner.ejs': '<% layout("other") %>inner(<%- body %>)',
  'wrap.ejs': 'wrap(<%- body %>)',
}

describe('layouts', () => {
  test.each([
    ['the default', 'x', {}, 'default(x)'],
    ['the template beats the default', '<% layout("other") %>x', {}, 'other(x)'],
    ['the template turns it off', '<% layout(false) %>x', {}, 'x'],
    ['the option beats the template', '<% layout("other") %>x', { layout: 'wrap' }, 'wrap(x)'],
    ['the option turns it off', '<% layout("other") %>x', { layout: false }, 'x'],
    ['a layout picks its own', '<% layout("inner") %><b>', {}, 'other(inner(<b>))'],
    ['so does the layout of the option', 'x', { layout: 'inner' }, 'other(inner(x))'],
    ['within goes inside the default', 'x', { within: ['wrap', 'other'] }, 'default(other(wrap(x)))'],
    ['the template beats within', '<% layout("other") %>x', { within: ['wrap'] }, 'other(x)'],
    ['a choice ends the chain', 'x', { within: ['inner', 'wrap'] }, 'other(inner(x))'],
    ['defaultLayout stands in for the default', 'x', { defaultLayout: 'wrap' }, 'wrap(x)'],
  ])('%s', (_, page, options, expected) => {
    const renderer = rendererWith({ ...layouts, 'page.ejs': page }, { layout: 'default' })
    expect(renderer.renderSync('page', {}, options)).toBe(expected)
  })

  test('a layout sees the data of the page, with its own on top, and body is always the page', async () => {
    const files = {
      'page.ejs': '<% layout("frame", { b: 3 }) %><%= body %>!',
      'frame.ejs': '<%= a %><%= b %><%- body %>',
    }
    expect(await render(files, { a: 1, b: 2, body: 'data' })).toBe('13data!')
  })

  test('renderString takes no default layout, but may pick one', async () => {
    const renderer = rendererWith(layouts, { layout: 'default' })
    expect(await renderer.renderString('<%= 1 + a %>', { a: 1 })).toBe('2')
    expect(await renderer.renderString('<% layout("wrap") %>x')).toBe('wrap(x)')
  })
})

describe('sections', () => {
  test('start sets, push appends, and neither prints in place', async () => {
    const files = {
      'page.ejs':
        '<% start("a") %>old<% stop() %><% start("a") %><b><%= x %></b><% stop() %><% push("js") %>1<% stop() %>page<%- include("part") %>',
      'part.ejs': '<% push("js") %>2<% stop() %>',
      'frame.ejs': '<%= section("a") %>|<%- section("js") %>|<%= section("none", "<none>") %>|<%- body %>',
    }
    expect(await render(files, { x: '<' }, { layout: 'frame' })).toBe('<b>&lt;</b>|12|&lt;none&gt;|page')
  })

  test('they nest, and reach through nested layouts', async () => {
    const files = {
      'page.ejs': '<% layout("mid") %><% start("a") %>A<% start("b") %>B<% stop() %>A<% stop() %>',
      'mid.ejs': '<% layout("top") %><% start("a") %>(<%= section("a") %>)<% stop() %>',
      'top.ejs': '<%= section("a") %><%= section("b") %>',
    }
    expect(await render(files)).toBe('(AA)B')
  })

  test('one that is missing or empty is falsy', async () => {
    const page = '<% start("empty") %><% stop() %><%= Boolean(section("empty") || section("none")) %>'
    expect(await render(page)).toBe('false')
  })

  test.each([
    ['\n<% start("a") %>\n\nx', 2, 'start("a") is never closed'],
    ['\n\n<% stop() %>', 3, 'stop() has no start()'],
    ['<% start("content") %><% stop() %>', 1, 'is the page itself'],
    ['<% push() %><% stop() %>', 1, 'takes a name'],
  ])('%j is an error on line %d', async (page, line, message) => {
    const error = await failureOf(render(page))
    expect(error.message).toContain(message)
    expect(error.line).toBe(line)
  })
})

describe('partials and components', () => {
  const show = '<<%= locals.mine %>,<%= locals.given %>,<%= site %>>'
  const options = { defaultContext: { site: 'S' } }

  test('a partial gets shared data but not that of its caller, and is markup', async () => {
    const files = { 'page.ejs': '<%= partial("show", { given: 2 }) %><%- include("show") %>', 'show.ejs': show }
    expect(await render(files, { mine: 1 }, options)).toBe('<,2,S><1,,S>')
  })

  test('a component gets the enclosed markup as body, and components nest', async () => {
    const files = {
      'page.ejs':
        'a<% component("card", { t: 1 }) %><%= mine %><% component("card", { t: 2 }) %><i><% stop() %><% stop() %>z',
      'card.ejs': '[<%= t %><%= typeof mine %>:<%= body %>]',
    }
    expect(await render(files, { mine: '<' })).toBe('a[1undefined:&lt;[2undefined:<i>]]z')
  })
})

describe('fragments', () => {
  const files = {
    'page.ejs': '<h1><% fragment("list") %><ul><%- include("row") %><%- include("row") %></ul><% stop() %>',
    'row.ejs': '<% fragment("row") %><li><% stop() %>',
    'frame.ejs': '[<% fragment("nav") %>nav<% stop() %><%- body %>]',
  }

  test.each([
    [undefined, '[nav<h1><ul><li><li></ul>]'],
    ['list', '<ul><li><li></ul>'],
    ['row', '<li><li>'],
    ['nav', 'nav'],
  ])('fragment: %s', (fragment, expected) => {
    expect(rendererWith(files, { layout: 'frame' }).renderSync('page', {}, { fragment })).toBe(expected)
  })

  test('an unknown one is an error', async () => {
    const error = await failureOf(rendererWith(files).render('page', {}, { fragment: 'typo' }))
    expect(error).toMatchObject({ code: 'PW_VIEW_FRAGMENT', message: expect.stringContaining('"typo"') })
  })
})

describe('view models', () => {
  const files = {
    'page.ejs': '<%= title %>:<%= content %>:<%= side %>',
    'item.ejs': '<i><%= n %><%= locals.title %><%- locals.content %></i>',
    'frame.ejs': '[<%= section("content") %>|<%- body %>|<%= locals.side %>]',
    'slow.ejs': '<% await null %>slow',
  }
  const item = (n) => viewModel('item', { n })
  const tree = () =>
    viewModel('page', { title: 'T' })
      .addChild(item(1).addChild(item(2)))
      .addChild(item(3))
      .addChild(item(4), 'side')
  const page = 'T:<i>1<i>2</i></i><i>3</i>:<i>4</i>'

  test('children are rendered into their variables, which the layout sees too', () => {
    expect(rendererWith(files, { layout: 'frame' }).renderSync(tree())).toBe(`[${page}|${page}|<i>4</i>]`)
  })

  test('terminal() skips the layout', () => {
    expect(rendererWith(files, { layout: 'frame' }).renderSync(tree().terminal())).toBe(page)
  })

  test('renderLayout takes the finished tree, async children in order', async () => {
    const model = viewModel('frame').addChild(viewModel('slow')).addChild(item(1))
    expect(await rendererWith(files, { layout: 'page' }).renderLayout(model)).toBe('[slow<i>1</i>|slow<i>1</i>|]')
  })

  test('a model that contains itself is an error', async () => {
    const model = item(1)
    expect((await failureOf(rendererWith(files).render(model.addChild(model)))).code).toBe('PW_VIEW_RECURSION')
  })
})
