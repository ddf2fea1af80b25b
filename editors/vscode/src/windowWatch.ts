// Notices that a window in a browser has crashed or lost its connection. Its terminals would live on for hours.

import * as vscode from "vscode";

const TICK_MS = 500;
/** Long enough for a window that is only busy. */
const MAX_SILENT_TICKS = 20;

export function watchWindow(onGone: () => void): vscode.Disposable {
  if (vscode.env.uiKind !== vscode.UIKind.Web) {
    return vscode.Disposable.from();
  }
  let silentTicks = 0;
  const timer = setInterval(() => {
    if (silentTicks === 0) {
      void vscode.commands.executeCommand("noop").then(() => (silentTicks = 0));
    }
    silentTicks++;
    if (silentTicks === MAX_SILENT_TICKS) {
      onGone();
    }
  }, TICK_MS);
  return new vscode.Disposable(() => clearInterval(timer));
}
