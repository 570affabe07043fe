// The server's entry under the `{}` of the status bar.

import * as vscode from "vscode";

const { Error: ERROR, Information: INFORMATION } = vscode.LanguageStatusSeverity;

export class Status implements vscode.Disposable {
  private readonly item = vscode.languages.createLanguageStatusItem("linter.status", "python");
  private server = { detail: "", severity: INFORMATION, busy: false };
  /** By the URI of each file that a broken config leaves unchecked. */
  private readonly configErrors = new Map<string, string>();
  private readonly listener = vscode.languages.onDidChangeDiagnostics(({ uris }) => {
    this.findConfigErrors(uris);
  });

  constructor() {
    this.item.name = "Linter";
    this.item.command = { title: "Show logs", command: "linter.showLogs" };
  }

  starting(): void {
    this.server = { detail: "starting", severity: INFORMATION, busy: true };
    this.show();
  }

  running(detail: string): void {
    this.server = { detail, severity: INFORMATION, busy: false };
    this.show();
  }

  failed(reason: string): void {
    this.server = { detail: reason, severity: ERROR, busy: false };
    this.show();
  }

  dispose(): void {
    this.listener.dispose();
    this.item.dispose();
  }

  private findConfigErrors(uris: readonly vscode.Uri[]): void {
    for (const uri of uris) {
      const error = vscode.languages
        .getDiagnostics(uri)
        .find(({ source, code }) => source === "linter" && code === "invalid-config");
      if (error === undefined) {
        this.configErrors.delete(uri.toString());
      } else {
        this.configErrors.set(uri.toString(), error.message);
      }
    }
    this.show();
  }

  private show(): void {
    const [error] = this.configErrors.values();
    const state =
      error === undefined || this.server.severity === ERROR
        ? { text: "Linter", ...this.server }
        : { text: "Linter: invalid config", detail: error, severity: ERROR, busy: false };
    Object.assign(this.item, state);
  }
}
