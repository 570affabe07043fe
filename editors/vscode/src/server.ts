// Starts, updates and stops the language server.

import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  LanguageClient,
  State,
} from "vscode-languageclient/node";
import { chooseBinary, describe } from "./binary";
import { Interpreters } from "./interpreters";
import { thisMachine } from "./machine";
import { SECTION, search, serverSettings } from "./settings";
import { Status } from "./status";

const DOCUMENTS = [
  { language: "python", scheme: "file" },
  { language: "python", scheme: "untitled" },
  { language: "python", notebook: "*" },
  { scheme: "file", pattern: "**/{pyproject,ruff,.ruff,linter,.linter}.toml" },
];

export class Server {
  client: LanguageClient | undefined;
  private readonly status = new Status();
  private readonly interpreters: Interpreters;
  private settings: object = {};
  /** Changes take turns, so that two restarts never leave two servers. */
  private turn: Promise<void> = Promise.resolve();

  constructor(
    private readonly bundled: string,
    private readonly log: vscode.LogOutputChannel,
  ) {
    this.interpreters = new Interpreters(log, () => void this.restart());
  }

  restart(): Promise<void> {
    return this.inTurn(async () => {
      await this.stop();
      await this.start();
    });
  }

  sendSettings(): Promise<void> {
    return this.inTurn(async () => {
      const settings = (this.settings = await serverSettings(this.interpreters));
      await this.client?.sendNotification(DidChangeConfigurationNotification.type, { settings });
    });
  }

  async close(): Promise<void> {
    this.interpreters.dispose();
    await this.inTurn(() => this.stop());
    this.status.dispose();
  }

  private async start(): Promise<void> {
    this.status.starting();
    const machine = thisMachine((message) => {
      this.log.info(message);
    });
    const binary = await chooseBinary(await search(this.bundled, this.interpreters), machine);
    this.log.info(`Running ${binary.path}, version ${binary.version}`);
    this.settings = await serverSettings(this.interpreters);
    // A project's config can name a remote one, and fetching that runs git.
    const args = vscode.workspace.isTrusted ? ["server"] : ["server", "--offline"];
    const client = new LanguageClient(
      SECTION,
      "Linter",
      { command: binary.path, args },
      {
        documentSelector: DOCUMENTS,
        outputChannel: this.log,
        // Read again when the client restarts a server that died.
        initializationOptions: () => this.settings,
      },
    );
    this.client = client;
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Running) {
        this.status.running(`${binary.version} (${binary.path})`);
      } else if (newState === State.Stopped && client === this.client) {
        this.status.failed("the server has stopped");
      }
    });
    await client.start();
  }

  private async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((error: unknown) => {
      this.log.warn(`The server did not stop cleanly: ${describe(error)}`);
    });
  }

  private inTurn(change: () => Promise<void>): Promise<void> {
    this.turn = this.turn.then(change).catch((error: unknown) => {
      this.log.error(describe(error));
      this.status.failed(describe(error));
      void vscode.window.showErrorMessage(`Linter: ${describe(error)}. The log says more.`);
    });
    return this.turn;
  }
}
