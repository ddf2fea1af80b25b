//! What the formatters print.

use cutaway_syntax::fl::Dialect;
use cutaway_syntax::{Grammar, ParsedFile, TextRange, TextSize, jbc, kat, lambda, pasm, scheme, subscript};
use expect_test::{Expect, expect};

#[track_caller]
fn formatted(grammar: Grammar, text: &str) -> String {
    let once = ParsedFile::new(grammar, text.to_owned()).formatted();
    assert_eq!(ParsedFile::new(grammar, once.clone()).formatting(), []);
    once
}

#[track_caller]
fn fl(text: &str) -> String {
    formatted(Dialect::Fl.grammar(), text)
}

#[track_caller]
fn check(text: &str, expected: Expect) {
    expected.assert_eq(&fl(text));
}

#[test]
fn definitions_and_cases() {
    check(
        "let rec map f=function|[]->[]|h::t->let y=f h in y::map f t and id x=x;;\n\n\n\n\
         let sign n=match n with 0->0|n when n<0-> -1|_->(match n with|1|2->1|_->2)\n\
         let safe f x=try Some(f x)with Not_found->None\n\
         let all xs=List.iter(fun x->print_int x;print_newline())xs\n;;all[1;2]",
        expect![[r#"
            let rec map f = function
              | [] -> []
              | h :: t ->
                let y = f h in
                y :: map f t
            and id x = x;;

            let sign n =
              match n with
                0 -> 0
              | n when n < 0 -> -1
              | _ ->
                (match n with
                 | 1 | 2 -> 1
                 | _ -> 2)
            let safe f x = try Some (f x) with Not_found -> None
            let all xs =
              List.iter
                (fun x ->
                   print_int x;
                   print_newline ())
                xs
            ;; all [1; 2]
        "#]],
    );
}

#[test]
fn types() {
    check(
        "type colour=Red|Green and('a,'b)pair={first:'a;mutable second:'b}\n\
         type 'a tree= |Leaf|Node of 'a tree*'a*'a tree exception Bad of string\n\
         type person={name:string;age:int;friends:person list;greet:person->string->unit;}\n\
         let f(t:(int*int)\\{1,2})(s:mu X.X->int):int= #1 t",
        expect![[r#"
            type colour = Red | Green
            and ('a, 'b) pair = { first : 'a; mutable second : 'b }
            type 'a tree =
              | Leaf
              | Node of 'a tree * 'a * 'a tree
            exception Bad of string
            type person = {
              name : string;
              age : int;
              friends : person list;
              greet : person -> string -> unit;
            }
            let f (t : (int * int) \ {1, 2}) (s : mu X. X -> int) : int = #1 t
        "#]],
    );
}

#[test]
fn imperative_code() {
    check(
        "let f a n=for i=0 to n-1 do if a.(i)>0 then begin a.(i)<-0;r:= !r+1 end else begin\n\
         (* nothing *)\n() end done;while !r>0 do decr r\n(* last *)\ndone;{p with x=1}",
        expect![[r#"
            let f a n =
              for i = 0 to n - 1 do
                if a.(i) > 0 then begin
                  a.(i) <- 0;
                  r := !r + 1
                end else begin
                  (* nothing *)
                  ()
                end
              done;
              while !r > 0 do
                decr r
                (* last *)
              done;
              { p with x = 1 }
        "#]],
    );
}

#[test]
fn long_lines() {
    check(
        &format!(
            "let numbers=[{}]\nlet total=numbers|>List.filter(fun number->number mod 2=0)|>List.map succ|>List.length\n\
             let size n=if n<10 then \"a very small number\" else if n<100 then \"a middling one\" else \"a large one\"",
            "1000;".repeat(20)
        ),
        expect![[r#"
            let numbers =
              [1000; 1000; 1000; 1000; 1000; 1000; 1000; 1000; 1000; 1000; 1000; 1000; 1000;
               1000; 1000; 1000; 1000; 1000; 1000; 1000;]
            let total =
              numbers
              |> List.filter (fun number -> number mod 2 = 0)
              |> List.map succ
              |> List.length
            let size n =
              if n < 10 then "a very small number"
              else if n < 100 then "a middling one"
              else "a large one"
        "#]],
    );
}

#[test]
fn tokens_stay_apart_and_notation_stays() {
    check(
        "let a=( * )(- -1)(! !r)(- !r)[| |][|-1|](1 .x)\nlet b=λx.x×0x1F≤((2))∧¬y\nlet c=a; ;;",
        expect![[r#"
            let a = ( * ) (- -1) (! !r) (- !r) [| |] [| -1 |] (1 .x)
            let b = λx. x × 0x1F ≤ ((2)) ∧ ¬y
            let c = a; ;;
        "#]],
    );
}

#[test]
fn comments_keep_their_places() {
    check(
        "\n\n  (** Doc. *)\nlet f x(* inline *)y=   (* why *)\nmatch x with\n(* first *)\n|0->1(* one *)\n\n\n|_->2 [@@inline]\n   (* end *)",
        expect![[r#"
            (** Doc. *)
            let f x (* inline *) y = (* why *)
              match x with
              (* first *)
              | 0 -> 1 (* one *)

              | _ -> 2 [@@inline]
            (* end *)
        "#]],
    );
}

/// The text stays as it is, and is what the same lines give with other indentation.
#[track_caller]
fn check_kept(grammar: Grammar, text: &str) {
    assert_eq!(formatted(grammar, text), text);
    assert_eq!(formatted(grammar, &text.replace("\n ", "\n    ")), text);
}

#[test]
fn commented_parts_keep_a_line_each() {
    check_kept(
        Dialect::Fl.grammar(),
        "\
let list = [
  1; (* one *)
  2;
  3; (* three *)
  4 (* four *)
]
let array = [|
  (* first *)
  1; 2;
  (* second *)
  3; 4;
  (* no more *)
|]
let record = { (* origin *)
  x = 0;
  y = 0;
}
let only_last =
  [1;
   2;
   3] (* three *)
let tuple =
  (1, (* one *)
   2,
   3)
type variant =
    A
  | B
  | C (* c *)
let call a (* a *)
    b
    c =
  f a (* first *)
    b
    c
let cases = function
  | A (* a *)
  | B
  | C ->
    1
let choice =
  if a (* why *)
  then 1
  else (* nested *)
    if b then 2 else 3
let all =
  a && (* a *)
  b &&
  c
",
    );
    check_kept(
        scheme::GRAMMAR,
        "(list 1 ; one\n      2\n      3 ; three\n      4)\n(if a ; test\n    b\n    c)\n(f ; head\n 1\n 2)\n",
    );
    check_kept(lambda::GRAMMAR, "t = (1, -- one\n     2,\n     3)\nv = f a -- a\n      b\n      c\n");
    check_kept(kat::GRAMMAR, "tests a -- a\n  b\n  c\nlet x =\n  p + -- p\n  q +\n  r\n");
}

#[test]
fn separators_that_start_commented_lines_still_do() {
    check_kept(
        Dialect::Fl.grammar(),
        "\
let list =
  [ 1 (* one *)
  ; 2
  ; 3 (* three *)
  ]
let record =
  { x = 1 (* x *)
  ; y = 2 (* y *)
  }
let tuple =
  ( 1 (* one *)
  , 2 (* two *)
  )
let steps () =
  a (* a *)
  ; b
external f :
  int (* from *)
  -> int (* to *)
  -> int =
  \"f\"
",
    );
    check_kept(lambda::GRAMMAR, "let a = 1 -- a\n  ; b = 2 -- b\nin a\n");
    check_kept(lambda::GRAMMAR, "let a = 1 -- a\n  ;\nin a\n");
    check_kept(kat::GRAMMAR, "let x =\n  p -- p\n  ; q\n");
}

#[test]
fn a_comment_before_each_element_goes_to_that_elements_line() {
    check(
        &format!("let a = [(* x *) f \"{0}\"; (* y *) g \"{0}\"]", "-".repeat(40)),
        expect![[r#"
            let a =
              [ (* x *) f "----------------------------------------";
               (* y *) g "----------------------------------------"]
        "#]],
    );
}

#[test]
fn a_comment_that_goes_on_below_stays_lined_up() {
    assert_eq!(
        fl("let a=1 (* one *)\n        (* unit *)\nlet b=2"),
        "let a = 1 (* one *)\n          (* unit *)\nlet b = 2\n"
    );
    assert_eq!(formatted(scheme::GRAMMAR, "(f  1) ; a\n       ; b\n ; c\n2"), "(f 1) ; a\n      ; b\n; c\n2\n");
    assert_eq!(formatted(pasm::GRAMMAR, "R1=1 // a\n     // b\n"), "    R1 = 1 // a\n           // b\n");
}

#[test]
fn the_text_of_an_attribute_or_a_comment_never_changes() {
    for inner in ["[@a \"b   c\"]", "[@a   \"b ]\n      c  \"]", "[@a {|b   c\n   d|}]", "(* \"b  *)\n      c\"  *)"] {
        assert_eq!(fl(&format!("   let a=1 {inner}")), format!("let a = 1 {inner}\n"));
    }
}

/// Formats what is between `«` and `»`.
#[track_caller]
fn check_range(grammar: Grammar, marked: &str, expected: &str) {
    let mut text = marked.replace(['«', '»'], "");
    let start = TextSize::of(&marked[..marked.find('«').unwrap()]);
    let end = TextSize::of(&marked[..marked.find('»').unwrap()]) - TextSize::of('«');
    for (range, new) in ParsedFile::new(grammar, text.clone()).formatting_of(TextRange::new(start, end)).iter().rev() {
        text.replace_range(std::ops::Range::<usize>::from(*range), new);
    }
    assert_eq!(text, expected);
}

#[test]
fn a_range_changes_its_own_lines_only() {
    let grammar = Dialect::Fl.grammar();
    check_range(grammar, "let a=1 \n\n\n  let «b=»2  \n let c=3", "let a=1 \n\n\nlet b = 2\n let c=3");
    check_range(grammar, "let a=1\r\n«let b=2\r\n»let c=3", "let a=1\r\nlet b = 2\r\nlet c=3");
    check_range(grammar, "let f x=\n«a  1;b  2;\n»c  3", "let f x=\n  a 1;\n  b 2;\nc  3");
    check_range(grammar, "let f x=\n    x«»+1\n", "let f x=\n    x + 1\n");
    check_range(grammar, "let a=1\n«let b=(  \nlet c=3»", "let a=1\nlet b=(  \nlet c = 3\n");
    check_range(grammar, "let s=\"a\n«  b  \n»c\"  ^t", "let s=\"a\n  b  \nc\"  ^t");
    check_range(scheme::GRAMMAR, "(program\n1\n2\n«(f  3)»\n4\n5)", "(program\n1\n2\n  (f 3)\n4\n5)");
    check_range(pasm::GRAMMAR, "R1=1\n«R2=2»\nR3=3", "R1=1\n    R2 = 2\nR3=3");
}

#[test]
fn a_broken_item_stays_byte_for_byte() {
    assert_eq!(fl("let a=1\n\n\n\nlet b=( 2+\t\nlet c=3"), "let a = 1\n\n\n\nlet b=( 2+\t\nlet c = 3\n");
    assert_eq!(fl("let a=1\nlet s=\"open  "), "let a = 1\nlet s=\"open  ");
    assert_eq!(fl("module M=struct let x=1 end\nlet y=2"), "module M=struct let x=1 end\nlet y = 2\n");
}

#[test]
fn line_ends_and_the_mark_are_the_files_own() {
    assert_eq!(fl("\u{FEFF}let a=1\r\nlet b=2 let c=3"), "\u{FEFF}let a = 1\r\nlet b = 2\r\nlet c = 3\r\n");
    assert_eq!(fl("let a=1\rlet b=\"x\ny\""), "let a = 1\rlet b =\r  \"x\ny\"\r");
    assert_eq!([fl(""), fl(" \n\n")], ["", ""]);
}

#[test]
fn subscript_keeps_its_lines() {
    let text =
        "  type T=mu X.X::<> -> <>\n{/ n def   % take it\nn{1}\n{\n2 n*\n}\nifz\n  } _ {int::<>}/f def 3   f app";
    expect![[r#"
        type T = mu X. X :: <> -> <>
        { /n def   % take it
          n { 1 }
          {
            2 n *
          }
          ifz
        }_{ int :: <> } /f def 3 f app
    "#]]
    .assert_eq(&formatted(subscript::GRAMMAR, text));
}

#[test]
fn assembly_is_formatted_around_a_broken_line() {
    let text = "// top\n  main :\nR1=- 1   // one\n\n\n\tR2 = R1*R1\n R3 =  = 1\n* R1=R2\nR1 [ 0 ]=R2\nR4=phi (R1,R2)\nd:data 1,-2";
    expect![[r#"
        // top
        main:
            R1 = -1   // one

            R2 = R1 * R1
         R3 =  = 1
            *R1 = R2
            R1[0] = R2
            R4 = phi(R1, R2)
        d:  data 1, -2
    "#]]
    .assert_eq(&formatted(pasm::GRAMMAR, text));
}

#[test]
fn bytecode_is_formatted_unless_javap_printed_it() {
    let text =
        " .locals  int\nloop :iinc 0,1 ; step\n iload   0\n  bogus  1\ntableswitch{\n1:loop\ndefault :loop\n}\nnop";
    expect![[r#"
        .locals int
        loop:   iinc 0, 1 ; step
                iload 0
          bogus  1
                tableswitch {
                    1: loop
                    default: loop
                }
                nop
    "#]]
    .assert_eq(&formatted(jbc::GRAMMAR, text));
    let listing = include_str!("../../examples/collatz.jbc");
    assert_eq!(formatted(jbc::GRAMMAR, listing), listing);
}

#[test]
fn a_long_attribute_and_a_bracket_in_its_quoted_string_stay() {
    for inner in [format!("[@a   \"{}\"]", "b   ".repeat(500)), "[@a {x|]   \"   |x}]".to_owned()] {
        assert_eq!(fl(&format!("let a=1 {inner}")), format!("let a = 1 {inner}\n"));
    }
}

#[test]
fn a_directive_stays_in_column_1() {
    assert_eq!(
        fl("#!/usr/bin/env ocaml\nlet a=\n# 2 \"a.ml\"\n[1;\n# 3 \"a.ml\"\n2]"),
        "#!/usr/bin/env ocaml\nlet a =\n# 2 \"a.ml\"\n  [1;\n# 3 \"a.ml\"\n   2]\n"
    );
}
