-- The set-up in real Neovim, against the server that CUTAWAY names. `scripts/test neovim` runs it.

local plugin = vim.fs.dirname(vim.fs.dirname(vim.fs.abspath(arg[0])))
vim.opt.runtimepath:append(plugin)
local cutaway = require('cutaway')
local options = { program = assert(vim.env.CUTAWAY, 'CUTAWAY must name the server'), ocaml_files = true }
cutaway.setup(options)

local folder = vim.fn.tempname()
vim.fn.mkdir(folder)

-- The limit only keeps a failure from hanging.
local function eventually(read, pattern)
  local seen
  local came = vim.wait(30000, function()
    seen = read()
    return seen:find(pattern) ~= nil
  end, 20)
  assert(came, ('expected %s in:\n%s'):format(pattern, seen))
end

local function joined(list, describe)
  return table.concat(vim.tbl_map(describe, list), '|')
end

local function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), '\n')
end

local function errors()
  return joined(vim.diagnostic.get(0), function(it)
    return ('%d:%d %s'):format(it.lnum, it.col, it.code)
  end)
end

local function hints()
  return joined(vim.lsp.inlay_hint.get({ bufnr = 0 }), function(it)
    return it.inlay_hint.label
  end)
end

local function lenses()
  if not vim.lsp.codelens.enable then
    return joined(vim.lsp.codelens.get(0), function(it)
      return it.command.title
    end)
  end
  return joined(vim.lsp.codelens.get({ bufnr = 0 }), function(it)
    return it.lens.command.title
  end)
end

local function other_windows()
  return joined(vim.api.nvim_list_wins(), function(window)
    local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false)
    return window == vim.api.nvim_get_current_win() and '' or table.concat(lines, '\n')
  end)
end

local function open(name, lines)
  local file = vim.fs.joinpath(folder, name)
  vim.fn.mkdir(vim.fs.dirname(file), 'p')
  vim.fn.writefile(lines, file)
  vim.cmd.edit({ vim.fn.fnameescape(file), bang = true })
  vim.cmd('silent only!')
  eventually(function()
    return tostring(vim.fn.exists(':CutawayShow'))
  end, '2')
end

local function choose_lens(title)
  eventually(lenses, title)
  vim.ui.select = function(choices, _, on_choice)
    on_choice(vim.iter(choices):find(function(option)
      return option.lens.command.title == title
    end))
  end
  vim.lsp.codelens.run()
end

local passed, failed = 0, 0
local function test(name, body)
  local ok, failure = xpcall(body, debug.traceback)
  io.stdout:write(ok and ('ok %s\n'):format(name) or ('FAILED %s\n%s\n'):format(name, failure))
  passed, failed = passed + (ok and 1 or 0), failed + (ok and 0 or 1)
end

test('an error is shown until it is mended', function()
  open('wrong.fl', { 'let s = "😀", y' })
  eventually(errors, '^0:16 unbound%-name$')
  vim.api.nvim_buf_set_text(0, 0, 16, 0, 17, { '1' })
  eventually(errors, '^$')
end)

test('every kind of example is served', function()
  local seen = {}
  for name in vim.fs.dir(plugin .. '/../../examples') do
    local extension = name:match('.%.(%w+)$')
    if extension and not seen[extension] then
      seen[extension] = true
      open(name, vim.fn.readfile(plugin .. '/../../examples/' .. name))
      eventually(lenses, 'Run')
    end
  end
  assert(vim.tbl_count(seen) >= 5)
end)

test('a hover gives the type', function()
  open('hover.fl', { 'let double x = x * 2' })
  vim.api.nvim_win_set_cursor(0, { 1, 5 })
  vim.lsp.buf.hover()
  eventually(other_windows, 'double : int %-> int')
end)

test('hints and lenses follow the settings', function()
  open('hints.fl', { 'let f x = x + 1' })
  vim.api.nvim_buf_set_lines(0, 1, 1, false, { 'let s = "a"' })
  eventually(hints, ': string')
  eventually(lenses, '^Assembly|CPS|Native code$')
  cutaway.configure({ hints = { parameterTypes = false, letTypes = false }, lenses = { cps = false, native = false } })
  eventually(hints, '^ : int$')
  eventually(lenses, '^Assembly$')
  cutaway.configure({ lenses = { cps = true, native = true } })
  eventually(lenses, '^Assembly|CPS|Native code$')
end)

test('a lens opens a view that stays with its function', function()
  open('view.fl', { 'let double x = x * 2' })
  choose_lens('CPS')
  eventually(other_windows, 'double.*x %* 2')
  vim.api.nvim_buf_set_text(0, 0, 19, 0, 20, { '37' })
  vim.api.nvim_buf_set_lines(0, 0, 0, false, { 'let first y = y' })
  eventually(other_windows, 'double.*x %* 37')
  assert(not other_windows():find('first'))
end)

