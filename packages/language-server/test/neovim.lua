-- Edits a page as a user would, and prints what happened. neovim.test.js runs it.
local seen = {}
local function wait_for(read)
  assert(vim.wait(40000, read, 20), 'timed out after ' .. vim.inspect(seen))
  return read()
end
local function line() return vim.api.nvim_get_current_line() end
local function find_diagnostic(text)
  for _, each in ipairs(vim.diagnostic.get(0)) do
    if each.message:find(text, 1, true) then return { line = each.lnum, column = each.col } end
  end
end

local function edit()
  vim.cmd('edit pages/index.ejs')
  vim.api.nvim_buf_set_lines(0, -1, -1, true, { '<a href="/nowhere">é</a> <%= products[0].titel %>' })
  seen.link = wait_for(function() return find_diagnostic('/nowhere') end)
  seen.property = find_diagnostic('titel')

  vim.api.nvim_buf_set_lines(0, 1, 2, true, { '<p><%= products[0].pr</p>' })
  local params = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = 1, character = 21 } }
  local _, response = next(vim.lsp.buf_request_sync(0, 'textDocument/completion', params, 20000))
  seen.completion = vim.tbl_map(function(item) return item.label end, response.result)
  vim.api.nvim_buf_set_lines(0, 1, 2, true, {})

  vim.fn.cursor(1, 1)
  vim.fn.search('products')
  vim.lsp.buf.hover()
  local popup = wait_for(function() return vim.api.nvim_list_wins()[2] end)
  seen.hover = table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(popup), 0, -1, true), ' ')

  vim.lsp.buf.rename('items')
  wait_for(function() return line():find('of items') end)
  vim.cmd('wall')

  vim.lsp.buf.definition()
  wait_for(function() return vim.fn.expand('%:e') == 'ts' end)
  seen.definition = vim.trim(line())

  vim.cmd('edit pages/_layout.ejs')
  vim.api.nvim_buf_set_lines(0, 0, -1, true, { '<main><%-body%></main>' })
  vim.cmd('write')
end

local ok, failure = pcall(edit)
seen.failure = not ok and failure or nil
vim.fn.writefile({ vim.fn.json_encode(seen) }, 'seen.json')
vim.cmd('qall!')
