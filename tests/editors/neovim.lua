-- Drives the server in $CONDLINT on the open CMake file: gets a finding, applies its fix, formats
-- and saves. It keeps to what Neovim 0.7 has.

local function await(what, is_done)
  assert(vim.wait(60000, is_done, 10), 'gave up waiting for ' .. what)
end

local function finding()
  for _, diagnostic in ipairs(vim.diagnostic.get(0)) do
    if diagnostic.code == 'cmake/env-always-false' then
      return diagnostic
    end
  end
end

local function session()
  local id = vim.lsp.start_client({ cmd = { vim.env.CONDLINT, 'server' }, root_dir = vim.fn.getcwd() })
  vim.lsp.buf_attach_client(0, id)
  await('the finding', finding)
  local found = finding()
  assert(vim.fn.getline(found.lnum + 1):sub(found.col + 1, found.end_col) == 'ENV{CI}')

  vim.api.nvim_win_set_cursor(0, { found.lnum + 1, found.col })
  vim.ui.select = function(items, options, choose)
    for _, item in ipairs(items) do
      if options.format_item(item):find('^Unsafe fix') then
        return choose(item)
      end
    end
  end
  vim.lsp.buf.code_action()
  await('the fix', function() return not finding() end)

  local format = vim.lsp.buf.format or vim.lsp.buf.formatting_sync
  format({ timeout_ms = 60000 }, 60000)
  vim.cmd('write')
end

local succeeded, cause = pcall(session)
if not succeeded then
  io.stderr:write(tostring(cause) .. '\n')
end
vim.cmd(succeeded and 'quitall' or 'cquit')