test('the command shows any stage, also of the whole file', function()
  open('stages.fl', { 'let first y = y', 'let second y = y' })
  assert(vim.deep_equal(vim.fn.getcompletion('CutawayShow c', 'cmdline'), { 'core', 'cps', 'closure' }))
  vim.api.nvim_win_set_cursor(0, { 2, 5 })
  vim.cmd('CutawayShow')
  eventually(other_windows, 'second:')
  assert(not other_windows():find('first:'))
  vim.cmd('CutawayShow! core')
  eventually(other_windows, 'first')
end)

test('a view of assembly has hovers', function()
  open('loop.fl', { 'let rec loop x = loop x' })
  eventually(function()
    return vim.bo.syntax .. ' ' .. vim.bo.commentstring
  end, '^ocaml %(%*')
  vim.api.nvim_win_set_cursor(0, { 1, 9 })
  vim.cmd('CutawayShow asm')
  eventually(other_windows, 'jmp')
  vim.cmd.wincmd('w')
  vim.fn.search('jmp')
  vim.lsp.buf.hover()
  eventually(other_windows, '[Ll]ive')
  vim.cmd.wincmd('t')
end)

test('a project is found from a file deep in it, and its other files are searched', function()
  for _, marker in ipairs({ 'dune-project', '.git' }) do
    local project = 'with' .. marker
    vim.fn.mkdir(vim.fs.joinpath(folder, project), 'p')
    vim.fn.writefile({}, vim.fs.joinpath(folder, project, marker))
    vim.fn.writefile({ 'let elsewhere = 1' }, vim.fs.joinpath(folder, project, 'other.fl'))
    open(project .. '/src/deep/main.fl', { 'let here = 1' })
    local client = vim.lsp.get_clients({ bufnr = 0 })[1]
    assert(vim.fs.basename(client.root_dir) == project, client.root_dir)
    local symbols = client:request_sync('workspace/symbol', { query = 'elsewhere' }, 30000, 0).result
    assert(#symbols == 1, vim.inspect(symbols))
  end
end)

test('gq formats the chosen lines alone', function()
  open('range.fl', { 'let  a  =  1', 'let  b  =  2', 'let  c  =  3' })
  vim.cmd('normal! 2Ggqq')
  eventually(text, '^let  a  =  1\nlet b = 2\nlet  c  =  3$')
end)

-- Insert mode needs Neovim's main loop, which a script holds up. So the keys go to a second Neovim.
local function type_in_child(name, keys)
  local child = vim.fn.jobstart({ vim.v.progpath, '--embed', '--headless', '--clean', '-n' }, { rpc = true })
  local function run(code, ...)
    return vim.rpcrequest(child, 'nvim_exec_lua', code, { ... })
  end
  local function wait_for_answers()
    eventually(function()
      return run([[
        local client = vim.lsp.get_clients({ bufnr = 0 })[1]
        return tostring(client and vim.iter(vim.tbl_values(client.requests)):all(function(request)
          return request.method ~= 'textDocument/onTypeFormatting'
        end))]])
    end, 'true')
  end
  run('vim.opt.runtimepath:append(...)', plugin)
  run("require('cutaway').setup(...)", options)
  run('vim.cmd.edit(...)', vim.fs.joinpath(folder, name))
  for key in ('i' .. keys):gmatch('.') do
    wait_for_answers()
    vim.rpcrequest(child, 'nvim_input', key)
    -- The request is sent from the loop's next turn.
    run('vim.wait(1)')
  end
  wait_for_answers()
  local lines = run('return vim.api.nvim_buf_get_lines(0, 0, -1, false)')
  vim.fn.jobstop(child)
  return lines
end

local function test_typing(name, lines)
  local title = ('%s is indented as it is typed'):format(name)
  if not vim.lsp.on_type_formatting then
    return io.stdout:write(('skipped %s: this needs Neovim 0.12\n'):format(title))
  end
  test(title, function()
    local typed = type_in_child(name, table.concat(vim.tbl_map(vim.trim, lines), '\r'))
    assert(vim.deep_equal(typed, lines), table.concat(typed, '\n'))
  end)
end

test_typing('typed.lam', { 'twice f x =', '  f (f x)', 'twice g y' })
test_typing('typed.ml', {
  'let sum n =',
  '  let total = ref 0 in',
  '  for i = 1 to n do',
  '    total := !total + i',
  '  done;',
  '  !total',
  '',
  'let two = sum 2',
})

test('the lens Run saves the file and runs it', function()
  open('my program.fl', { 'let f x = x', ';; 1' })
  vim.api.nvim_buf_set_lines(0, 1, 2, false, { ';; 6 * 7' })
  choose_lens('Run')
  eventually(function()
    return vim.fn.getline(1)
  end, '^42$')
end)

test('nothing deprecated is used', function()
  local messages = vim.fn.execute('messages')
  assert(not messages:find('deprecated'), messages)
end)

io.stdout:write(('neovim: %d passed, %d failed\n'):format(passed, failed))
vim.cmd.cquit({ count = math.min(failed, 1), bang = true })
