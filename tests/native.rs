//! Native code: what its view shows, where it runs, and the cases that only it treats specially.

use expect_test::expect;

use crate::support::{cutaway, files_in, on_text};

const TARGETS: [&str; 3] = ["x86_64", "aarch64", "riscv64"];
const FACT: &str = "let rec fact n = if n = 0 then 1 else n * fact (n - 1)\n";

fn shown(options: &str, text: &str) -> String {
    let output = on_text(format!("show native {options}").trim(), "fl", text);
    assert_eq!((output.status, &*output.stderr), (0, ""));
    output.stdout
}

/// The machine is the reference, for the output, the status and the report of an error.
#[track_caller]
fn agrees(options: &str, text: &str) -> String {
    let [machine, native] =
        ["asm", "native"].map(|via| on_text(format!("run --via {via} {options}").trim(), "fl", text));
    assert_eq!((native.status, &native.stdout, &native.stderr), (machine.status, &machine.stdout, &machine.stderr));
    native.stdout + &native.stderr
}

#[test]
fn a_loop_is_a_few_instructions_with_source_names() {
    let source = "let rec sum total n = if n = 0 then total else sum (total + n) (n - 1)";
    expect![[r#"
        // x86_64: an integer n is kept as 2n, and rdi brings the heap's top

        sum:                                     // total in rsi, n in rdx
            push    rbp
            mov     rbp, rsp
            mov     rax, rsi
        .L1:
            test    rdx, rdx                     // n != 0?
            jne     .L2
            mov     rcx, rdi
            mov     rsp, rbp                     // return total
            pop     rbp
            ret
        .L2:
            mov     rcx, rdi
            add     rax, rdx                     // t1 = total + n
            sub     rdx, 2                       // t2 = n - 1
            jmp     .L1

        // aarch64: an integer n is kept as 2n, and x2 brings the heap's top

        sum:                                     // total in x3, n in x4
            stp     x29, x30, [sp, #-0x10]!
            mov     x29, sp
            mov     x8, x2
            mov     x2, x3
        .L1:
            cbnz    x4, .L2                      // n != 0?
            mov     x3, x8
            ldp     x29, x30, [sp], #0x10        // return total
            ret
        .L2:
            mov     x3, x8
            add     x2, x2, x4                   // t1 = total + n
            sub     x4, x4, #2                   // t2 = n - 1
            b       .L1

        // riscv64: an integer n is kept as 2n, and a0 brings the heap's top

        sum:                                     // total in a1, n in a2
            addi    sp, sp, -0x10
            sd      ra, 8(sp)
            sd      s0, 0(sp)
            mv      s0, sp
            mv      a3, a0
            mv      a0, a1
        .L1:
            bnez    a2, .L2                      // n != 0?
            mv      a1, a3
            ld      ra, 8(sp)                    // return total
            ld      s0, 0(sp)
            addi    sp, sp, 0x10
            ret
        .L2:
            mv      a1, a3
            add     a0, a0, a2                   // t1 = total + n
            addi    a2, a2, -2                   // t2 = n - 1
            j       .L1
    "#]]
    .assert_eq(&TARGETS.map(|target| shown(&format!("--target {target}"), source)).join("\n"));
}

#[test]
fn globals_calls_and_the_runtime_are_named() {
    let source = format!("{FACT}let count = ref 0\nlet f x = incr count; [ fact x ]");
    for (target, call) in TARGETS.into_iter().zip(["call   ", "bl     ", "call   "]) {
        let view = shown(&format!("--target {target} --function f"), &source);
        for expected in [&format!("{call} fact"), &format!("{call} runtime.collect"), " = count"] {
            assert!(view.contains(expected), "no `{expected}` in\n{view}");
        }
        assert!(!view.contains("fact:") && (target == "riscv64" || view.contains("count]")), "{view}");
    }
}

#[test]
fn a_view_stays_the_same_when_another_function_is_edited() {
    let own = "let count = ref 0\nlet f x = incr count; print_string \"a\"; fun y -> [ x / y ]";
    let edited = format!("let g = ref \"b\"\nlet h x = List.hd x ^ !g\n{own}");
    for options in TARGETS.map(|target| format!("--target {target} --function f")) {
        assert_eq!(shown(&options, own), shown(&options, &edited));
    }
}

#[test]
fn showing_runs_nothing() {
    assert!(!shown("", "let () = print_string (\"side\" ^ \"effect\"); exit 9").contains("sideeffect"));
    assert!(shown("", "let rec spin () = spin ();; spin ()").contains("spin:"));
}

/// A byte that was not understood would be a `.byte`, and a jump that was missed would keep its number.
#[test]
fn every_instruction_of_every_test_program_is_read_back() {
    let programs = files_in("tests/programs/whole").into_iter().chain(files_in("tests/benchmarks/programs"));
    for (program, target) in programs.filter(|it| it.extension().unwrap() == "ml").zip(TARGETS.iter().cycle()) {
        let view = cutaway(&["show", "native", "--target", target, program.to_str().unwrap()]);
        assert_eq!(view.status, 0, "{program:?}: {}", view.stderr);
        for function in view.stdout.split("\n\n").skip(1) {
            assert!(
                function.lines().skip(1).any(|line| line.contains("//")),
                "{program:?} has no comment in\n{function}"
            );
        }
        for line in view.stdout.lines().filter(|line| line.starts_with(' ')) {
            let words = Vec::from_iter(line.split("//").next().unwrap().split_whitespace());
            let is_jump =
                ["j", "b.", "cb", "tb", "bl", "bn", "be", "bg", "call"].iter().any(|it| words[0].starts_with(it));
            let has_number = words[words.len() - 1].trim_start_matches(['#', '-']).starts_with(char::is_numeric);
            assert!(!([".byte", "auipc"].contains(&words[0]) || is_jump && has_number), "{program:?}: {line}");
        }
    }
}

#[test]
fn what_has_no_native_code_is_refused_with_the_reason() {
    for (command, language, text, reason) in [
        ("run --via native", "pasm", "R1 = 1\nhalt R1", "catches a wild address"),
        ("show native", "flk", "(+ 1 2)", "it is untyped"),
        ("run --via native", "lambda", "\\x. x", "it is untyped"),
        ("run --via native --stats", "fl", "1", "keeps no counts"),
        ("show native --target mips", "fl", "1", "the targets are x86_64, aarch64 and riscv64"),
        ("show asm --target aarch64", "fl", "1", "only the stage `native` has a --target"),
    ] {
        let output = on_text(command, language, text);
        assert!(output.status == 2 && output.stderr.contains(reason), "{command}: {output:?}");
    }
}

#[test]
fn tail_calls_take_no_stack_and_deep_recursion_ends_cleanly() {
    let source = "let rec even a b c d e f g n = if n = 0 then a + g else odd (fun m -> even b c d e f g a m) (n - 1)
        and odd k n = k n;; print_int (even 1 2 3 4 5 6 7 1_000_000)";
    assert_eq!(agrees("--heap 64K", source), "3");
    assert_eq!(agrees("", "let rec f n = if n = 0 then 0 else 1 + f (n - 1);; f 3_000_000"), "3000000\n");
    let endless = on_text("run --via native --heap 1M", "fl", "let rec f n = 1 + f n;; f 0");
    assert!(endless.status == 3 && endless.stderr.contains("out of memory"), "{endless:?}");
}

#[test]
fn a_loop_that_piles_up_objects_fills_the_heap_even_if_it_reads_none() {
    for source in [
        "let rec f l = f (1 :: l);; f []",
        "let rec f l = g (1 :: l) and g l = f (2 :: l);; f []",
        "let rec f k = f (fun x -> k x + 1);; f succ",
        "let f () = let l = ref [] in while true do if true then l := (1, 2.) :: !l done;; f ()",
        "let rec f (a, b) = f (b, 1 :: a);; f ([], [])",
    ] {
        let output = on_text("run --via native --heap 1M --fuel 10000000", "fl", source);
        assert!(output.status == 3 && output.stderr.contains("out of memory"), "{source}: {output:?}");
    }
}

#[test]
fn a_name_is_never_taken_for_a_register() {
    let view = shown("--target x86_64", "let rax = ref 0 let rec r10 x = rax := x; 1 + r10 x");
    assert!(view.contains("+ rax$]") && view.contains("call    r10$") && view.contains("r10$:"), "{view}");
}

#[test]
fn comparing_and_hashing_agree_with_the_machine() {
    let source = r#"type t = A | B | C of t | D of t * t | E of float | F of string | G of int array
        let rec deep n last = if n = 0 then last else D (deep (n - 1) last, A)
        let strings = [ ""; "\000"; "a"; "a\000"; "ab"; "\255"; "abcdefgh"; "abcdefgh\000"; "abcdefghi"; "abcdefgi" ]
        let values =
          [ A; B; C A; C B; D (A, B); D (B, A); deep 31 A; deep 31 B; deep 40 A; deep 40 B; G [||]; G [| 1 |];
            G [| min_int; 0 |]; G [| max_int; 0 |]; D (E nan, A); D (E nan, B) ]
          @ List.map (fun x -> E x) [ nan; 0.; -0.; 1.; neg_infinity ] @ List.map (fun s -> F s) strings
        let show a b = Printf.printf "%d %b %b %b " (compare a b) (a = b) (a < b) (a >= b)
        let () = List.iter (fun a -> List.iter (show a) values) values
        let hash x = Printf.printf "%d " (Hashtbl.hash x)
        let () = List.iter hash strings; List.iter hash [ 0; -1; max_int; min_int; 1 lsl 31; -(1 lsl 32) ]; List.iter hash values
        let _ = (1, succ) = (1, pred)"#;
    assert!(agrees("", source).contains("functional value"));
}

#[test]
fn a_constant_divisor_or_factor_gives_what_an_unknown_one_does() {
    let powers = (0..62).flat_map(|bits| [-1, 0, 1].map(|offset| (1_i64 << bits) + offset));
    let constants =
        Vec::from_iter(powers.chain([10, 1000, 1_000_003, (1 << 62) - 1, -1, -2, -7]).filter(|&it| it != 0));
    let functions = constants.iter().map(|d| format!("({d}, fun x -> (x / ({d}), x mod ({d}), x * ({d})));"));
    let source = format!(
        "let near x = [ x - 1; x; x + 1; -x - 1; -x; 1 - x ]
         let wrong (d, f) = List.exists (fun x -> f x <> (x / d, x mod d, x * d))
           (List.concat_map near [ 0; d; 3 * d; max_int; max_int / d * d; 123456789123456789 ])
         ;; List.map fst (List.filter wrong [ {} ])",
        String::from_iter(functions)
    );
    assert_eq!(agrees("", &source), "[]\n");
}

#[test]
fn strings_of_every_length_are_copied_whole() {
    let source = "let text = String.init 300 (fun i -> Char.chr (33 + i mod 90))
        let () = for n = 0 to 290 do print_string (String.sub text (n mod 9) n ^ String.sub text 0 (n mod 11)) done
        let bytes = Bytes.of_string text
        let () = Bytes.blit bytes 0 bytes 3 40; Bytes.blit bytes 60 bytes 55 40; print_bytes bytes";
    assert!(agrees("--heap 16K", source).len() > 40_000);
}

/// Each field changes from an integer, an old object and a young one to each of the three, across collections.
#[test]
fn old_objects_keep_the_young_ones_that_they_are_given() {
    let source = "type t = Nothing | Some of int
        let (fields, old) = (Array.make 9000 Nothing, Some 1)
        let () = for turn = 1 to 30 do
            for i = 0 to 8999 do
              match (i + (turn * turn)) mod 5 with
              | 0 -> fields.(i) <- Nothing | 1 -> fields.(i) <- old | 2 -> () | _ -> fields.(i) <- Some (i + turn)
            done;
            print_int (Array.fold_left (fun sum -> function Nothing -> sum | Some n -> sum + n) 0 fields)
          done";
    for heap in ["--heap 600K", ""] {
        assert!(!agrees(heap, source).contains("error"));
    }
}

#[test]
fn without_passes_native_code_is_not_tuned_either() {
    let source = "let double x = x + x\nlet f x = 1 + double x\n";
    assert!(!shown("--function f", source).contains("double"));
    assert!(shown("--function f --opt none", source).contains("double"));
}

/// Runs under a restriction, which a wrapper puts on itself before it becomes the binary.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod restricted {
    use std::process::Command;

    use crate::support::{BINARY, Output};

    const SUM: &str = "let rec sum n = if n = 0 then 0 else n + sum (n - 1);; sum 1_000_000";

    fn run(wrapper: &[&str], options: &str, name: &str, text: &str) -> Output {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(name), text).unwrap();
        let mut command = Command::new(wrapper[0]);
        command.args(&wrapper[1..]).args([BINARY, "run"]).args(options.split_whitespace()).arg(name);
        command.current_dir(&folder).output().unwrap().into()
    }

    #[test]
    #[ignore = "needs Perl"]
    fn the_machine_takes_over_where_executable_memory_is_denied() {
        // A seccomp filter under which `mprotect` with PROT_EXEC fails with EACCES.
        const DENY: &str = r#"
            my @steps = ([0x20, 0, 0, 0], [0x15, 0, 3, 10], [0x20, 0, 0, 32], [0x45, 0, 1, 4],
                         [0x06, 0, 0, 0x5000d], [0x06, 0, 0, 0x7fff0000]);
            my $filter = join "", map { pack "SCCL", @$_ } @steps;
            my $program = pack "S x6 P", scalar @steps, $filter;
            syscall(157, 38, 1, 0, 0, 0) == 0 && syscall(157, 22, 2, $program) == 0 or die "no filter: $!";
            exec @ARGV"#;
        let wrapper = ["perl", "-e", DENY];
        let output = run(&wrapper, "", "sum.fl", SUM);
        assert_eq!(output.stdout, "500000500000\n", "{output:?}");
        let output = run(&wrapper, "--via native", "sum.fl", SUM);
        assert!(output.status == 3 && output.stderr.contains("denies executable memory; use --via asm"), "{output:?}");
    }

    const FEW_ADDRESSES: [&str; 3] = ["sh", "-c", r#"ulimit -v 2000000 && exec "$0" "$@""#];

    #[test]
    fn programs_run_with_few_addresses() {
        for options in ["", "--via native", "--via native --heap 64G"] {
            let output = run(&FEW_ADDRESSES, options, "sum.fl", SUM);
            assert_eq!(output.stdout, "500000500000\n", "{options}: {output:?}");
        }
    }

    #[test]
    fn a_lambda_term_that_outgrows_the_addresses_fills_the_heap() {
        let output = run(&FEW_ADDRESSES, "--heap 8G", "grows.lam", "(\\x. x x x x x x x x) (\\x. x x x x x x x x)");
        assert!(output.status == 3 && output.stderr.contains("out of memory"), "{output:?}");
    }

    #[test]
    fn running_out_of_addresses_is_a_full_heap() {
        let hoard = "let rec hoard all = hoard (Array.make 1_000_000 0 :: all);; hoard []";
        for options in ["--heap 8G", "--heap 8G --via native"] {
            let output = run(&FEW_ADDRESSES, options, "hoard.fl", hoard);
            assert!(output.status == 3 && output.stderr.contains("out of memory"), "{options}: {output:?}");
        }
    }
}
