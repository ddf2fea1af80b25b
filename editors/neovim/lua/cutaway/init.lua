-- Cutaway for Neovim 0.11 or later: file types, the server, hints, lenses and commands.

local lenses = require('cutaway.lenses')
local view = require('cutaway.view')

local M = {}

-- Each file type is named as the server names the language.
local LANGUAGES = {
  fl = { extension = 'fl', comment = '(* %s *)', syntax = 'ocaml' },
  subscript = { extension = 'subs', comment = '% %s' },
  pasm = { extension = 'pasm', comment = '// %s' },
  jbc = { extension = 'jbc', comment = '// %s' },
  lambda = { extension = 'lam', comment = '-- %s' },
  kat = { extension = 'kat', comment = '-- %s' },
  ['scheme-r'] = { extension = 'schr', comment = '; %s' },
  ['scheme-xsp'] = { extension = 'xsp', comment = '; %s' },
  flk = { extension = 'flk', comment = '; %s' },
}

-- The nearest folder with one of these is the workspace, whose files a search for symbols reads. Earlier ones win.
local ROOT_MARKERS = { 'dune-workspace', 'dune-project', '.git', '.hg' }

local function declare_languages(group)
  for filetype, language in pairs(LANGUAGES) do
    vim.filetype.add({ extension = { [language.extension] = filetype } })
    vim.api.nvim_create_autocmd('FileType', {
      group = group,
      pattern = filetype,
      callback = function(event)
        vim.bo[event.buf].commentstring = language.comment
        -- As the formatter indents.
        vim.bo[event.buf].expandtab = true
        vim.bo[event.buf].shiftwidth = 2
        -- Later, since Neovim's own handler of this event resets the syntax.
        vim.schedule(function()
          if language.syntax and vim.api.nvim_buf_is_loaded(event.buf) then
            vim.bo[event.buf].syntax = language.syntax
          end
        end)
      end,
    })
  end
end

-- In a terminal, where the program can read input and be stopped.
local function run(program, buffer)
  local file = vim.api.nvim_buf_get_name(buffer)
  if file == '' then
    return vim.notify('Cutaway: save this buffer to a file before running it', vim.log.levels.ERROR)
  end
  vim.api.nvim_buf_call(buffer, function()
    vim.cmd('silent update')
  end)
  local command = { program, 'run', '--language', vim.bo[buffer].filetype, file }
  vim.cmd('botright new')
  vim.fn.jobstart(command, { term = true })
end

local function attach(program, client, buffer)
  if view.is_view(buffer) then
    return
  end
  vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  lenses.attach(buffer)
  if vim.lsp.on_type_formatting then
    vim.lsp.on_type_formatting.enable(true, { client_id = client.id })
  end
  vim.api.nvim_buf_create_user_command(buffer, 'CutawayRun', function()
    run(program, buffer)
  end, { desc = 'Save the file and run it' })
  vim.api.nvim_buf_create_user_command(buffer, 'CutawayShow', function(call)
    local position = not call.bang and vim.lsp.util.make_position_params(0, client.offset_encoding).position or nil
    view.show(client, buffer, position, call.args ~= '' and call.args or 'asm')
  end, {
    desc = 'Show a stage of the function at the cursor, or with ! of the file',
    nargs = '?',
    bang = true,
    complete = function(typed)
      return vim.tbl_filter(function(stage)
        return vim.startswith(stage, typed)
      end, view.stages(client, buffer))
    end,
  })
end

-- The server publishes diagnostics after every edit, so they also say when lenses and views are due.
local function on_diagnostics(failure, result, context)
  vim.lsp.diagnostic.on_publish_diagnostics(failure, result, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  for buffer in pairs(client and client.attached_buffers or {}) do
    if vim.uri_from_bufnr(buffer) == result.uri then
      lenses.after_edit(buffer)
      view.refresh(client, buffer)
    end
  end
end

---@param options? { program?: string, ocaml_files?: boolean, settings?: table }
function M.setup(options)
  options = options or {}
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.notify('Cutaway needs Neovim 0.11 or later', vim.log.levels.ERROR)
  end
  local program = options.program or 'cutaway'
  declare_languages(vim.api.nvim_create_augroup('cutaway', {}))
  if vim.fn.executable(program) == 0 then
    return vim.notify(('Cutaway cannot start its server: %s is no program'):format(program), vim.log.levels.ERROR)
  end
  vim.lsp.config('cutaway', {
    cmd = { program, 'lsp' },
    filetypes = vim.list_extend(vim.tbl_keys(LANGUAGES), options.ocaml_files and { 'ocaml' } or {}),
    root_markers = ROOT_MARKERS,
    settings = { cutaway = options.settings or vim.empty_dict() },
    capabilities = { workspace = { codeLens = { refreshSupport = true } } },
    handlers = {
      ['textDocument/publishDiagnostics'] = on_diagnostics,
      ['workspace/codeLens/refresh'] = function(_, _, context)
        lenses.renew(assert(vim.lsp.get_client_by_id(context.client_id)))
        return vim.NIL
      end,
    },
    commands = {
      ['cutaway.run'] = function(command)
        run(program, vim.uri_to_bufnr(command.arguments[1]))
      end,
      ['cutaway.showView'] = function(command, context)
        local uri, position, stage = unpack(command.arguments)
        view.show(vim.lsp.get_client_by_id(context.client_id), vim.uri_to_bufnr(uri), position, stage)
      end,
    },
    on_attach = function(client, buffer)
      attach(program, client, buffer)
    end,
  })
  vim.lsp.enable('cutaway')
end

-- Changes settings while the server runs. Those that are not named stay as they are.
function M.configure(settings)
  vim.lsp.config('cutaway', { settings = { cutaway = settings } })
  for _, client in ipairs(vim.lsp.get_clients({ name = 'cutaway' })) do
    client.settings = vim.tbl_deep_extend('force', client.settings, { cutaway = settings })
    client:notify('workspace/didChangeConfiguration', { settings = client.settings })
  end
end

return M
