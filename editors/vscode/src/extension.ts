// The extension's entry: commands, and the events that the server must hear of.

import path from "node:path";
import * as vscode from "vscode";
import { applySourceAction } from "./actions";
import { EXECUTABLE } from "./binary";
import { locateSchema } from "./schema";
import { Server } from "./server";
import { SECTION, affectsSearch } from "./settings";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  locateSchema(context);
  const log = vscode.window.createOutputChannel("Linter", { log: true });
  const server = new Server(context.asAbsolutePath(path.join("dist", EXECUTABLE)), log);
  running = server;
  const commands = {
    fixAll: () => applySourceAction(server.client, "source.fixAll.linter"),
    organizeImports: () => applySourceAction(server.client, "source.organizeImports.linter"),
    restart: () => server.restart(),
    showLogs: () => {
      log.show();
    },
  };
  context.subscriptions.push(
    log,
    ...Object.entries(commands).map(([name, run]) =>
      vscode.commands.registerCommand(`${SECTION}.${name}`, run),
    ),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeWorkspaceFolders(() => server.sendSettings()),
    vscode.workspace.onDidChangeConfiguration(async (event) => {
      if (affectsSearch(event)) {
        await server.restart();
      } else if (event.affectsConfiguration(SECTION)) {
        await server.sendSettings();
      }
    }),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.close();
}
