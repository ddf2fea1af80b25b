// The grammars, run by the same tokenizer as in VS Code, on the text that is easiest to get wrong.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import path from "node:path";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { extensionRoot } from "../tools/paths.mjs";

const read = (file) => readFile(path.join(extensionRoot, file));
const { grammars } = JSON.parse(await read("package.json")).contributes;
await oniguruma.loadWASM(await read("node_modules/vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => JSON.parse(await read(grammars.find(({ scopeName }) => scopeName === scope).path)),
});

/** `expected` maps a piece of the text, at its last occurrence, to how its scope starts, or to "plain". */
async function check(language, text, expected) {
  const grammar = await registry.loadGrammar(`source.${language}`);
  const scopeAt = [];
  let state = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    for (let column = 0; column <= line.length; column++) {
      const { scopes } = tokens.findLast(({ startIndex }) => startIndex <= column);
      scopeAt.push(scopes.length > 1 ? scopes.at(-1) : "plain");
    }
    state = ruleStack;
  }
  for (const [piece, scope] of Object.entries(expected)) {
    const start = text.lastIndexOf(piece);
    assert.ok(start >= 0, `the text has ${piece}`);
    for (const found of scopeAt.slice(start, start + piece.length)) {
      assert.ok(found.startsWith(scope), `${piece} is ${found}, not ${scope}`);
    }
  }
}

test("comments nest, and a string or a character inside one hides its marks", async () => {
  await check("fl", '(* a (* b *) inner "*)" fold \'"\' *) after', {
    inner: "comment",
    fold: "comment",
    after: "plain",
  });
  await check("fl", 'let times = ( * ) and s = "(*" ^ rest', { rest: "plain", '"(*"': "string" });
});

test("a quote is told apart as a character, a type variable or a prime", async () => {
  await check("fl", "let pair (x' : 'a list) = ('b', x'', if')", {
    pair: "entity.name.function",
    "'a": "entity.name.type.parameter",
    list: "entity.name.type",
    "'b'": "string",
    "x''": "plain",
    "if'": "plain",
  });
});

test("a type ends where the next item or the value begins", async () => {
  const text = "type shape =\n  | Dot of int\nlet size : float = head :: tail\ntype t = bool\nprint_int v2";
  await check("fl", text, {
    Dot: "variable.other.enummember",
    float: "entity.name.type",
    head: "plain",
    tail: "plain",
    print_int: "plain",
    v2: "plain",
  });
  await check("fl", "match f () with\n| exception Exit -> zero", { zero: "plain" });
});

test("FL's additions are keywords in FL, and plain names in OCaml", async () => {
  const text = "let f (x : mu X. X) = fold_{μY. int} (unfold x), malloc a";
  await check("fl", text, {
    mu: "storage",
    μ: "storage",
    fold_: "support.function",
    int: "entity.name.type",
    unfold: "support.function",
    malloc: "storage",
  });
  await check("fl", "List.fold_left emu mu", { fold_left: "plain", "emu mu": "plain" });
  await check("cutaway-ocaml", text, { fold_: "plain", unfold: "plain", malloc: "plain" });
});

test("the notation of handouts is known", async () => {
  const operator = "keyword.operator";
  await check("fl", "λx → ¬(x ≤ 1 ∧ x × 2 ≥ 0)", { λ: "storage", "→": operator, "¬": operator, "×": operator });
});

test("assembly has labels, registers, instructions and comments", async () => {
  await check("pasm", 'jmp_table.k1:\n  jeq Rn, R0, or$ // note\ns: string "a // b"', {
    "jmp_table.k1": "entity.name.function",
    jeq: "keyword.control",
    R0: "variable",
    or$: "entity.name.function",
    "// note": "comment",
    '"a // b"': "string",
  });
});

test("assembly has the stack, phi in each spelling, data, and any word as a label", async () => {
  const text = "Return :\npush Ra\npop Rb\nRc = phi(Ra, Rb)\nRd = φ(Ra)\nRe = ϕ(Rb)\nhalt Rc\nx: float -1.5e3";
  await check("pasm", text, {
    Return: "entity.name.function",
    ...Object.fromEntries(["push", "pop", "phi", "φ", "ϕ"].map((word) => [word, "storage"])),
    halt: "keyword.control",
    float: "support.type",
    "-1.5e3": "constant.numeric",
  });
});

test("bytecode has directives, labels, instructions and both kinds of comment", async () => {
  await check("jbc", ".locals int ref\nloop: bipush -7 ; iadd\n  if_acmpeq done // goto\n  iload_0\n  ireturn", {
    ".locals": "keyword.other",
    ref: "entity.name.type",
    loop: "entity.name.function",
    bipush: "storage",
    "-7": "constant.numeric",
    "; iadd": "comment",
    if_acmpeq: "keyword.control",
    done: "entity.name.function",
    "// goto": "comment",
    iload_0: "storage",
    ireturn: "keyword.control",
  });
});

test("a listing from javap is known, with its headers and switches", async () => {
  const listing = `Compiled from "Sums.java"
public class Sums {
  Sums();
    Code:
       1: invokespecial #9     // Method java/lang/Object."<init>":()V
  static int pick(long, java.lang.String[]);
    Code:
      17: tableswitch   { // 0 to 1
                    -5: 28
               default: 32
          }
      40: iinc          2, 66
  boolean odd(int);
}`;
  await check("jbc", listing, {
    "Compiled from": "comment",
    public: "storage.modifier",
    Sums: "entity.name.function",
    Code: "keyword.other",
    invokespecial: "storage.type",
    "#9": "constant.numeric",
    '"<init>":()V': "comment",
    pick: "entity.name.function",
    "java.lang.String": "entity.name.type",
    17: "entity.name.function",
    tableswitch: "keyword.control",
    "-5": "constant.numeric",
    28: "entity.name.function",
    default: "keyword.control",
    iinc: "storage.type",
    66: "constant.numeric",
    boolean: "entity.name.type",
    ";": "plain",
  });
});

test("the intermediate stages have keywords that the source may also use as names", async () => {
  await check("cutaway-ir", "let cont fact.k1(v2) =\n  let label = init * 3 in", {
    cont: "storage",
    "fact.k1": "entity.name.function",
    v2: "plain",
    label: "plain",
    init: "plain",
    3: "constant.numeric",
  });
});

test("Subscript's keywords are whole words, and its comments run to the end of the line", async () => {
  await check("subscript", "{ myapp -12 ifz }_{ int :: ◇ } /twice def % unfold\nskipper", {
    myapp: "plain",
    "-12": "constant.numeric",
    ifz: "keyword.control",
    "◇": "entity.name.type",
    "/twice": "entity.name.function",
    unfold: "comment",
    skipper: "plain",
  });
});

test("the calculi have keywords only as whole words", async () => {
  await check("lambda", "let inner = λfn'. #1 if -- in", {
    let: "keyword.control",
    inner: "plain",
    λ: "storage.type",
    "fn'": "plain",
    "#1": "support.function",
    "-- in": "comment",
  });
  await check("kat", "check order; b1 <= skip", { check: "storage", order: "plain", b1: "plain", skip: "constant" });
});

test("native code tells registers from labels, on each processor", async () => {
  const text = "area:\n    mov     r9d, qword ptr [rax + total] // n\n    b.eq    .L1\n    fld     fa0, -0x10(s0)";
  await check("cutaway-native", text, {
    area: "entity.name.function",
    r9d: "variable.other.register",
    total: "entity.name.function",
    "// n": "comment",
    "b.eq": "keyword.control",
    fld: "storage.type",
    fa0: "variable.other.register",
    "-0x10": "constant.numeric",
  });
});
