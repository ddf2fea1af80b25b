// Tells the user about a failure, with buttons for the ways out of it.

import * as vscode from "vscode";

export function showError(message: string, buttons: Record<string, () => unknown> = {}): void {
  void vscode.window.showErrorMessage(message, ...Object.keys(buttons)).then((chosen) => chosen && buttons[chosen]?.());
}

export function describeError(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
