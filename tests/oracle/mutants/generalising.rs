//! What may be polymorphic: annotations with quantifiers, variance, and weak variables.

use super::grammar::{Grammar, Rule};

/// Each use needs its result to be of its own type, so a function that is too general makes a run go wrong.
pub(super) const QUANTIFIERS: Grammar = Grammar {
    prelude: "let fuel = ref 9\nlet more () = decr fuel; !fuel > 0\nlet cell = ref []\nlet f x _ = x\nlet g x = x\n",
    program: "<program>",
    rules: &[
        Rule {
            name: "program",
            usual: &[
                "<definition>\nlet () = <use>\nlet () = <use>\n",
                "let test outer = <definition> in <use>; <use>; f\nlet _ = test 1\n",
            ],
            mutations: &[],
        },
        Rule {
            name: "definition",
            usual: &[
                "let <rec> f : <quantifiers> <type> = <function> <other>",
                "let <rec> f : <quantifiers> <type> = <function> <other>",
                "let <rec> f : type a. a -> <free> -> a = <abstract-function> <other>",
                "let <rec> f (type a) (x : a) (y : <free>) : a = <body> <other>",
            ],
            mutations: &[
                "let <rec> f : type a. a -> <free> -> <free> = <abstract-function>",
                "let <rec> f (type a b) (x : a) (y : b) : <free> = <body>",
            ],
        },
        Rule { name: "rec", usual: &["rec", "rec", ""], mutations: &[] },
        Rule { name: "quantifiers", usual: &["'a.", "'a 'b."], mutations: &["", "'b.", "'c 'a."] },
        Rule {
            name: "type",
            usual: &["'a -> <free> -> 'a"],
            mutations: &["'a -> <free> -> <free>", "<free> -> <free> -> 'a", "'a -> 'a -> 'a", "'a -> _", "_"],
        },
        Rule { name: "free", usual: &["'b", "_", "'c"], mutations: &["int", "'b list", "_ list"] },
        Rule {
            name: "function",
            usual: &["fun x y -> <body>", "fun (x : _) (y : <free>) -> <body>", "fun (type a) (x : a) y -> <body>"],
            mutations: &[
                "fun (x : <free>) y -> <body>",
                "let kept = ref [] in fun x y -> kept := [y]; <body>",
                "let kept = ref [] in fun x y -> kept := !kept @ [x]; List.hd !kept",
            ],
        },
        Rule {
            name: "abstract-function",
            usual: &["fun x y -> <body>", "fun (x : a) y -> (<body> : a)"],
            mutations: &["<function>"],
        },
        Rule {
            name: "body",
            usual: &["x", "x", "(if more () then f x y else <body>)", "(let z : _ = <body> in z)", "(<step>; <body>)"],
            mutations: &[
                "y",
                "(g <body>)",
                "(<body> : <free>)",
                "(if more () then f y x else <body>)",
                "(let id : 'd. 'd -> <free> = fun z -> z in id <body>)",
                "(let rec first : 'd. 'd -> _ = fun _ -> <body> in first 1)",
            ],
        },
        Rule {
            name: "step",
            usual: &["()", "if more () then ignore (f 1 y)", "if more () then ignore (f [x] y)"],
            mutations: &["cell := [x]", "cell := [y]", "ignore [x; y]", "if more () then print_string (f \"s\" 1)"],
        },
        Rule {
            name: "other",
            usual: &["", "", "and g z = z", "and g : 'a. 'a -> 'a = fun z -> z"],
            mutations: &["and g (z : <free>) = z", "and h (z : 'b) = z + 1", "and h : 'c list ref = ref []"],
        },
        Rule {
            name: "use",
            usual: &["print_int (f 1 2)", "print_string (f \"a\" 2)", "print_float (f 1.5 \"b\")"],
            mutations: &["print_string (f 1 2)", "print_int (f (fun _ -> 1) 2 3)", "print_int (f succ [2] 3)"],
        },
    ],
    mutation_rate: 0.15,
};

pub(super) const VARIANCE: Grammar = Grammar {
    prelude: "type 'a hidden\ntype +'a source\ntype -'a sink\ntype 'a unused = Unused\ntype 'a taking = 'a -> unit\n\
              type 'a taker = Taker of ('a -> unit)\n",
    program: "type (<mark>'a, <mark>'b) t = <definition>\nand (<mark>'a, 'b) u = <concrete>\n\
              and ('a, 'b) whole = Whole of ('a, 'b) t\nlet make () : ('a, 'b) whole list = []\nlet v = make ()\n<use>\n",
    rules: &[
        Rule { name: "mark", usual: &[""], mutations: &["+", "+", "-"] },
        Rule { name: "definition", usual: &["<type>", "A of <part>", "{ a : <part>; b : <type> }"], mutations: &[] },
        Rule {
            name: "concrete",
            usual: &["B of <part> | C", "B of { c : <part> }"],
            mutations: &["{ mutable c : <part> }", "B of { mutable c : <part>; d : <type> }"],
        },
        Rule { name: "part", usual: &["<type>", "(<type>, <type>) t", "((<type>, <type>) t -> unit)"], mutations: &[] },
        Rule {
            name: "type",
            usual: &[
                "'a",
                "'a",
                "'b",
                "'b",
                "int",
                "(<type> -> <type>)",
                "(<type> * <type>)",
                "<type> <giver>",
                "<type> <taker>",
                "<type> <taker> <taker>",
                "(<type>, <type>) u",
            ],
            mutations: &["<type> <keeper>", "<type> unused"],
        },
        Rule { name: "giver", usual: &["list", "option", "Lazy.t", "Seq.t", "source"], mutations: &[] },
        Rule { name: "taker", usual: &["taking", "taker", "sink"], mutations: &[] },
        Rule { name: "keeper", usual: &["ref", "array", "Queue.t", "hidden"], mutations: &[] },
        Rule {
            name: "use",
            usual: &["let () = print_int (List.length v)"],
            mutations: &["let () = ignore (v : (int, _) whole list); ignore (v : (bool, _) whole list)"],
        },
    ],
    mutation_rate: 0.25,
};

