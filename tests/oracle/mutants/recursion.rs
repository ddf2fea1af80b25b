//! `let rec` over data, functions and lazy values. Every program is well typed, so the verdict is on recursion alone.

use super::grammar::{Grammar, Rule};

/// Each function spends fuel, and `show` stops at a depth, so every program ends.
const PRELUDE: &str = r#"type v = N | C of v | P of v * v | F of (unit -> v) | L of v Lazy.t | R of r | A of v array
  | M of v ref | I of { inner : v } | X of exn | D of float array
and r = { left : v; right : v }
exception E of v
let fuel = ref 60
let spend () = decr fuel; if 0 > !fuel then raise Exit
let rec show depth v =
  let part name v = print_string name; if depth > 0 then show (depth - 1) v in
  match v with
  | N -> print_string "N"
  | C v -> part "C" v
  | P (a, b) -> part "P" a; part "," b
  | F f -> part "F" (f ())
  | L l -> part "L" (try Lazy.force l with Lazy.Undefined -> N)
  | R r -> part "R" r.left; part "," r.right
  | A a -> Array.iter (part "A") a
  | M m -> part "M" !m
  | I i -> part "I" i.inner
  | X (E v) -> part "E" v
  | X _ -> print_string "X"
  | D d -> Array.iter print_float d
let look v = show 1 v; v
let x = N and y = C N and a = N and b = N and f () = N and g () = N and h () = N and l = lazy N and n = 1.5
"#;

const RULES: &[Rule] = &[
    Rule {
        name: "group",
        usual: &[
            "x = <data>",
            "x = <data> and f = <function>",
            "f = <function> and y = <data>",
            "x = <data> and l = <lazy> and n = <float>",
            "y = <data> and f = <function> and x = <data>",
        ],
        mutations: &["x = <value> and y = <data>"],
    },
    Rule {
        name: "data",
        usual: &[
            "C <name>",
            "P (<value>, <value>)",
            "F <callee>",
            "F <function>",
            "L l",
            "L <lazy>",
            "R { right = <value>; left = <name> }",
            "A [| <value> |]",
            "M (ref (<value>))",
            "I { inner = <value> }",
            "X (E (<value>))",
            "(<prefix> <data>)",
            "(<prefix> <data>)",
            "(let a = <data> in a)",
            "(<prefix> N)",
        ],
        mutations: &[
            "<value>",
            "D [| n |]",
            "(let (a : v) = <data> in a)",
            "R { (match <name> with R r -> r | _ -> { left = N; right = N }) with left = <name> }",
        ],
    },
    Rule {
        name: "value",
        usual: &[
            "<name>",
            "<name>",
            "<data>",
            "(if !fuel > 9 then <value> else <name>)",
            "(match <value> with <whole> -> <value>)",
            "(try <value> with Not_found -> <name>)",
            "(<value> : v)",
        ],
        mutations: &["(<callee> ())", "(look <name>)", "(Lazy.force l)", "(match <name> with C a -> a | _ -> N)"],
    },
    Rule {
        name: "prefix",
        usual: &[
            "let <whole> = <value> in",
            "let g = <function> in",
            "let rec a = C b and b = P (<name>, <name>) in",
            "let rec g () = spend (); <call> and h () = spend (); <call> in",
            "let rec g () = spend (); <call> and h () = spend (); <call> in let a = <inner> () in",
            "<value>;",
            "for _ = 1 to 2 do <value> done;",
            "let open Stack in",
        ],
        mutations: &[
            "let () = () in",
            "let (a, _) = (<name>, 1) in",
            "let rec a = C b and b = C <name> in let _ = look <name> in",
            "while <name> == N && false do () done;",
        ],
    },
    Rule {
        name: "function",
        usual: &["(fun () -> spend (); <call>)", "(<prefix> fun () -> spend (); <call>)", "(let h = <function> in h)"],
        mutations: &["<callee>", "(if true then <function> else <callee>)", "(Fun.id <function>)"],
    },
    Rule {
        name: "lazy",
        usual: &["(lazy (look <name>))", "(lazy (<data>))", "(<prefix> lazy (<callee> ()))"],
        mutations: &["(C (match lazy <name> with _ -> N); lazy N)", "(lazy x)", "l"],
    },
    Rule { name: "float", usual: &["2.5", "(<prefix> 2.5)"], mutations: &["(<prefix> 1. +. 2.)"] },
    Rule { name: "call", usual: &["<inner> ()", "<inner> ()", "N", "C <name>", "look <name>", "f ()"], mutations: &[] },
    Rule { name: "name", usual: &["x", "y", "a", "b"], mutations: &[] },
    Rule { name: "callee", usual: &["f", "g", "h"], mutations: &[] },
    Rule { name: "inner", usual: &["g", "h"], mutations: &[] },
    Rule { name: "whole", usual: &["a", "b", "_", "(_ as a)", "(b : v)"], mutations: &["((N | _) as a)"] },
];

pub(super) const TOP_LEVEL: Grammar = Grammar {
    prelude: PRELUDE,
    program: "let rec <group>\nlet () = try show 4 (P (P (x, y), P (F f, L l))) with Exit -> ()\n",
    rules: RULES,
    mutation_rate: 0.12,
};

pub(super) const LOCAL: Grammar = Grammar {
    program: "let () = try\n  let rec <group> in\n  show 4 (P (P (x, y), P (F f, L l)))\nwith Exit -> ()\n",
    ..TOP_LEVEL
};
