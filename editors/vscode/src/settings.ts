// The extension's settings, as package.json declares them. The server asks for those of hints and lenses itself.

import * as vscode from "vscode";

class Setting<Value> {
  constructor(
    readonly key: string,
    private readonly type: "string" | "boolean",
    private readonly fallback: Value,
  ) {}

  /** A value of the wrong type, which settings.json does not prevent, counts as unset. */
  get value(): Value {
    const value = vscode.workspace.getConfiguration().get(this.key);
    return typeof value === this.type ? (value as Value) : this.fallback;
  }

  onDidChange(listener: () => void): vscode.Disposable {
    return vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration(this.key)) {
        listener();
      }
    });
  }

  /** For every folder. */
  async set(value: Value): Promise<void> {
    await vscode.workspace.getConfiguration().update(this.key, value, vscode.ConfigurationTarget.Global);
  }

  reveal(): void {
    // In a remote window, code-server's included, the page of user settings hides those of machine scope.
    const page = vscode.env.remoteName ? "openRemoteSettings" : "openSettings";
    void vscode.commands.executeCommand(`workbench.action.${page}`, { query: this.key });
  }
}

export const serverPath = new Setting<string>("cutaway.server.path", "string", "");
/** Nothing, if the user has not decided. */
export const ocamlFiles = new Setting<boolean | undefined>("cutaway.ocamlFiles", "boolean", undefined);
