// The commands that give an open view another stage, other passes or another processor.

import * as vscode from "vscode";
import { showError } from "../messages";
import type { ViewChoices } from "../server/protocol";
import type { Server } from "../server/server";
import { askChoices, optionsFor, pickPasses, pickStage, pickTarget, type ViewOptions } from "./choices";
import type { VisibleView } from "./view";
import type { Views } from "./views";

type Chooser = (choices: ViewChoices, current: ViewOptions) => Promise<ViewOptions | undefined>;

export function registerSwitchCommands(server: Server, views: Views): vscode.Disposable {
  // A button in a tab's title passes that tab's URI.
  const switchBy = (choose: Chooser, suits: (shown: VisibleView) => boolean) => async (uri: unknown) => {
    const meant = views.meantBy(uri instanceof vscode.Uri ? uri : vscode.window.activeTextEditor?.document.uri);
    const shown = meant.find(suits) ?? meant[0];
    if (!shown) {
      showError('This command needs an open view. "Cutaway: Show Stage…" opens one.');
      return;
    }
    const choices = await askChoices(server, shown.view.source);
    const options = choices && (await choose(choices, shown.view.options));
    if (options) {
      await views.replace(shown, options);
    }
  };
  // VS Code hides the buttons of an editor that is not active, so a source with a view in sight has them too.
  const offerButtons = () => {
    const meant = views.meantBy(vscode.window.activeTextEditor?.document.uri);
    void vscode.commands.executeCommand("setContext", "cutaway.hasView", meant.length > 0);
    void vscode.commands.executeCommand("setContext", "cutaway.hasNativeView", meant.some(hasTarget));
  };
  return vscode.Disposable.from(
    vscode.window.onDidChangeActiveTextEditor(offerButtons),
    vscode.window.onDidChangeVisibleTextEditors(offerButtons),
    vscode.commands.registerCommand("cutaway.switchStage", switchBy(chooseStage, hasStage)),
    vscode.commands.registerCommand("cutaway.switchPasses", switchBy(choosePasses, hasPasses)),
    vscode.commands.registerCommand("cutaway.switchProcessor", switchBy(chooseTarget, hasTarget)),
  );
}

const hasStage = () => true;
const hasPasses = ({ view }: VisibleView) => view.options.passes !== undefined;
const hasTarget = ({ view }: VisibleView) => view.options.target !== undefined;

const chooseStage: Chooser = async (choices, current) => {
  const stage = await pickStage(choices, current.stage);
  return stage && optionsFor(choices, stage, current);
};

const choosePasses: Chooser = async (choices, current) => {
  if (current.passes === undefined) {
    showError("No pass applies to this view.");
    return undefined;
  }
  const passes = await pickPasses(choices, current.passes);
  return passes === undefined ? undefined : { ...current, passes };
};

const chooseTarget: Chooser = async (choices, current) => {
  if (current.target === undefined) {
    showError("Only a view of native code has a processor.");
    return undefined;
  }
  const target = await pickTarget(choices, current.target);
  return target === undefined ? undefined : { ...current, target };
};
