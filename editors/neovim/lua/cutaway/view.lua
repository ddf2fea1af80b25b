-- Read-only buffers that show a stage of the compiler, and follow the edits to their source.

local M = {}

local SCHEME = 'cutaway-view://'
local anchors = vim.api.nvim_create_namespace('cutaway.view')

-- By the view's buffer: its source's buffer, its stage, and the mark that stays with its function.
local views = {}

function M.is_view(buffer)
  return views[buffer] ~= nil
end

function M.stages(client, source)
  local params = { textDocument = vim.lsp.util.make_text_document_params(source) }
  local answer = client:request_sync('cutaway/viewChoices', params, nil, source)
  return vim.tbl_map(function(stage)
    return stage.name
  end, vim.tbl_get(answer or {}, 'result', 'stages') or {})
end

local function line_of(buffer, row)
  return vim.api.nvim_buf_get_lines(buffer, row, row + 1, false)[1] or ''
end

local function request(client, view, on_result)
  local params = { textDocument = vim.lsp.util.make_text_document_params(view.source), stage = view.stage }
  if view.anchor then
    local row, byte = unpack(vim.api.nvim_buf_get_extmark_by_id(view.source, anchors, view.anchor, {}))
    local character = vim.str_utfindex(line_of(view.source, row), client.offset_encoding, byte, false)
    params.position = { line = row, character = character }
  end
  client:request('cutaway/view', params, function(failure, result)
    if result then
      on_result(result)
    elseif failure.code == vim.lsp.protocol.ErrorCodes.ContentModified then
      request(client, view, on_result)
    else
      vim.notify('Cutaway: ' .. failure.message, vim.log.levels.ERROR)
    end
  end, view.source)
end

local function fill(buffer, text)
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, vim.split(text, '\n', { trimempty = true }))
  vim.bo[buffer].modifiable = false
end

local function find(source, stage)
  for buffer, view in pairs(views) do
    if view.source == source and view.stage == stage then
      return buffer
    end
  end
end

local function create(view)
  local buffer = vim.api.nvim_create_buf(false, true)
  local file = vim.fs.basename(vim.api.nvim_buf_get_name(view.source))
  vim.api.nvim_buf_set_name(buffer, ('%s%d/%s/%s'):format(SCHEME, view.source, file, view.stage))
  -- Not 'bufhidden': wiping the buffer at once makes Neovim fail on a hover that is closing with it.
  vim.api.nvim_create_autocmd('BufHidden', {
    buffer = buffer,
    callback = vim.schedule_wrap(function()
      if views[buffer] and #vim.fn.win_findbuf(buffer) == 0 then
        vim.api.nvim_buf_delete(buffer, { force = true })
      end
    end),
  })
  vim.api.nvim_create_autocmd('BufWipeout', {
    buffer = buffer,
    callback = function()
      views[buffer] = nil
    end,
  })
  return buffer
end

-- Without a position, the view is of the whole file.
function M.show(client, source, position, stage)
  local view = { source = source, stage = stage }
  if position then
    local byte = vim.str_byteindex(line_of(source, position.line), client.offset_encoding, position.character, false)
    view.anchor = vim.api.nvim_buf_set_extmark(source, anchors, position.line, byte, {})
  end
  request(client, view, function(result)
    local buffer = find(source, stage) or create(view)
    views[buffer] = view
    fill(buffer, result.text)
    vim.bo[buffer].filetype = result.language
    if vim.fn.bufwinid(buffer) == -1 then
      vim.api.nvim_open_win(buffer, false, { split = 'right' })
    end
    if result.language == 'pasm' then
      vim.lsp.buf_attach_client(buffer, client.id)
    end
  end)
end

function M.refresh(client, source)
  for buffer, view in pairs(views) do
    if view.source == source then
      request(client, view, function(result)
        if views[buffer] == view then
          fill(buffer, result.text)
        end
      end)
    end
  end
end

return M
