// Asks again for suggestions that the next key overtook. VS Code asks once a word, and would show none for it.

import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient/node";

export const persistentSuggestions: Middleware = {
  async provideCompletionItem(document, position, context, token, next) {
    const { version } = document;
    let asked;
    let answer;
    do {
      asked = document.version;
      answer = await next(document, position, context, token);
    } while (!answer && asked !== document.version && !token.isCancellationRequested);

    if (answer instanceof vscode.CompletionList && asked !== version) {
      // VS Code adds what has been typed since `position` to each range.
      for (const item of answer.items) {
        if (item.range instanceof vscode.Range) {
          item.range = item.range.with({ end: position });
        }
      }
    }
    return answer;
  },
};
