// What a view can show, as the server tells it for a document, and the quick picks that choose from that.

import * as vscode from "vscode";
import { shortName } from "../languages";
import { describeError, showError } from "../messages";
import { choicesRequest, type PassChoice, type StageChoice, type ViewChoices } from "../server/protocol";
import type { Server } from "../server/server";

const NO_PASSES = "none";
const NATIVE = "native";

export interface ViewOptions {
  stage: StageChoice;
  /** As `--opt` takes them. Nothing, where no pass applies. */
  passes: string | undefined;
  /** The processor, for native code. */
  target: string | undefined;
}

/** Tells the user why, when there are none. */
export async function askChoices(server: Server, source: vscode.Uri): Promise<ViewChoices | undefined> {
  const client = await server.requireClient();
  if (!client) {
    return undefined;
  }
  try {
    const textDocument = { uri: client.code2ProtocolConverter.asUri(source) };
    return await client.sendRequest(choicesRequest, { textDocument });
  } catch (error) {
    showError(`Cutaway cannot show a view of ${shortName(source)}: ${describeError(error)}.`);
    return undefined;
  }
}

/** The stage with the options of `current` that apply to it, and the defaults for the rest. */
export function optionsFor(choices: ViewChoices, stage: StageChoice, current?: ViewOptions): ViewOptions {
  const takesPasses = !stage.own && choices.passes.length > 0;
  return {
    stage,
    passes: takesPasses ? (current?.passes ?? listOf(choices.passes.filter((pass) => pass.default))) : undefined,
    target: stage.name === NATIVE ? (current?.target ?? choices.targets?.[0]) : undefined,
  };
}

export function describeOptions({ stage, passes, target }: ViewOptions): string {
  const parts = [stage.title, target, passes === NO_PASSES ? "no passes" : passes];
  return parts.filter((part) => part !== undefined).join(" · ");
}

export async function pickStage(choices: ViewChoices, current?: StageChoice): Promise<StageChoice | undefined> {
  if (choices.stages.length === 0) {
    showError("This language is not compiled, so it has no views.");
    return undefined;
  }
  const items = choices.stages.map((stage) => ({
    stage,
    label: stage.title,
    description: stage.name === current?.name ? `${stage.summary} (shown now)` : stage.summary,
  }));
  return (await vscode.window.showQuickPick(items, { placeHolder: "Which stage of the compiler?" }))?.stage;
}

export async function pickPasses(choices: ViewChoices, current: string): Promise<string | undefined> {
  const items = choices.passes.map((pass) => ({
    ...pass,
    label: pass.name,
    description: pass.summary,
    picked: current.split(",").includes(pass.name),
  }));
  const placeHolder = "Which passes? With none, you see the plain translation.";
  const picked = await vscode.window.showQuickPick(items, { canPickMany: true, placeHolder });
  // In the server's order, so that one set of passes has one name.
  return picked && listOf(items.filter((item) => picked.includes(item)));
}

export async function pickTarget(choices: ViewChoices, current: string): Promise<string | undefined> {
  const items = (choices.targets ?? []).map((label) => ({ label, description: label === current ? "shown now" : "" }));
  return (await vscode.window.showQuickPick(items, { placeHolder: "Which processor?" }))?.label;
}

function listOf(passes: PassChoice[]): string {
  return passes.map(({ name }) => name).join(",") || NO_PASSES;
}
