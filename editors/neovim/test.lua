-- Waits for TA501 in the current buffer, picks its quick fix from the menu, and saves.

local function wait_for(what, condition)
  assert(vim.wait(120000, condition, 20), "timed out waiting for " .. what)
end

local function missing_await()
  return vim.tbl_filter(function(diagnostic)
    return diagnostic.code == "TA501"
  end, vim.diagnostic.get(0))[1]
end

local function fix()
  wait_for("the finding", missing_await)
  local finding = missing_await()
  vim.api.nvim_win_set_cursor(0, { finding.lnum + 1, finding.col })
  vim.ui.select = function(actions, _, choose)
    choose(actions[1])
  end
  vim.lsp.buf.code_action()
  wait_for("the finding to go", function()
    return missing_await() == nil
  end)
  vim.cmd("write")
end

local passed, reason = pcall(fix)
if not passed then
  io.stderr:write(reason, "\n")
end
vim.cmd(passed and "quitall" or "cquit")
