// The server's entry under the `{}` of the status bar.

import * as vscode from "vscode";

export class Status implements vscode.Disposable {
  private readonly item = vscode.languages.createLanguageStatusItem("linter.status", "python");

  constructor() {
    this.item.name = "Linter";
    this.item.command = { title: "Show logs", command: "linter.showLogs" };
  }

  starting(): void {
    this.show("starting", vscode.LanguageStatusSeverity.Information);
    this.item.busy = true;
  }

  running(detail: string): void {
    this.show(detail, vscode.LanguageStatusSeverity.Information);
  }

  failed(reason: string): void {
    this.show(reason, vscode.LanguageStatusSeverity.Error);
  }

  dispose(): void {
    this.item.dispose();
  }

  private show(detail: string, severity: vscode.LanguageStatusSeverity): void {
    Object.assign(this.item, { text: "Linter", detail, severity, busy: false });
  }
}
