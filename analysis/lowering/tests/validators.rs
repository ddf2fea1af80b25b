//! Each validator rejects code that breaks what its stage promises.

mod support;

use cutaway_lowering::asm::{Assembly, Instruction, Item};
use cutaway_lowering::term::{Atom, Call, Exit, Module};
use cutaway_lowering::{Code, Passes, Stage, lower};
use support::{program, units};

const SOURCE: &str = "(fun f (x y) (if (= x 0) 1 (* y (f (- x 1) y))))";

#[track_caller]
fn assert_rejected(verdict: Result<(), String>, fault: &str) {
    assert!(verdict.as_ref().is_err_and(|message| message.contains(fault)), "{verdict:?}");
}

fn code(stage: Stage) -> Code {
    program(SOURCE, stage, Passes::NONE).units[0].code.code().clone()
}

fn break_term(stage: Stage, damage: impl FnOnce(&mut Module)) -> Result<(), String> {
    let Code::Term(mut module) = code(stage) else { unreachable!() };
    damage(&mut module);
    Code::Term(module).validate()
}

fn break_asm(damage: impl FnOnce(&mut Assembly)) -> Result<(), String> {
    let Code::Asm(mut assembly) = code(Stage::Asm) else { unreachable!() };
    damage(&mut assembly);
    Code::Asm(assembly).validate()
}

fn recursive_call(module: &mut Module) -> &mut Call {
    let calls =
        module.bodies.values_mut().filter_map(|it| if let Exit::Call(call) = &mut it.exit { Some(call) } else { None });
    calls.into_iter().find(|call| call.continuation.is_some()).unwrap()
}

#[test]
fn core() {
    for (source, fault) in [
        ("(do (seq (seq (let x 1) x) x))", "`x` is not in scope"),
        ("(do (join l () 0 (+ 1 (jump l))))", "not in tail position"),
        ("(do (join l () 0 (fn (x) (jump l))))", "not in tail position"),
        ("(do (join l () 0 (try (jump l) e 0)))", "not in tail position"),
        ("(do (join l (x) x (jump l)))", "given 0 arguments"),
        ("(do (%int_add 1))", "given 1 operands"),
        ("(do (fn () 1))", "no parameters"),
        ("(do 4611686018427387904)", "does not fit 63 bits"),
    ] {
        assert_rejected(lower(&units(source)[0].0, Stage::Core, Passes::NONE).validate(), fault);
    }
}

#[test]
fn arities_at_every_stage_of_terms() {
    for stage in [Stage::Cps, Stage::Closure, Stage::Hoist, Stage::Lowered] {
        assert_rejected(break_term(stage, |module| recursive_call(module).arguments.truncate(1)), "does not fit");
    }
}

#[test]
fn cps() {
    let apply_on_the_spot = |module: &mut Module| {
        let call = recursive_call(module);
        call.callee = call.continuation.take().unwrap();
        call.arguments.truncate(1);
    };
    assert_rejected(break_term(Stage::Cps, apply_on_the_spot), "administrative redex");

    let copy_a_branch = |module: &mut Module| {
        let body = module.functions[module.top_level[0]].body;
        let Exit::If { then_branch, else_branch, .. } = &mut module.bodies[body].exit else { unreachable!() };
        *else_branch = *then_branch;
    };
    assert_rejected(break_term(Stage::Cps, copy_a_branch), "two parents");

    let unbind = |module: &mut Module| module.functions[module.top_level[0]].parameters.truncate(1);
    assert_rejected(break_term(Stage::Cps, unbind), "`y` is not in scope");
}

#[test]
fn closure_hoist_and_lowered_each_ask_for_more() {
    let reach_out = |module: &mut Module| {
        let outer = module.functions[module.top_level[0]].parameters[0];
        let inner = module.functions.values().find(|function| function.closure.is_some()).unwrap().body;
        module.bodies[inner].exit = Exit::Raise { exception: Atom::Var(outer), again: false };
    };
    assert_rejected(break_term(Stage::Closure, reach_out), "`x` is free");
    assert_rejected(break_term(Stage::Closure, |module| module.stage = Stage::Hoist), "not at the top level");
    assert_rejected(break_term(Stage::Hoist, |module| module.stage = Stage::Lowered), "not a variable");
}

#[test]
fn asm() {
    assert_rejected(break_asm(|assembly| drop(assembly.sections[0].lines.remove(1))), "reads `Rx` before it is set");
    assert_rejected(break_asm(|assembly| drop(assembly.sections[1].lines.pop())), "control falls out");
    assert_rejected(break_asm(|assembly| assembly.sections.truncate(1)), "`f.k1` is not defined");
    assert_rejected(break_asm(|assembly| assembly.sections.extend_from_within(..1)), "`f` is defined twice");
    let misname = |assembly: &mut Assembly| {
        assembly.sections[0].lines[1].item = Item::Instruction(Instruction::Integer { to: "x'".into(), value: 0 });
    };
    assert_rejected(break_asm(misname), "cannot be a register");
}
