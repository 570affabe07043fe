// Points TOML extensions at the bundled schema of our config files.

import * as vscode from "vscode";
import type manifest from "../package.json";

/**
 * They read `tomlValidation` from our manifest when they start, and some take only absolute URLs,
 * which a manifest cannot have for a file of its own.
 */
export function locateSchema(context: vscode.ExtensionContext): void {
  const { contributes } = context.extension.packageJSON as typeof manifest;
  for (const rule of contributes.tomlValidation.filter(({ url }) => url.startsWith("./"))) {
    Reflect.set(rule, "url", vscode.Uri.joinPath(context.extensionUri, rule.url).toString());
  }
}
