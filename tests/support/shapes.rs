//! Programs that grow in one direction each, for the tests and the benchmark of limits.

pub(crate) struct Shape {
    pub name: &'static str,
    pub language: &'static str,
    /// A program without errors, in which some part comes that many times.
    pub source: fn(usize) -> String,
}

const fn shape(name: &'static str, language: &'static str, source: fn(usize) -> String) -> Shape {
    Shape { name, language, source }
}

pub(crate) fn repeated(count: usize, part: impl Fn(usize) -> String) -> String {
    (1..=count).map(part).collect()
}

pub(crate) const SHAPES: &[Shape] = &[
    shape("definitions", "ocaml", |count| {
        format!("let f0 x = x\n{}", repeated(count, |n| format!("let f{n} x = f{} x + 1\n", n - 1)))
    }),
    shape("one group", "ocaml", |count| {
        format!("let rec f0 x = x + 1\n{}", repeated(count, |n| format!("and f{n} x = f{} x\n", n - 1)))
    }),
    shape("constructors", "ocaml", |count| {
        let (declared, cases) =
            (repeated(count, |n| format!("| C{n}\n")), repeated(count, |n| format!("| C{n} -> 1\n")));
        format!("type t =\n{declared}let f = function\n{cases}")
    }),
    shape("fields", "ocaml", |count| {
        let (declared, values) =
            (repeated(count, |n| format!("a{n} : int;")), repeated(count, |n| format!("a{n} = 1;")));
        format!("type t = {{ {declared} }}\nlet r = {{ {values} }}")
    }),
    shape("abbreviations", "ocaml", |count| {
        format!("type t0 = int\n{}let x : t{count} = 1", repeated(count, |n| format!("type t{n} = t{}\n", n - 1)))
    }),
    shape("list pattern", "fl", |count| {
        format!("let f = function [{}] -> x1 | _ -> 0", repeated(count, |n| format!("x{n};")))
    }),
    shape("one line", "fl", |count| format!("let l = [{}]", "(let unused = \"é😀\" in 1); ".repeat(count))),
    shape("commands", "subscript", |count| {
        format!("0 /x0 def\n{}", repeated(count, |n| format!("x{} 1 + /x{n} def\n", n - 1)))
    }),
    shape("terms", "lambda", |count| {
        format!("f0 x = x\n{}", repeated(count, |n| format!("f{n} x = f{} x + 1\n", n - 1)))
    }),
    shape("bindings", "lambda", |count| {
        format!("let x0 = 1{} in x0", repeated(count, |n| format!("; x{n} = x0 + x{}", n - 1)))
    }),
    shape("arguments", "lambda", |count| format!("f{}", repeated(count, |n| format!(" x{n}")))),
    shape("groups", "schr", |count| {
        let calls = repeated(count, |n| format!("(define f{n} (lambda (g x) (+ (g x) (f{} g x))))\n", n - 1));
        format!("(assume f0 (-> 0.9 ((-> (int) int) int) int) (lambda (g x) x))\n{calls}")
    }),
    shape("one cycle", "schr", |count| {
        repeated(count, |n| format!("(define f{n} (lambda (x) (f{} x)))\n", n % count + 1))
    }),
    shape("subtypes", "xsp", |count| {
        let item = |n| {
            format!(
                "(define-type t{n} (recof t (recordof (a t) (b t0))))\n(define f{n} (-> (t{n}) t0) (lambda ((x t{n})) x))\n"
            )
        };
        format!("(define-type t0 (recordof (a t0)))\n{}", repeated(count, item))
    }),
    shape("labels", "pasm", |count| {
        format!(
            "R0 = 1\nl0:\n{}",
            repeated(count, |n| format!("l{n}: R{n} = R{} + R0\njg R0, R{n}, l{}\n", n - 1, n / 2))
        )
    }),
    shape("branches", "jbc", |count| {
        repeated(count, |n| format!("l{n}: iconst_1\nistore {}\niload 1\nifeq l{}\n", n % 60_000, n.div_ceil(2)))
    }),
];
