// Uses the packaged extension in VS Code. SCREENSHOT names a file for the README's picture.

import assert from "node:assert/strict";
import { type TestContext, after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import type { Locator, Page } from "playwright-core";
import { PATIENCE, Workbench } from "./workbench";

/** In milliseconds: how long one attempt at something that is tried again may take. */
const ATTEMPT = 10_000;
const POLL_INTERVAL = 50;

const SETTINGS = {
  "linter.importStrategy": "useBundled",
  "editor.codeActionsOnSave": { "source.fixAll.linter": "explicit" },
  "files.autoSave": "off",
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

const STORE = `async def save(order: dict[str, int]) -> None: ...
`;
const CHECKOUT = `from store import save


async def checkout(cart: dict[str, int]) -> int:
    order = {item: count for item, count in cart.items() if count}
    save(order)
    return sum(order.values())
`;

const workbench = new Workbench();
before(() => workbench.start(SETTINGS), { timeout: 2 * PATIENCE });
after(() => workbench.stop());

void test("a typing rule's finding is a warning, and its quick fix applies", async (context) => {
  workbench.write("shop/store.py", STORE);
  workbench.write("shop/checkout.py", CHECKOUT);
  const page = await open(context, "shop/checkout.py");
  await problems(page, "Warnings: 1").waitFor();

  await showProblem(page, /never awaited[^]*help: Add/);
  const lightBulb = page.locator(".lightBulbWidget");
  await lightBulb.waitFor();
  if (process.env.SCREENSHOT !== undefined) {
    await page.screenshot({ path: process.env.SCREENSHOT });
  }
  const quickFix = page.locator(".action-widget .focused", { hasText: "(TA501): Add `await`" });
  await until(async () => {
    if (await lightBulb.isVisible()) {
      await page.keyboard.press("Escape");
      await lightBulb.click({ timeout: ATTEMPT });
      await quickFix.waitFor({ timeout: ATTEMPT });
      await page.keyboard.press("Enter");
    }
    await problems(page, "No Problems").waitFor({ timeout: ATTEMPT });
  });
  await save(page, "shop/checkout.py", CHECKOUT.replace("save(order)", "await save(order)"));
});

void test("saving applies the safe fixes, and says why one is withheld", async (context) => {
  const harmful = 'from box import Box\n\nsetattr(Box(), "colour", "red")\n';
  workbench.write("tags/ruff.toml", 'lint.select = ["B010", "F401"]\n');
  workbench.write("tags/box.py", "class Box: ...\n");
  workbench.write("tags/tag.py", `import os\n${harmful}`);
  const page = await open(context, "tags/tag.py");
  await problems(page, "Warnings: 2").waitFor();

  await save(page, "tags/tag.py", harmful);
  await problems(page, "Warnings: 1").waitFor();
  await showProblem(page, /fix withheld: it would give `tag.py` a type error/);
});

void test("a broken config shows in the status item until it is mended", async (context) => {
  workbench.write("typo/ruff.toml", 'lint.selct = ["F"]\n');
  workbench.write("typo/main.py", "import os\n");
  const page = await open(context, "typo/main.py");
  const status = page.locator('[id="status.languageStatus"]');
  await problems(page, "Errors: 1").waitFor();
  await status.locator(".codicon-bracket-error").waitFor();
  assert.match((await status.getAttribute("aria-label")) ?? "", /Linter: invalid config/);
  await showProblem(page, /not checked: ruff.toml:1: .*did you mean `lint.select`/);

  // VS Code gives no sign of when its watcher has started, so the first write may go unseen.
  await until(async () => {
    workbench.write("typo/ruff.toml", 'lint.select = ["F"]\n');
    await problems(page, "Warnings: 1").waitFor({ timeout: ATTEMPT });
  });
  await status.locator(".codicon-bracket").waitFor();
  assert.doesNotMatch((await status.getAttribute("aria-label")) ?? "", /invalid config/);
});

async function open(context: TestContext, file: string): Promise<Page> {
  const page = await workbench.open(file);
  context.after(() => page.context().close());
  return page;
}

/** The status bar's count of problems, once it reads `summary`. */
function problems(page: Page, summary: string): Locator {
  return page.locator(`[id="status.problems"][aria-label="${summary}"]`);
}

/** Moves the cursor to the file's one problem, which opens under its line. */
async function showProblem(page: Page, text: RegExp): Promise<void> {
  await until(async () => {
    await page.keyboard.press("Alt+F8");
    await page.locator(".marker-widget", { hasText: text }).waitFor({ timeout: ATTEMPT });
  });
}

async function save(page: Page, file: string, expected: string): Promise<void> {
  await until(async () => {
    await page.keyboard.press("Control+s");
    await until(() => {
      assert.equal(workbench.read(file), expected);
    }, ATTEMPT);
  });
}

/**
 * Repeats `attempt` until it passes, and else fails with its last error.
 *
 * A new window still registers providers of code actions, and each makes VS Code drop the actions
 * that it is waiting for. Nothing shows when that has ended, so a quick fix or a save is repeated.
 */
async function until(attempt: () => Promise<void> | void, patience = PATIENCE): Promise<void> {
  const deadline = Date.now() + patience;
  for (;;) {
    try {
      await attempt();
      return;
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await sleep(POLL_INTERVAL);
    }
  }
}
