//! The verifier's stack types, deeper than a listing would have them.

#[allow(dead_code, reason = "the crate uses more of it")]
#[path = "../src/jbc/stack.rs"]
mod stack;

use cutaway_syntax::jbc::opcode::Kind;

use self::stack::{Rest, Stack, Stacks};

#[test]
fn a_join_keeps_the_common_top_at_any_depth() {
    for common in 0..200 {
        let mut stacks = Stacks::new();
        let [a, b] = [Kind::Int, Kind::Ref].map(|bottom| {
            let top = (0..common).map(|index| if index % 3 == 0 { Kind::Ref } else { Kind::Int });
            [bottom].into_iter().chain(top).fold(Stack::EMPTY, |stack, kind| stacks.push(stack, kind))
        });
        let joined = stacks.join(a, b);
        assert_eq!((joined.known, joined.rest), (common, Rest::Any));
        assert!(stacks.are_equal(joined, stacks.join(b, a)));
    }
}
