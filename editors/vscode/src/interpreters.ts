// The interpreter that is selected in the Python extension, which need not be installed.

import { PVSC_EXTENSION_ID, PythonExtension } from "@vscode/python-extension";
import * as vscode from "vscode";
import { describe } from "./binary";

export class Interpreters implements vscode.Disposable {
  private api: PythonExtension | undefined;
  private subscription: vscode.Disposable | undefined;

  constructor(
    private readonly log: vscode.LogOutputChannel,
    private readonly onChange: () => void,
  ) {}

  /** The Python extension may run the interpreter, so ask only in a trusted workspace. */
  async selected(folder: vscode.Uri | undefined): Promise<string | undefined> {
    if (vscode.extensions.getExtension(PVSC_EXTENSION_ID) === undefined) {
      return undefined;
    }
    try {
      const { environments } = (this.api ??= await PythonExtension.api());
      this.subscription ??= environments.onDidChangeActiveEnvironmentPath(this.onChange);
      const active = environments.getActiveEnvironmentPath(folder);
      return (await environments.resolveEnvironment(active))?.executable.uri?.fsPath;
    } catch (error) {
      this.log.warn(`Cannot get the selected interpreter: ${describe(error)}`);
      return undefined;
    }
  }

  dispose(): void {
    this.subscription?.dispose();
  }
}
