// Runs one of the server's source actions on the active document.

import * as vscode from "vscode";
import {
  CodeActionRequest,
  CodeActionResolveRequest,
  type LanguageClient,
  Range,
} from "vscode-languageclient/node";

export async function applySourceAction(
  client: LanguageClient | undefined,
  kind: string,
): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (document === undefined) {
    return;
  }
  if (!client?.isRunning()) {
    throw new Error("The linter's server is not running.");
  }
  const offered = await client.sendRequest(CodeActionRequest.type, {
    textDocument: client.code2ProtocolConverter.asTextDocumentIdentifier(document),
    range: Range.create(0, 0, 0, 0),
    context: { diagnostics: [], only: [kind] },
  });
  const action = offered?.[0];
  if (action === undefined || !("kind" in action)) {
    return;
  }
  const versions = new Map(vscode.workspace.textDocuments.map((open) => [open, open.version]));
  const { edit } = await client.sendRequest(CodeActionResolveRequest.type, action);
  const converted = await client.protocol2CodeConverter.asWorkspaceEdit(edit);
  // The conversion drops the versions that the edit is for.
  if ([...versions].some(([open, version]) => converted?.has(open.uri) && open.version !== version)) {
    throw new Error("The code changed in the meantime, so nothing was applied.");
  }
  if (converted !== undefined) {
    await vscode.workspace.applyEdit(converted);
  }
}
