// Keeps a server running: starts it when it is first needed, and again after a crash or a change of settings.

import * as vscode from "vscode";
import type { LanguageClient, Middleware } from "vscode-languageclient/node";
import { isServed } from "../languages";
import { describeError, showError } from "../messages";
import { ocamlFiles, serverPath } from "../settings";
import { Connection } from "./connection";
import { checkProgram, locateProgram } from "./program";
import type { ServerCommands } from "./protocol";

/** A server that crashes this often within the window stays down, since it would only crash again. */
const CRASH_LIMIT = 3;
const CRASH_WINDOW_MS = 60_000;

export class Server implements vscode.Disposable {
  private readonly log = vscode.window.createOutputChannel("Cutaway", { log: true });
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly subscriptions: { dispose(): unknown }[] = [this.log, this.changed];
  private connection: Connection | undefined;
  private wanted = false;
  private crashTimes: number[] = [];
  /** Starts and stops take turns on this, so that two servers never run at once. */
  private turns = Promise.resolve();

  /** Fires when a start or a stop begins, which outdates the answers so far. */
  readonly onDidChange = this.changed.event;

  constructor(
    private readonly extensionPath: string,
    private readonly commands: ServerCommands,
    /** What the extension does on top of the server's answers. */
    private readonly features: Middleware,
  ) {}

  startOnDemand(): void {
    const startFor = (document: vscode.TextDocument) => {
      if (!this.wanted && isServed(document)) {
        void this.restart();
      }
    };
    const applySettings = () => {
      if (this.wanted || vscode.workspace.textDocuments.some(isServed)) {
        void this.restart();
      }
    };
    this.subscriptions.push(
      vscode.workspace.onDidOpenTextDocument(startFor),
      serverPath.onDidChange(applySettings),
      ocamlFiles.onDidChange(applySettings),
    );
    vscode.workspace.textDocuments.forEach(startFor);
  }

  /** Waits for a start that is under way. Gives nothing if the server is down. */
  async client(): Promise<LanguageClient | undefined> {
    await this.turns;
    return this.connection?.client;
  }

  /** If the server is down this tries it again, so that the user is told why. */
  async requireClient(): Promise<LanguageClient | undefined> {
    if (!this.wanted || !(await this.client())) {
      await this.restart();
    }
    return this.client();
  }

  /** The program behind the server, which is started as for `requireClient`. */
  async requireProgram(): Promise<string | undefined> {
    await this.requireClient();
    return this.connection?.program;
  }

  restart(): Promise<void> {
    this.wanted = true;
    return this.takeTurn(async () => {
      await this.disconnect();
      await this.connect();
    });
  }

  stop(): Promise<void> {
    return this.takeTurn(() => this.disconnect());
  }

  dispose(): void {
    void this.stop().then(() => void vscode.Disposable.from(...this.subscriptions).dispose());
  }

  private takeTurn(action: () => Promise<void>): Promise<void> {
    this.turns = this.turns.then(action).catch((error: unknown) => this.log.error(describeError(error)));
    this.changed.fire();
    return this.turns;
  }

  private async connect(): Promise<void> {
    const program = locateProgram(this.extensionPath);
    try {
      await checkProgram(program);
      const connection = new Connection(program, this.commands, this.features, this.log);
      this.connection = connection;
      await connection.start();
      this.log.info(`Started ${program}`);
      void connection.ended.then((cause) => this.recoverFromEnd(connection, cause));
    } catch (error) {
      await this.disconnect();
      this.report(`Cutaway cannot start its server, ${program}: ${describeError(error)}.`, {
        "Open Setting": () => serverPath.reveal(),
      });
    }
  }

  private async disconnect(): Promise<void> {
    const connection = this.connection;
    this.connection = undefined;
    await connection?.stop();
  }

  private recoverFromEnd(connection: Connection, cause: string): void {
    if (connection !== this.connection) {
      return;
    }
    const now = Date.now();
    this.crashTimes = [...this.crashTimes.filter((time) => now - time < CRASH_WINDOW_MS), now];
    if (this.crashTimes.length < CRASH_LIMIT) {
      this.log.warn(`Restarting the server: ${cause}`);
      void this.restart();
      return;
    }
    this.crashTimes = [];
    void this.stop();
    this.report(`Cutaway's server keeps stopping: ${cause}.`, {
      Restart: () => this.restart(),
      "Show Log": () => this.log.show(),
    });
  }

  private report(message: string, buttons: Record<string, () => unknown>): void {
    this.log.error(message);
    showError(message, buttons);
  }
}
