// Runs the grammar in VS Code's own tokenizer, beside its grammars for HTML and JavaScript.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { createHighlighter } from 'shiki'

const grammar = JSON.parse(readFileSync(new URL('ejs.tmLanguage.json', import.meta.url)))
const highlighter = await createHighlighter({ themes: [], langs: ['html', 'html-derivative', 'typescript', grammar] })

/** The scopes at the last place where `word` is in the text. */
function findScopes(text, word) {
  let state = null
  let scopes
  for (const line of text.split('\n')) {
    const { tokens, ruleStack } = highlighter.getLanguage('ejs').tokenizeLine(line, state)
    const at = line.lastIndexOf(word)
    scopes = tokens.find(({ startIndex, endIndex }) => startIndex <= at && at < endIndex)?.scopes ?? scopes
    state = ruleStack
  }
  return scopes.join(' ')
}

for (const [text, word, scope] of [
  ['<% if (a) { %><b>x</b><% } %>', 'if', /keyword\.control/],
  ['<% if (a) { %><b>x<% } %>', 'b', /^text.html.ejs meta.tag\S+ entity.name.tag.html$/],
  ['<% rows.forEach((row) => { -%>\n<li>', 'li', /^text.html.ejs meta.tag/],
  ['<% // note %><p>', 'p', /^text.html.ejs meta.tag/],
  ['<a href="<%= url("a") %>" title="x">', 'url', /entity.name.function/],
  ['<a href="<%= url("a") %>" title="x">', 'title', /attribute-name/],
  ['<input <%= attrs(a) %>>', 'attrs', /entity.name.function/],
  ["<script>f('<%= json(a) %>')</script>", 'json', /meta.embedded.ejs.*entity.name.function/],
  ['<style>a { color: <%= pick() %> }</style>', 'pick', /meta.embedded.ejs.*entity.name.function/],
  ['<%\n/* one\ntwo */\nconst a = 1\n%>', 'two', /comment.block.js/],
  ['<%\n/* one\ntwo */\nconst a = 1\n%>', 'const', /storage.type/],
  ['<%# a\n<b> %>', 'b', /comment.block.ejs$/],
  ['<%# @data { size: number } %>', 'number', /support.type.primitive/],
  ['<%# @data<T> { size: number } %>', 'number', /support.type.primitive/],
  ['<%# @data {\nsize: number\n} %><p>', 'p', /^text.html.ejs meta.tag/],
  ['<%% if %>', 'if', /^text.html.ejs$/],
]) {
  test(`${JSON.stringify(word)} in ${JSON.stringify(text)}`, () => assert.match(findScopes(text, word), scope))
}
