//! Indenting while typing, through a simulation of an editor.

use std::path::{Path, PathBuf};

use cutaway_syntax::fl::Dialect;
use cutaway_syntax::{Grammar, ParsedFile, SyntaxKind, TextRange, TextSize, jbc, kat, lambda, pasm, scheme, subscript};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

const TAB_SIZE: u32 = 4;

/// Like an editor with no rules of its own, where a new line starts with the indentation of the one above.
struct Editor {
    file: ParsedFile,
    cursor: TextSize,
    line_end: &'static str,
    closes_brackets: bool,
    /// Someone who types fast gets no answer before the next key, except at the end of a line.
    is_hasty: bool,
}

impl Editor {
    /// The cursor is at `$0`.
    fn new(grammar: Grammar, text: &str) -> Self {
        let (before, after) = text.split_once("$0").unwrap();
        let file = ParsedFile::new(grammar, format!("{before}{after}"));
        Self { file, cursor: TextSize::of(before), line_end: "\n", closes_brackets: false, is_hasty: false }
    }

    fn before(&self) -> &str {
        &self.file.text()[..self.cursor.into()]
    }

    fn after(&self) -> &str {
        &self.file.text()[self.cursor.into()..]
    }

    fn indentation(&self) -> String {
        let line = self.before().rsplit(['\r', '\n']).next().unwrap();
        line.chars().take_while(|&it| it == ' ').collect()
    }

    fn insert(&mut self, text: &str) {
        self.file.edit(TextRange::empty(self.cursor), text);
        self.cursor += TextSize::of(text);
    }

    /// `⌫` deletes a character.
    fn press(&mut self, key: char) {
        match key {
            '\n' => self.insert(&format!("{}{}", self.line_end, self.indentation())),
            '⌫' => {
                self.cursor -= TextSize::new(1);
                self.file.edit(TextRange::at(self.cursor, 1.into()), "");
            }
            ')' | ']' | '}' if self.closes_brackets && self.after().starts_with(key) => self.cursor += TextSize::new(1),
            _ => self.insert(&key.to_string()),
        }
        if let Some(bracket) = "([{".find(key).filter(|_| self.closes_brackets) {
            self.file.edit(TextRange::empty(self.cursor), &")]}"[bracket..=bracket]);
        }
        if key == '\n' || (!self.is_hasty && ParsedFile::INDENTING_KEYS.contains(key)) {
            self.indent(key);
        }
    }

    fn indent(&mut self, key: char) {
        for (range, spaces) in self.file.formatting_on_type(self.cursor, key, TAB_SIZE).into_iter().rev() {
            let is_blank = |text: &str| text.chars().all(|it| matches!(it, ' ' | '\t' | '\u{A0}' | '\u{FEFF}'));
            let line = self.file.text()[..range.end().into()].rsplit(['\r', '\n']).next().unwrap();
            assert!(is_blank(line) && is_blank(&self.file.text()[range]) && is_blank(&spaces));
            self.file.edit(range, &spaces);
            if range.start() <= self.cursor {
                self.cursor = self.cursor.max(range.end()) - range.len() + TextSize::of(&spaces);
            }
        }
    }

    fn type_keys(&mut self, keys: &str) {
        keys.chars().for_each(|key| self.press(key));
    }

    fn shown(&self) -> String {
        format!("{}$0{}", self.before(), self.after())
    }
}

fn fl() -> Grammar {
    Dialect::Fl.grammar()
}

#[track_caller]
fn check_keys(grammar: Grammar, before: &str, keys: &str, expected: &str) {
    let mut editor = Editor::new(grammar, before);
    editor.type_keys(keys);
    assert_eq!(editor.shown(), expected);
}

/// Types `program` without its indentation, in each way, and above other items.
#[track_caller]
fn check_typed(grammar: Grammar, program: &str) {
    let keys = program.split('\n').map(str::trim_start).collect::<Vec<_>>().join("\n");
    for (line_end, closes_brackets, is_hasty) in [("\n", false, false), ("\r\n", true, false), ("\r", false, true)] {
        let below = format!("\n\n{program}").replace('\n', line_end);
        let mut editor = Editor { line_end, closes_brackets, is_hasty, ..Editor::new(grammar, &format!("$0{below}")) };
        editor.type_keys(&keys);
        assert_eq!(editor.before().trim_end(), program.replace('\n', line_end).trim_end());
        assert_eq!(editor.after(), below);
    }
}

/// The same, for a program that is as the formatter leaves it.
#[track_caller]
fn check_formatted(grammar: Grammar, program: &str) {
    assert_eq!(ParsedFile::new(grammar, program.to_owned()).formatted(), program);
    check_typed(grammar, program);
}