pub(super) const WEAK_VARIABLES: Grammar = Grammar {
    prelude: "let id x = x\nlet r = ref []\nlet s = ref []\nlet early = ref []\n",
    program: "<item>\n<item>\ntype t = A\ntype names = string list\n<item>\n<item>\n<late-item>\n<late-item>\n\
              let () = print_int (List.length !r + List.length !s)\n",
    rules: &[
        Rule {
            name: "item",
            usual: &[
                "let <cell> = <state>",
                "let <cell> = <state> and v = <maybe-general>",
                "let v = <maybe-general>",
                "let () = <cell> := [[]]",
                "let () = r := !s",
                "let put x = <cell> := [x]",
            ],
            mutations: &[
                "let () = r := [!s]",
                "let () = <cell> := [<constant>]",
                "let () = let v = <maybe-general> in <two-uses>",
            ],
        },
        Rule {
            name: "late-item",
            usual: &["<item>", "let () = <cell> := [<constant>]", "let take (x : names) = early := [x]"],
            mutations: &["let () = <cell> := [A]", "let () = <cell> := [[A]]"],
        },
        Rule { name: "cell", usual: &["r", "s"], mutations: &[] },
        Rule { name: "constant", usual: &["[\"a\"]"], mutations: &["1", "[[]]"] },
        Rule {
            name: "state",
            usual: &["ref []", "{ contents = [] }", "id (ref [])", "<cell>", "(ref [] : _ list ref)"],
            mutations: &["(let rec c = ref [] in c)", "(match ref [] with c -> c)", "ref [!<cell>]"],
        },
        Rule {
            name: "maybe-general",
            usual: &[
                "(fun x -> x)",
                "(id id)",
                "(print_int 1; <maybe-general>)",
                "(let _ = <effect> in <maybe-general>)",
                "(if <effect> == <effect> then <maybe-general> else <failure>)",
                "(match <effect> with _ -> <maybe-general>)",
                "(fst (<maybe-general>, 1))",
                "(let c = ref [] in fun x -> c := !c @ [x]; List.hd !c)",
            ],
            mutations: &["(try <maybe-general> with _ -> id)", "(let exception E in <maybe-general>)"],
        },
        Rule { name: "effect", usual: &["[]", "[]", "List.rev []", "(print_int 2; [])"], mutations: &["!(ref [])"] },
        Rule { name: "failure", usual: &["id", "raise Exit", "assert false", "failwith \"\""], mutations: &[] },
        Rule { name: "two-uses", usual: &["print_int (v 1); print_string (v \"a\")"], mutations: &[] },
    ],
    mutation_rate: 0.15,
};

/// For FL alone. A continuation that is kept is as good as a reference.
pub(super) const CONTINUATIONS: Grammar = Grammar {
    prelude: "let fuel = ref 3\nlet id x = x\nlet call f = f ()\n",
    program: "<maker>\n<binding> <use>\n",
    rules: &[
        Rule {
            name: "maker",
            usual: &[
                "let make () = <pair>",
                "let rec make () = other () and other () = <pair>",
                "let rec make : 'a. unit -> ('a -> 'a) * (('a -> 'a) -> unit) = fun () -> <pair>",
                "let (make, _) = ((fun () -> <pair>), 1)",
                "let make = match Some (fun () -> <pair>) with Some f -> f | None -> raise Exit",
            ],
            mutations: &[],
        },
        Rule {
            name: "pair",
            usual: &["(id, ignore)", "(id (id, ignore))"],
            mutations: &[
                "cwcc (fun k -> (id, fun f -> k (f, ignore)))",
                "(let c = ref id in ((fun x -> !c x), fun f -> c := f))",
                "(let c = Array.make 1 id in ((fun x -> c.(0) x), fun f -> Array.set c 0 f))",
                "(let c = Stack.create () in Stack.push id c; ((fun x -> Stack.top c x), fun f -> Stack.push f c))",
            ],
        },
        Rule {
            name: "made",
            usual: &["make ()", "call make", "id <pair>", "Lazy.force (lazy (make ()))"],
            mutations: &[],
        },
        Rule {
            name: "binding",
            usual: &[
                "let (get, set) = <made>\nlet () =",
                "let () = let (get, set) = <made> in",
                "let () = match <made> with (get, set) ->",
                "let rec pair = <made>\nlet get x = fst pair x\nlet set f = snd pair f\nlet () =",
            ],
            mutations: &[],
        },
        Rule {
            name: "use",
            usual: &["print_string (get \"a\"); decr fuel; if !fuel > 0 then set succ; print_string (get \"b\")"],
            mutations: &[],
        },
    ],
    mutation_rate: 0.35,
};
