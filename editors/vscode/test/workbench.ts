// Runs VS Code with the packaged extension: code-server on the loopback address, shown in Chromium.

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import readline from "node:readline";
import { type Browser, type Page, chromium } from "playwright-core";
import which from "which";
import { name, version } from "../package.json";

/** In milliseconds. Only a failing test waits this long, so it allows for a very busy machine. */
export const PATIENCE = 120_000;
/** Ends a server that an interrupted test leaves behind. */
const IDLE_SECONDS = 600;
const HOST = "127.0.0.1";
const VSIX = `${name}-${process.platform}-${process.arch}-${version}.vsix`;

export class Workbench {
  private readonly home = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "linter-")));
  private readonly password = randomUUID();
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;
  private origin = "";

  /** `settings` are the user's. */
  async start(settings: object): Promise<void> {
    const program = which.sync(process.env.CODE_SERVER ?? "code-server");
    const env = {
      HOME: this.home,
      // The launcher of conda-forge's build runs the first `node` on the PATH.
      PATH: [path.dirname(program), process.env.PATH].join(path.delimiter),
      PASSWORD: this.password,
      // With no marketplace, nothing is fetched.
      EXTENSIONS_GALLERY: "{}",
    };
    const folders = ["--user-data-dir", this.path("data"), "--extensions-dir", this.path("more")];
    this.write("data/User/settings.json", JSON.stringify(settings));
    execFileSync(program, [...folders, "--install-extension", VSIX], { env });

    const off = ["telemetry", "update-check", "workspace-trust", "proxy"];
    const args = [
      ...folders,
      ...off.map((feature) => `--disable-${feature}`),
      `--bind-addr=${HOST}:0`,
      `--idle-timeout-seconds=${String(IDLE_SECONDS)}`,
    ];
    // In a process group of its own, so that `stop` reaches all that it starts.
    const server = spawn(program, args, {
      env,
      detached: true,
      stdio: ["ignore", "pipe", "inherit"],
    });
    this.server = server;
    this.origin = await listeningAt(server.stdout);
    this.browser = await chromium.launch({
      executablePath: which.sync("chromium"),
      args: ["--disable-gpu", `--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE ${HOST}`],
    });
  }

  /** A new window on the folder that holds `file`, with that file open. */
  async open(file: string): Promise<Page> {
    if (this.browser === undefined) {
      throw new Error("the workbench has not started");
    }
    const page = await this.browser.newPage({
      baseURL: this.origin,
      viewport: { width: 960, height: 440 },
    });
    page.setDefaultTimeout(PATIENCE);
    await page.request.post("/login", { form: { password: this.password } });
    await page.goto(`/?folder=${encodeURIComponent(path.dirname(this.path(file)))}`);
    await page.getByRole("treeitem", { name: path.basename(file) }).click();
    await page.locator(".editor-instance .view-line").first().click();
    return page;
  }

  read(file: string): string {
    return fs.readFileSync(this.path(file), "utf8");
  }

  write(file: string, text: string): void {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    fs.writeFileSync(this.path(file), text);
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    const server = this.server;
    if (server?.pid !== undefined && server.exitCode === null) {
      const exited = once(server, "exit");
      process.kill(-server.pid, "SIGKILL");
      await exited;
    }
    fs.rmSync(this.home, { recursive: true, force: true, maxRetries: 10 });
  }

  private path(file: string): string {
    return path.join(this.home, file);
  }
}

/** The system chooses the port, and the server prints it. */
function listeningAt(output: NodeJS.ReadableStream): Promise<string> {
  return new Promise((resolve, reject) => {
    const printed: string[] = [];
    const lines = readline.createInterface(output);
    lines.on("line", (line) => {
      printed.push(line);
      const origin = /listening on (http:\S+)/.exec(line)?.[1];
      if (origin !== undefined) {
        resolve(origin);
      }
    });
    lines.on("close", () => {
      reject(new Error(`code-server did not start:\n${printed.join("\n")}`));
    });
  });
}