#[test]
fn fl_comes_out_formatted() {
    check_formatted(
        fl(),
        "\
type 'a tree =
  | Leaf
  | Node of 'a tree * 'a * 'a tree
and person = {
  name : string;
  (* In years. *)
  age : int;
}
exception Bad of string
let rec size = function
  | Leaf -> 0
  | Node (left, _, right) ->
    let inner =
      match left with
      | Leaf -> 0
      | _ -> size left
    in
    (match right with
     | Leaf -> inner
     | _ -> inner + size right)
and total trees =
  trees
  |> List.filter (fun tree -> size tree > 0 && size tree < 1000000)
  |> List.map size

(* Prints the sizes. *)
let () =
  let ending = ref 0 in
  for i = 1 to 3 do
    if i > 1 then begin
      print_int i;
      incr ending
    end else begin
      ending := 0;
      while !ending < 2 do
        incr ending
      done
    end
  done;
  List.iter
    (fun size ->
       print_int size;
       print_newline ())
    (total []);
  try
    print_string \"a\";
    int_of_string \"1\" |> print_int
  with
  | Failure _ -> ()
  | Bad _ -> ()
",
    );
}

#[test]
fn the_other_languages_come_out_formatted() {
    check_formatted(
        scheme::GRAMMAR,
        "(define f\n  (lambda (n)\n    ; Why.\n    (if (= n 0)\n        1\n        (let ((a 1)\n              (b 2))\n          a))))\n\n(f 1)\n",
    );
    check_typed(scheme::GRAMMAR, "(program\n  (define f\n    1)\n  f)\n");
    check_formatted(lambda::GRAMMAR, "two = succ one\n  = add one one\nlet a = 1;\n    b = 2\nin a b\nid = \\x. x\n");
    check_formatted(
        kat::GRAMMAR,
        "tests b\nactions p q\ncheck while b do {\n        p; -- first\n        q\n      }\n    = p\nlet r = p\n",
    );
    check_formatted(subscript::GRAMMAR, "type T =\n  int\n{ /n def\n  n {\n    1\n  }\n  { 2\n    3 }\n} /f def\n1\n");
    check_formatted(pasm::GRAMMAR, "// One.\n// Two.\nmain:\n    R1 = 1\n    // Three.\ndone:\n    halt R1\n");
    check_formatted(
        jbc::GRAMMAR,
        ".locals int\nloop:   iload 0\n        tableswitch {\n            1: loop\n            default: loop\n        }\nend:\n        nop\n",
    );
}

#[test]
fn styles_that_the_formatter_would_change_are_indented_sensibly() {
    for program in [
        "let xs = [\n  1;\n  2\n]\nlet p = {\n  x = 1;\n}\n",
        "let xs =\n  [ 1\n  ; 2\n  ]\n",
        "let f x = match x with\n  | 0 -> 1\n  | _ -> if x > 1\n    then 2\n    else 3\n;;\nf 1;;\n",
        "let f xs =\n  List.iter (fun x ->\n    print_int x)\n    xs\n",
        "let f x =\n  let open List in\n  let* y = x\n  and* z = x in\n  y +\n  z\n",
        "let () =\n  ignore (( and* ) a b);\n  ignore ( let* );\n  c\n",
        "module M = struct\n  type t = int\n  let f x =\n    x\n  let g = 1\nend\nlet h = 2\n",
    ] {
        check_typed(fl(), program);
    }
}

#[test]
fn a_keyword_moves_its_line_at_its_last_letter() {
    check_keys(fl(), "let f =\n  while a do\n    b;\n    $0", "done", "let f =\n  while a do\n    b;\n  done$0");
    check_keys(fl(), "let f =\n  begin\n    b\n    $0", "end", "let f =\n  begin\n    b\n  end$0");
    check_keys(fl(), "let f =\n  let a =\n    b\n    $0", "in", "let f =\n  let a =\n    b\n  in$0");
    check_keys(fl(), "let f =\n  if a then\n    b\n    $0", "else", "let f =\n  if a then\n    b\n  else$0");
    check_keys(fl(), "let f =\n  try\n    b\n    $0", "with", "let f =\n  try\n    b\n  with$0");
    check_keys(fl(), "let f = function\n  | A ->\n    b\n    $0", "|", "let f = function\n  | A ->\n    b\n  |$0");
    for keyword in ["let", "type", "exception", "and"] {
        check_keys(fl(), "let f =\n  b\n  $0", keyword, &format!("let f =\n  b\n{keyword}$0"));
    }
}

