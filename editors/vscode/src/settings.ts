// The extension's settings, as package.json declares them. The server asks for those of hints and lenses itself.

import * as vscode from "vscode";

class Setting<Value> {
  constructor(
    readonly key: string,
    private readonly fallback: Value,
  ) {}

  /** A value of the wrong type, which settings.json does not prevent, counts as unset. */
  get value(): Value {
    const value = vscode.workspace.getConfiguration().get(this.key);
    return typeof value === typeof this.fallback ? (value as Value) : this.fallback;
  }

  onDidChange(listener: () => void): vscode.Disposable {
    return vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration(this.key)) {
        listener();
      }
    });
  }

  reveal(): void {
    // In a remote window, code-server's included, the page of user settings hides those of machine scope.
    const page = vscode.env.remoteName ? "openRemoteSettings" : "openSettings";
    void vscode.commands.executeCommand(`workbench.action.${page}`, { query: this.key });
  }
}

export const serverPath = new Setting<string>("cutaway.server.path", "");
export const ocamlFiles = new Setting<boolean>("cutaway.ocamlFiles", false);
