//! Hand-written assembly: running it, its run-time errors, and its conversion to and from SSA.

mod generated;

use expect_test::expect;

use crate::support::{Output, cutaway, cutaway_with_input, diagnostics, files_in, on_text};

const SUM: &str = "f: pop Rret\n pop Rn\n R0 = 0\n R1 = 1\n Rsum = 0\nloop: jeq Rn, R0, out // done?\n Rsum = Rsum + Rn\n \
                   Rn = Rn - R1\n jmp loop\nout: push Rsum\n jmp *Rret\n";

fn entered(options: &str, text: &str, arguments: &str) -> Output {
    let line = format!("run {options} --language pasm - {arguments}");
    cutaway_with_input(&line.split_whitespace().collect::<Vec<_>>(), text.as_bytes())
}

#[test]
fn a_loop_gets_a_phi_for_each_register_that_it_changes() {
    let ssa = on_text("show ssa", "pasm", SUM).stdout;
    expect![[r#"
        f:
            pop Rret
            pop Rn_1
            R0 = 0
            R1 = 1
            Rsum_1 = 0
        loop:
            Rn_2 = phi(Rn_1, Rn_3)
            Rsum_2 = phi(Rsum_1, Rsum_3)
            jeq Rn_2, R0, out                       // done?
            Rsum_3 = Rsum_2 + Rn_2
            Rn_3 = Rn_2 - R1
            jmp loop
        out:
            push Rsum_2
            jmp *Rret
    "#]]
    .assert_eq(&ssa);
    let back = on_text("show asm", "pasm", &ssa).stdout;
    assert!(!back.contains("phi"));
    for (text, via) in [(SUM, "asm"), (SUM, "ssa"), (&ssa, "asm"), (&ssa, "ssa"), (&back, "asm")] {
        assert_eq!(entered(&format!("--entry f --via {via}"), text, "10").stdout, "55\n", "{text}");
    }
}

#[test]
fn a_critical_edge_keeps_the_old_value_for_the_other_way_out() {
    let lost_copy = "main: R0 = 0\n R1 = 1\n R3 = 3\ntop: Ri = phi(R0, Rj)\n Rj = Ri + R1\n jg R3, Rj, top\n halt Ri\n";
    assert_eq!(on_text("run", "pasm", lost_copy).stdout, "2\n");
    expect![[r#"
        main:
            R0 = 0
            R1 = 1
            R3 = 3
            Ri = R0
        top:
            Rj = Ri + R1
            jg R3, Rj, top.edge1
            halt Ri
        top.edge1:                      // the copies of one edge
            Ri = Rj
            jmp top
    "#]]
    .assert_eq(&on_text("show asm", "pasm", lost_copy).stdout);
}

#[test]
fn run_time_errors_give_their_position() {
    let cases = [
        ("", "R1 = 7\njmp *R1", "2:1: run-time error: wild jump: 7 is not the address of an instruction"),
        ("--fuel 1000", "R1 = 7\ntop: jmp top", "2:6: run-time error: out of fuel after 1000 steps"),
        (
            "--heap 64K",
            "Ra = 0\ntop: Rb = alloc 1, 0\nRb[0] = Ra\nRa = Rb\njmp top",
            "2:6: run-time error: out of memory: the heap is full",
        ),
        ("--heap 64K", "Ra = 0\ntop: push Ra\njmp top", "2:6: run-time error: out of memory: the stack is full"),
        ("", "R1 = 1\npop R1", "2:1: run-time error: the stack is empty"),
        ("", "R0 = 0\nR0 = R0 / R0", "2:1: run-time error: division by zero"),
        ("", "R1 = -8\n*R1 = R1", "2:1: run-time error: wild address: there is no word of memory at -8"),
        ("", "R1 = 8\nR2 = *R1", "2:1: run-time error: wild address: nothing has been stored at 8"),
        ("--entry f", "\nf: pop Rret\njmp *Rret", "2:1: run-time error: the stack is empty"),
    ];
    for (options, text, message) in cases {
        let output = entered(options, text, "");
        assert_eq!((output.status, output.stderr), (3, format!("<stdin>:{message}\n")));
    }
}

#[test]
fn a_wrong_start_is_refused() {
    for (options, arguments, reason) in [
        ("--entry g", "1", "no instruction has the label `g`"),
        ("--entry f", "ten", "`ten` is not an integer"),
        ("--via cps", "", "a .pasm file has no stage `cps`, only ssa, asm"),
    ] {
        let output = entered(options, SUM, arguments);
        assert!(output.status == 2 && output.stderr.contains(reason), "{output:?}");
    }
    assert_eq!(on_text("run --entry f", "fl", "let f x = x").status, 2);
}

#[test]
fn the_stack_and_low_memory_keep_objects_alive() {
    let text = "R0 = 0\nR1 = 1\nRn = 100000\nRa = alloc 1, 0\nRa[0] = Rn\npush Ra\nRa = alloc 1, 0\nRa[0] = R1\n*R1 = Ra\n\
                top: Ra = alloc 3, 0\nRn = Rn - R1\njg Rn, R0, top\npop Ra\nRa = Ra[0]\nRb = *R1\nRb = Rb[0]\nRa = Ra + Rb\nhalt Ra";
    assert_eq!(entered("--heap 4K", text, "").stdout, "100001\n");
}

#[test]
fn every_listing_of_an_example_is_a_clean_program_that_prints_the_same() {
    for example in files_in("examples") {
        let path = example.to_str().unwrap();
        if path.ends_with(".kat") {
            continue;
        }
        let strategy = if path.ends_with(".lam") { "need" } else { "value" };
        let expected = cutaway(&["run", "--via", "asm", "--strategy", strategy, path]).stdout;
        for (stage, other) in [("asm", "ssa"), ("ssa", "asm")] {
            let listing = cutaway(&["show", stage, "--strategy", strategy, path]).stdout;
            assert_eq!(diagnostics("pasm", &listing), [] as [serde_json::Value; 0], "{stage} of {path}");
            let converted = on_text(&format!("show {other}"), "pasm", &listing).stdout;
            for text in [listing, converted] {
                assert_eq!(on_text("run", "pasm", &text).stdout, expected, "{stage} of {path}");
            }
        }
    }
}