#[test]
fn a_name_that_starts_like_a_keyword_comes_back() {
    let before = "let f =\n  let a = begin\n    b;\n    ";
    check_keys(fl(), &format!("{before}$0"), "in", &format!("{before}in$0"));
    check_keys(fl(), &format!("{before}$0"), "ending ", &format!("{before}ending $0"));
    check_keys(fl(), &format!("{before}$0"), "ending;", &format!("{before}ending;$0"));
}

#[test]
fn a_line_that_is_lined_up_with_an_outer_construct_stays() {
    let nested = "let f = function\n  | A ->\n    match b with\n    | C -> 1";
    check_keys(fl(), &format!("{nested}$0"), "\n| ", &format!("{nested}\n    | $0"));
    check_keys(fl(), &format!("{nested}$0"), "\n⌫⌫| B -> 2\n", &format!("{nested}\n  | B -> 2\n  $0"));
    let loops = "let f =\n  while a do\n    while b do\n      c";
    check_keys(fl(), &format!("{loops}$0"), "\n⌫⌫done\n", &format!("{loops}\n  done\n$0"));
    check_keys(fl(), "let () =\n  a;$0", "\n⌫⌫let b = 1\n", "let () =\n  a;\nlet b = 1\n$0");
}

#[test]
fn a_missing_separator_stays_visible() {
    check_typed(fl(), "let f n =\n  while n do\n    g n\n\nlet y = 1\n");
    check_typed(fl(), "let () =\n  print_string \"a\"\n  print_string \"b\"\n");
    check_typed(fl(), "let () =\n  print_string \"a\"\n  let b = 1 in\n  print_int b\n");
    check_typed(fl(), "let f x =\n  let y = g x\n  let z = 2\n  y + z\nlet g = 1\n");
    check_typed(fl(), "let f x =\n  for i = 1 to 2 do\n    print_int i\n    print_int x\n  done\n");
    check_typed(fl(), "let () =\n  (match a with\n   | _ -> ())\n  print_int 1\n");
    check_typed(fl(), "let greet name =\n  print_string \"hi\"\n  print_string name\n");
    check_typed(fl(), "let f x =\n  x + 1\nprint_int (f 1)\n");
    check_keys(fl(), "let () =\n  f a$0", "\n    b\n", "let () =\n  f a\n    b\n$0");
}

#[test]
fn strings_and_comments_are_left_alone() {
    for (opener, closer) in [("\"", "\""), ("{|", "|}"), ("(*", "*)"), ("(* \"", "\" *)"), ("[@a \"", "\"]")] {
        for closer in [closer, ""] {
            let expected = format!("let a = {opener} b\n     done \n     \n     $0{closer}");
            check_keys(fl(), &format!("let a = {opener} b\n     $0{closer}"), "done \n\n", &expected);
        }
    }
}

#[test]
fn only_the_first_word_moves_a_line() {
    check_keys(fl(), "let f =\n$0a", "      ", "let f =\n      $0a");
    check_keys(fl(), "let f =\n      g a$0", " (b);", "let f =\n      g a (b);$0");
}

#[test]
fn enter_clears_a_blank_line_and_splits_a_full_one() {
    check_keys(fl(), "let f =$0", "\n\n", "let f =\n\n  $0");
    check_keys(fl(), "let f =\n  if a then b$0 else c", "\n", "let f =\n  if a then b\n  $0else c");
    check_keys(fl(), "\u{FEFF}  let f =$0", "\n", "\u{FEFF}let f =\n  $0");
    check_keys(fl(), "let f =\n\tlet a = 1 in$0", "\n", "let f =\n  let a = 1 in\n  $0");
    check_keys(fl(), "let f =\n\ta;\n\tb;$0", "\n", "let f =\n\ta;\n\tb;\n    $0");
}

#[test]
fn enter_between_brackets_places_the_closing_one() {
    let mut editor = Editor::new(fl(), "type t = {\n    $0\n    }");
    editor.indent('\n');
    assert_eq!(editor.shown(), "type t = {\n  $0\n}");
}

#[test]
fn a_term_never_moves_into_or_out_of_column_1() {
    check_keys(lambda::GRAMMAR, "a = f$0", "\nx y\n", "a = f\nx y\n$0");
    check_keys(lambda::GRAMMAR, "a = f$0", "\n x y\n", "a = f\n      x y\n$0");
    check_keys(lambda::GRAMMAR, "a = \\x.$0", "\nx\n", "a = \\x.\n  x\n$0");
}

