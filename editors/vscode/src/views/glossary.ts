// Explains the notation of the stages from Core to lowered code. Works on plain lines, without VS Code.

/** A source may use most of these words as names, so each pattern holds the surroundings that make it notation. */
const ENTRIES: [RegExp, string][] = [
  [
    /(?<=^\s*)(?:let|and) cont(?= [^\s(]+\()/g,
    "Defines a **continuation**: what remains to be done with a value. It is a closure if a function is given it.",
  ],
  [
    /(?<=^\s*)(?:let|and) join(?= [^\s(]+\()/g,
    "Defines a **join point**: a continuation that is only jumped to, with its free variables as parameters.",
  ],
  [
    /(?<=^\s*)(?:let|and) label(?= [^\s(]+\()/g,
    "Defines a **label**: a continuation that only the code around it jumps to. It needs no closure.",
  ],
  [
    /(?<=^\s*)join(?= [^\s(]+\(.*\) =$)/g,
    "Defines a **join point**: code that several branches share, and reach with `jump`.",
  ],
  [/(?<![\w'.])jump(?= [^\s(]+\()/g, "Goes to a join point, and does not come back."],
  [/(?<=^)init(?= \S+ =$)/g, "The code that computes this top-level item when the program starts."],
  [/(?<=^\s*)define(?= \S+ = )/g, "Stores the value of a global."],
  [
    /(?<== )closure(?=\(.*\) in$)/g,
    "Allocates a **closure**: the code of a function, then the values of its free variables.",
  ],
  [/(?<=\w)\.closure(?![\w'.])/g, "The one static closure of a function that has no free variables."],
  [/(?<== )block\d*(?=\(.*\) in$)/g, "Allocates a block with these fields. Its tag is the number after `block`, or 0."],
  [/(?<=^\s*)raise(?= \S+$)/g, "Passes the exception to the current handler."],
  [/(?<=^\s*)reraise(?= \S+$)/g, "Passes an exception that no case has matched to the next handler."],
  [/%handler\b/g, "The continuation that `raise` goes to. `try` sets it, and restores it afterwards."],
  [/%capture\b/g, "Makes a continuation into a value, which another function can then enter."],
  [/%[a-z_][a-z0-9_]*/g, "A **primitive**: an operation of the machine or its runtime. It takes no continuation."],
];

const LITERAL_OR_COMMENT = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)'|(?<!\S)\/\/.*/g;

/** The notation at a column, with its explanation in Markdown. */
export function explain(line: string, column: number): { start: number; end: number; markdown: string } | undefined {
  const code = line.replace(LITERAL_OR_COMMENT, (text) => "#".repeat(text.length));
  for (const [pattern, markdown] of ENTRIES) {
    for (const { index: start, 0: text } of code.matchAll(pattern)) {
      if (start <= column && column < start + text.length) {
        return { start, end: start + text.length, markdown };
      }
    }
  }
  return undefined;
}
