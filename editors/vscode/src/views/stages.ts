// The stages that "Show Stage…" offers, in the order of the pipeline.

interface Stage {
  name: string;
  title: string;
  summary: string;
  /** Set for a view that only this language has. Such a view is always of the whole file. */
  language?: string;
}

export const STAGES: Stage[] = [
  { name: "steps", title: "Steps", summary: "the run, a command at a time", language: "subscript" },
  { name: "core", title: "Core", summary: "no sugar and no types" },
  { name: "cps", title: "CPS", summary: "no call returns; each is given its continuation" },
  { name: "closure", title: "Closure conversion", summary: "no function has free variables" },
  { name: "hoist", title: "Hoisting", summary: "every function is at the top level" },
  { name: "lowered", title: "Lowered", summary: "every operand is a variable" },
  { name: "asm", title: "Assembly", summary: "what the machine runs" },
];

/** A lens may name a stage that only a newer server has. */
export function stageTitle(name: string): string {
  return STAGES.find((stage) => stage.name === name)?.title ?? name;
}