#[test]
fn a_javap_listing_is_left_alone() {
    let listing = "class A {\n  int f();\n    Code:\n       0: nop";
    check_keys(jbc::GRAMMAR, &format!("{listing}$0"), "\n1: nop\n", &format!("{listing}\n       1: nop\n       $0"));
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files_under(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

fn grammar_of(path: &Path) -> Option<Grammar> {
    Some(match path.extension()?.to_str()? {
        "fl" => fl(),
        "ml" => Dialect::OCaml.grammar(),
        "subs" => subscript::GRAMMAR,
        "pasm" => pasm::GRAMMAR,
        "jbc" => jbc::GRAMMAR,
        "lam" => lambda::GRAMMAR,
        "schr" | "xsp" | "flk" => scheme::GRAMMAR,
        "kat" => kat::GRAMMAR,
        _ => return None,
    })
}

/// The project's programs as the formatter leaves them, without `javap`'s listing, which nobody types.
fn programs() -> Vec<(PathBuf, Grammar, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let folders = ["examples", "tests/programs", "analysis/semantics/library"];
    let mut paths: Vec<_> = folders.iter().flat_map(|folder| files_under(&root.join(folder))).collect();
    paths.retain(|path| !path.ends_with("collatz.jbc"));
    paths.sort();
    let read = |path: PathBuf| {
        let grammar = grammar_of(&path)?;
        let text = cutaway_syntax::decode(&std::fs::read(&path).unwrap()).unwrap();
        Some((path, grammar, ParsedFile::new(grammar, text).formatted()))
    };
    paths.into_iter().filter_map(read).collect()
}

/// For each line, whether it starts inside a string or a comment, where its spaces are its author's to type.
fn lines_inside_tokens(grammar: Grammar, program: &str) -> Vec<bool> {
    let file = ParsedFile::new(grammar, program.to_owned());
    let mut is_inside = vec![false];
    for index in 0..file.item_count() {
        file.item(index).for_each_token(|kind, text| {
            let is_space = matches!(kind, SyntaxKind::Whitespace | SyntaxKind::JbcLineEnd);
            is_inside.extend(text.matches('\n').map(|_| !is_space));
        });
    }
    is_inside
}

fn typed_without_indentation(grammar: Grammar, program: &str) -> String {
    let mut editor = Editor::new(grammar, "$0");
    for (line, is_inside) in program.lines().zip(lines_inside_tokens(grammar, program)) {
        if is_inside {
            editor.type_keys(&"⌫".repeat(editor.indentation().len()));
            editor.insert(line);
        } else {
            // Only the first word can move the line before Enter.
            let code = line.trim_start();
            let (word, rest) = code.split_at(code.find(' ').map_or(code.len(), |space| space + 1));
            editor.type_keys(word);
            editor.insert(rest);
        }
        editor.press('\n');
    }
    editor.file.text().to_owned()
}

#[test]
fn the_projects_programs_come_out_formatted() {
    let mut lines = 0;
    let mut misplaced = 0;
    for (path, grammar, program) in programs() {
        let typed = typed_without_indentation(grammar, &program);
        lines += program.lines().filter(|line| !line.is_empty()).count();
        for (index, (expected, found)) in program.lines().zip(typed.lines()).enumerate() {
            if expected != found {
                println!("{}:{}\n{expected}\n{found}", path.display(), index + 1);
                misplaced += 1;
            }
        }
    }
    println!("{misplaced} of {lines} lines are misplaced");
    assert!(lines > 5_000 && misplaced * 200 < lines);
}

#[test]
fn keys_in_damaged_programs_change_only_indentation() {
    const WORDS: &[&str] = &[
        "\n", "\n", "\n", "\n\n", "\r", "\t", " ", "(", ")", "[", "]", "{", "}", "|", ";", ";;", ",", ":", "=", ".",
        "\"", "(*", "λ", "\u{A0}", "->", "let ", "in ", "and ", "if ", "else ", "then ", "end ", "done ", "with ",
        "fun ", "type ",
    ];
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    for (_, grammar, program) in programs() {
        let excerpt = &program[..program.floor_char_boundary(1_000)];
        let mut editor = Editor::new(grammar, &format!("$0{excerpt}"));
        for _ in 0..10 {
            let text = editor.file.text();
            editor.cursor = TextSize::of(&text[..text.floor_char_boundary(random.next_u32() as usize % text.len())]);
            for _ in 0..4 {
                // The editor checks each edit.
                editor.type_keys(WORDS[random.next_u32() as usize % WORDS.len()]);
            }
        }
    }
}
