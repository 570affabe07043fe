// Reads the user's settings, for the choice of a binary and for the server.

import os from "node:os";
import path from "node:path";
import * as vscode from "vscode";
import { capabilities, contributes } from "../package.json";
import type { Search } from "./binary";
import type { Interpreters } from "./interpreters";

export const SECTION = "linter";

const KEYS = Object.keys(contributes.configuration.properties);
const RESTRICTED = capabilities.untrustedWorkspaces.restrictedConfigurations;
/** The settings that the server does not see. */
const OWN = ["linter.path", "linter.importStrategy", "linter.trace.server"];

type Folder = vscode.WorkspaceFolder | undefined;

export async function search(bundled: string, interpreters: Interpreters): Promise<Search> {
  const folder = vscode.workspace.workspaceFolders?.[0];
  return {
    isTrusted: vscode.workspace.isTrusted,
    importStrategy: String(read("linter.importStrategy", folder)),
    paths: programs("linter.path", folder),
    interpreter: await interpreter(folder, interpreters),
    bundled,
  };
}

export function affectsSearch(event: vscode.ConfigurationChangeEvent): boolean {
  const keys = ["linter.path", "linter.importStrategy", "linter.interpreter"];
  return keys.some((key) => event.affectsConfiguration(key));
}

/** For `initializationOptions` and `workspace/didChangeConfiguration`. */
export async function serverSettings(interpreters: Interpreters): Promise<object> {
  const of = async (folder: Folder) => {
    const entries = KEYS.filter((key) => !OWN.includes(key)).map((key): [string, unknown] => [
      key.slice(SECTION.length + 1),
      read(key, folder),
    ]);
    return {
      ...Object.fromEntries(entries),
      interpreter: await interpreter(folder, interpreters),
      workspace: folder?.uri.toString(),
    };
  };
  const folders = vscode.workspace.workspaceFolders ?? [];
  return { globalSettings: await of(undefined), settings: await Promise.all(folders.map(of)) };
}

async function interpreter(folder: Folder, interpreters: Interpreters) {
  if (!vscode.workspace.isTrusted) {
    return undefined;
  }
  return programs("linter.interpreter", folder)[0] ?? (await interpreters.selected(folder?.uri));
}

/** A relative path starts at the folder. A bare name stays, to be looked up on the PATH. */
function programs(key: string, folder: Folder): string[] {
  const entries = [read(key, folder)].flat().filter((entry) => typeof entry === "string");
  const base = orFirst(folder)?.uri.fsPath ?? "";
  return entries
    .filter((entry) => entry !== "")
    .map((entry) => (path.basename(entry) === entry ? entry : path.resolve(base, entry)));
}

function read(key: string, folder: Folder): unknown {
  const all = vscode.workspace.getConfiguration(undefined, folder);
  const isUsersOnly = !vscode.workspace.isTrusted && RESTRICTED.includes(key);
  return expand(isUsersOnly ? all.inspect(key)?.globalValue : all.get(key), folder);
}

function expand(value: unknown, folder: Folder): unknown {
  if (Array.isArray(value)) {
    return value.map((entry) => expand(entry, folder));
  }
  if (typeof value !== "string") {
    return value;
  }
  return value
    .replace(/^~(?=[/\\])|\$\{userHome\}/g, () => os.homedir())
    .replace(/\$\{workspaceFolder\}/g, (written) => orFirst(folder)?.uri.fsPath ?? written)
    .replace(/\$\{env:(\w+)\}/g, (written, name: string) => process.env[name] ?? written);
}

function orFirst(folder: Folder): Folder {
  return folder ?? vscode.workspace.workspaceFolders?.[0];
}
