//! What each stage looks like to a reader.

mod support;

use cutaway_lowering::{Passes, Program, Stage, TooLarge};
use expect_test::{Expect, expect};
use support::program;

const FACT: &str = "(fun fact (n) (if (= n 0) 1 (* n (fact (- n 1)))))";
const MAP: &str = "(fun map (f list) (if (= list nil) nil
    (seq (let head (field 0 list)) (let tail (field 1 list)) (cons (f head) (map f tail)))))";

fn check(source: &str, stage: Stage, expected: Expect) {
    let program = program(source, stage, Passes::default());
    expected.assert_eq(&program.units.last().unwrap().code.show(None).unwrap().text);
}

#[test]
fn fact_at_every_stage() {
    check(
        FACT,
        Stage::Core,
        expect![[r#"
        let fact n =
          if n == 0 then
            1
          else
            n * fact (n - 1)
    "#]],
    );
    check(
        FACT,
        Stage::Cps,
        expect![[r#"
        let fact(n, k) =
          if n == 0 then
            k(1)
          else
            let t1 = n - 1 in
            let cont fact.k1(r1) =
              let t2 = n * r1 in
              k(t2)
            in
            fact(t1, fact.k1)
    "#]],
    );
    check(
        FACT,
        Stage::Closure,
        expect![[r#"
        let fact(n, k) =
          if n == 0 then
            let code = k[0] in
            code(k, 1)
          else
            let t1 = n - 1 in
            let cont fact.k1(self, r1) =
              let n = self[1] in
              let k = self[2] in
              let t2 = n * r1 in
              let code = k[0] in
              code(k, t2)
            in
            let k1 = closure(fact.k1, n, k) in
            fact(t1, k1)
    "#]],
    );
    check(
        FACT,
        Stage::Hoist,
        expect![[r#"
        let fact(n, k) =
          if n == 0 then
            let code = k[0] in
            code(k, 1)
          else
            let t1 = n - 1 in
            let k1 = closure(fact.k1, n, k) in
            fact(t1, k1)

        let cont fact.k1(self, r1) =
          let n = self[1] in
          let k = self[2] in
          let t2 = n * r1 in
          let code = k[0] in
          code(k, t2)
    "#]],
    );
    check(
        FACT,
        Stage::Lowered,
        expect![[r#"
        let fact(n, k) =
          let c1 = 0 in
          if n == c1 then
            let code = k[0] in
            let c2 = 1 in
            code(k, c2)
          else
            let c3 = 1 in
            let t1 = n - c3 in
            let c4 = fact.k1 in
            let k1 = closure(c4, n, k) in
            fact(t1, k1)

        let cont fact.k1(self, r1) =
          let n = self[1] in
          let k = self[2] in
          let t2 = n * r1 in
          let code = k[0] in
          code(k, t2)
    "#]],
    );
    check(
        FACT,
        Stage::Asm,
        expect![[r#"
        fact:                           // function of n
            Rn = Rarg1
            R0 = 0
            jeq Rn, R0, fact.then1
            R1 = 1
            Rt1 = Rn - R1
            Rt1 = wrap Rt1
            Rk1 = alloc 3, cont         // what to do next: its code, then what it needs
            Rcode = fact.k1
            Rk1[0] = Rcode
            Rk1[1] = Rn
            Rk1[2] = Rk
            Rarg1 = Rt1
            Rk = Rk1
            jmp fact                    // call
        fact.then1:
            Rcode = Rk[0]
            Rself = Rk
            Rarg1 = 1
            jmp *Rcode                  // return

        fact.k1:                        // continuation of r1
            Rr1 = Rarg1
            Rn = Rself[1]
            Rk = Rself[2]
            Rt2 = Rn * Rr1
            Rt2 = wrap Rt2
            Rcode = Rk[0]
            Rself = Rk
            Rarg1 = Rt2
            jmp *Rcode                  // return
    "#]],
    );
}

#[test]
fn map_calls_an_unknown_function_and_itself() {
    check(
        MAP,
        Stage::Cps,
        expect![[r#"
        let map(f, list, k) =
          if list == [] then
            k([])
          else
            let head = list[0] in
            let tail = list[1] in
            let cont map.k1(r1) =
              let cont map.k2(r2) =
                let t1 = r1 :: r2 in
                k(t1)
              in
              map(f, tail, map.k2)
            in
            f(head, map.k1)
    "#]],
    );
    check(
        MAP,
        Stage::Asm,
        expect![[r#"
        map:                            // function of f, list
            Rf = Rarg1
            Rlist = Rarg2
            R0 = 0                      // []
            jeq Rlist, R0, map.then1
            Rhead = Rlist[0]
            Rtail = Rlist[1]
            Rk1 = alloc 4, cont         // what to do next: its code, then what it needs
            Rcode = map.k1
            Rk1[0] = Rcode
            Rk1[1] = Rf
            Rk1[2] = Rk
            Rk1[3] = Rtail
            Rcode = Rf[0]
            Rself = Rf
            Rarg1 = Rhead
            Rk = Rk1
            jmp *Rcode                  // call
        map.then1:
            Rcode = Rk[0]
            Rself = Rk
            Rarg1 = 0                   // []
            jmp *Rcode                  // return

        map.k1:                         // continuation of r1
            Rr1 = Rarg1
            Rf = Rself[1]
            Rk = Rself[2]
            Rtail = Rself[3]
            Rk2 = alloc 3, cont         // what to do next: its code, then what it needs
            Rcode = map.k2
            Rk2[0] = Rcode
            Rk2[1] = Rk
            Rk2[2] = Rr1
            Rarg1 = Rf
            Rarg2 = Rtail
            Rk = Rk2
            jmp map                     // call

        map.k2:                         // continuation of r2
            Rr2 = Rarg1
            Rk = Rself[1]
            Rr1 = Rself[2]
            Rt1 = alloc 2, 0            // build ::
            Rt1[0] = Rr1
            Rt1[1] = Rr2
            Rcode = Rk[0]
            Rself = Rk
            Rarg1 = Rt1
            jmp *Rcode                  // return
    "#]],
    );
}

#[test]
fn a_self_tail_call_is_a_loop_and_a_conjunction_is_jumps() {
    let source = "(fun swap (a b) (if (if (< 0 a) (< a b) 0) (swap b a) a))";
    check(
        source,
        Stage::Asm,
        expect![[r#"
        swap:                           // function of a, b
            Ra = Rarg1
            Rb = Rarg2
        swap.loop1:
            R0 = 0
            jg Ra, R0, swap.then1
            jmp swap.else1
        swap.then1:
            jg Rb, Ra, swap.then2
            jmp swap.else1
        swap.then2:
            Rtmp = Ra
            Ra = Rb
            Rb = Rtmp
            jmp swap.loop1              // a tail call of itself is a loop
        swap.else1:
            Rcode = Rk[0]
            Rself = Rk
            Rarg1 = Ra
            jmp *Rcode                  // return
    "#]],
    );
}

#[test]
fn a_loop_around_a_call_passes_its_free_variables_on() {
    let source = "(fun times (n f) (join loop (i) (if (< i n) (seq (f i) (jump loop (+ i 1))) 0) (jump loop 0)))";
    check(
        source,
        Stage::Hoist,
        expect![[r#"
        let times(n, f, k) =
          times.loop(0, n, f, k)

        let join times.loop(i, n, f, k) =
          if i < n then
            let k1 = closure(times.k1, n, f, k, i) in
            let code = f[0] in
            code(f, i, k1)
          else
            let code = k[0] in
            code(k, 0)

        let cont times.k1(self, r1) =
          let n = self[1] in
          let f = self[2] in
          let k = self[3] in
          let i = self[4] in
          let t1 = i + 1 in
          times.loop(t1, n, f, k)
    "#]],
    );
}

#[test]
fn try_installs_and_restores_the_handler() {
    check(
        "(fun safely (f) (try (f 0) error 1))",
        Stage::Cps,
        expect![[r#"
        let safely(f, k) =
          let outer1 = %handler in
          let cont safely.catch1(error) =
            %handler <- outer1;
            k(1)
          in
          %handler <- safely.catch1;
          let cont safely.k1(value) =
            %handler <- outer1;
            k(value)
          in
          f(0, safely.k1)
    "#]],
    );
}

#[test]
fn shrink_folds_inlines_and_drops() {
    let source = "(fun f (x) (seq (let unused (cons x x)) (let add (fn (a b) (+ a b))) (let pair (block 0 x (* 6 7)))
        (if (< 1 2) (add (field 0 pair) (field 1 pair)) (f x))))";
    check(
        source,
        Stage::Cps,
        expect![[r#"
        let f(x, k) =
          let t1 = x + 42 in
          k(t1)
    "#]],
    );
}

#[test]
fn a_whole_program_has_its_data_its_start_and_its_library() {
    let source = r#"(library (fun Stdlib.@ (a b) a)) (val main (block 0 Stdlib.@ "a b" 1.5 here))"#;
    expect![[r#"
        item1.init:
            Rt1 = alloc 4, 0
            Rc1 = Stdlib.$at.curried.closure
            Rt1[0] = Rc1
            Rc2 = item1.init.string1
            Rt1[1] = Rc2
            Rc3 = item1.init.float1
            Rt1[2] = Rc3
            Rc4 = item1.init.location1
            Rt1[3] = Rc4
            Rtmp = main$
            *Rtmp = Rt1                 // define main
            Rcode = Rk[0]
            Rself = Rk
            Rarg1 = 0                   // ()
            jmp *Rcode                  // return

        item1.init.string1: string "a b"
        item1.init.float1: float 1.5
        item1.init.location1: location "a.fl", 1, 71
        main$: data 0

        main:                           // the run starts here
            Rhandler = main.uncaught.closure
            Rk = main.k1.closure
            jmp item1.init
        main.k1:
            R0 = 0
            call exit(R0)
        main.uncaught:                  // the handler outside every try
            abort Rarg1

        main.uncaught.closure: closure main.uncaught
        main.k1.closure: closure main.k1
        Stdlib.$at.curried.closure: closure Stdlib.$at.curried

        Stdlib.$at:                     // function of a, b
            Ra = Rarg1
            Rb = Rarg2
            Rcode = Rk[0]
            Rself = Rk
            Rarg1 = Ra
            jmp *Rcode                  // return

        Stdlib.$at.curried:             // function of x1
            Rx1 = Rarg1
            Rfun1 = alloc 2, closure    // a function: its code, then its free variables
            Rcode = Stdlib.$at.curried.fun1
            Rfun1[0] = Rcode
            Rfun1[1] = Rx1
            Rcode = Rk[0]
            Rself = Rk
            Rarg1 = Rfun1
            jmp *Rcode                  // return

        Stdlib.$at.curried.fun1:        // function of x2
            Rx2 = Rarg1
            Rx1 = Rself[1]
            Rarg1 = Rx1
            Rarg2 = Rx2
            jmp Stdlib.$at              // tail call
    "#]]
    .assert_eq(&program(source, Stage::Asm, Passes::default()).show().unwrap().text);
    assert!(!program(source, Stage::Cps, Passes::default()).show().unwrap().text.contains("let Stdlib"));
    assert_eq!(Program::default().show().unwrap().text, "");
}

#[test]
fn every_line_maps_to_the_source() {
    for &stage in Stage::ALL {
        let listing = program(FACT, stage, Passes::default()).units[0].code.show(Some("fact")).unwrap();
        let mapped: Vec<_> = listing.map.iter().map(|mapping| &listing.text[mapping.view]).collect();
        assert_eq!(mapped, listing.text.lines().map(str::trim).filter(|line| !line.is_empty()).collect::<Vec<_>>());
        let product = listing.map.iter().find(|mapping| listing.text[mapping.view].contains(" * ")).unwrap();
        assert_eq!(&FACT[product.source], "(* n (fact (- n 1)))");
    }
}

#[test]
fn a_listing_past_the_limit_is_an_error() {
    let source = format!("(do (%write 1 \"{}\"))", "\u{1}".repeat(17 << 20));
    assert_eq!(program(&source, Stage::Core, Passes::NONE).show(), Err(TooLarge));
}

#[test]
fn wrong_names_are_answered_with_the_right_ones() {
    assert_eq!("hoist".parse(), Ok(Stage::Hoist));
    assert_eq!("none,shrink".parse(), Ok(Passes::default()));
    expect!["unknown stage `x`; the stages are core, cps, closure, packed, hoist, lowered, ssa, asm"]
        .assert_eq(&"x".parse::<Stage>().unwrap_err());
    expect!["unknown pass `x`; the passes are none, shrink, lift, inline"]
        .assert_eq(&"none,x".parse::<Passes>().unwrap_err());
}
