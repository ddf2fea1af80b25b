-- Keeps lenses up to date. Neovim 0.12 asks for them after each edit by itself, and 0.11 must be told to.

local M = {}

local follows_edits = vim.lsp.codelens.enable ~= nil

function M.attach(buffer)
  if follows_edits then
    vim.lsp.codelens.enable(true, { bufnr = buffer })
  end
end

function M.after_edit(buffer)
  if not follows_edits then
    vim.lsp.codelens.refresh({ bufnr = buffer })
  end
end

-- For when the settings have changed. The handler that 0.12 has for this passes over any buffer that was ever edited.
function M.renew(client)
  for buffer in pairs(client.attached_buffers) do
    if not follows_edits then
      vim.lsp.codelens.refresh({ bufnr = buffer })
    elseif vim.lsp.codelens.is_enabled({ bufnr = buffer }) then
      vim.lsp.codelens.enable(false, { bufnr = buffer })
      vim.lsp.codelens.enable(true, { bufnr = buffer })
    end
  end
end

return M
