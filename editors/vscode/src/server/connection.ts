// One server process, and the language client that talks to it.

import { type ChildProcess, spawn } from "node:child_process";
import { homedir } from "node:os";
import { setTimeout as delay } from "node:timers/promises";
import type * as vscode from "vscode";
import {
  CloseAction,
  DidOpenTextDocumentNotification,
  type DidOpenTextDocumentParams,
  ErrorAction,
  LanguageClient,
  type Middleware,
} from "vscode-languageclient/node";
import { protocolLanguage, syncedDocuments } from "../languages";
import { describeError } from "../messages";
import type { ServerCommands } from "./protocol";

const INITIALIZE_TIMEOUT_MS = 20_000;
/** How long a server that is on its way out may take to exit. */
const EXIT_GRACE_MS = 2_000;

/** Only logs. The stock client would raise several notifications of its own for one failure. */
class QuietClient extends LanguageClient {
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }
}

export class Connection {
  readonly client: LanguageClient;
  /** Says how the process ended, once it has. */
  readonly ended: Promise<string>;
  private readonly process: ChildProcess;

  constructor(
    readonly program: string,
    commands: ServerCommands,
    features: Middleware,
    log: vscode.LogOutputChannel,
  ) {
    this.process = spawn(program, ["lsp"], { cwd: homedir() });
    this.ended = new Promise((resolve) => {
      this.process.on("error", (error) => resolve(`it failed with ${error.message}`));
      this.process.on("exit", (status, signal) => resolve(`it ended with ${signal ?? `status ${String(status)}`}`));
    });
    this.client = new QuietClient("cutaway", "Cutaway", () => Promise.resolve(this.process), {
      documentSelector: syncedDocuments(),
      outputChannel: log,
      middleware: { ...features, ...middleware(commands) },
      // Whoever awaits `start` and `ended` deals with failures.
      initializationFailedHandler: () => false,
      errorHandler: {
        error: () => ({ action: ErrorAction.Continue, handled: true }),
        closed: () => ({ action: CloseAction.DoNotRestart, handled: true }),
      },
    });
  }

  /** Rejects with the cause if the server does not come up. */
  async start(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<string>((resolve) => {
      timer = setTimeout(resolve, INITIALIZE_TIMEOUT_MS, "it does not answer");
    });
    // A broken pipe is often noticed before the exit that broke it, and the exit is the better explanation.
    const started = this.client.start().then(
      () => undefined,
      (error: unknown) => delay(EXIT_GRACE_MS, describeError(error)),
    );
    try {
      const cause = await Promise.race([started, this.ended, silence]);
      if (cause !== undefined) {
        throw new Error(cause);
      }
    } finally {
      clearTimeout(timer);
    }
  }

  async stop(): Promise<void> {
    // The client logs why it could not stop in good order, and the signal then ends what is left.
    await this.client.dispose().catch(() => undefined);
    setTimeout(() => this.process.kill("SIGKILL"), EXIT_GRACE_MS).unref();
  }
}

function middleware(commands: ServerCommands): Middleware {
  return {
    executeCommand(command, parameters, next): unknown {
      if (!Object.hasOwn(commands, command)) {
        return next(command, parameters);
      }
      return Reflect.apply(commands[command as keyof ServerCommands], undefined, parameters);
    },
    sendNotification(type, next, params) {
      if (typeof type !== "string" && type.method === DidOpenTextDocumentNotification.method) {
        const { textDocument } = params as DidOpenTextDocumentParams;
        textDocument.languageId = protocolLanguage(textDocument.languageId);
      }
      return next(type, params);
    },
  };
}
