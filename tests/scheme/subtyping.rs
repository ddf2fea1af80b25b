//! Subtyping of random recursive types, against a comparison of their unfoldings to a fixed depth.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::support::{diagnostics, generated};

/// A graph: each node is a constructor, and the nodes of its parts. Node 0 is the type.
#[derive(Clone)]
struct Type(Vec<(&'static str, Vec<usize>)>);

const SHAPES: [&str; 8] = [
    "int",
    "(recordof (a #))",
    "(recordof (a #) (b #))",
    "(oneof (a #))",
    "(oneof (a #) (b #))",
    "(-> (#) #)",
    "(listof #)",
    "(cellof #)",
];

impl Type {
    fn random(random: &mut ChaCha8Rng) -> Self {
        let node = |_| {
            let shape = SHAPES[random.random_range(0..8)];
            (shape, shape.matches('#').map(|_| random.random_range(0..3)).collect())
        };
        Self((0..3).map(node).collect())
    }

    /// With a field or a tag more or less.
    fn changed(&self, random: &mut ChaCha8Rng) -> Self {
        let (mut new, at) = (self.clone(), random.random_range(0..3));
        let shape = SHAPES[[0, 2, 1, 4, 3, 5, 6, 7][SHAPES.iter().position(|&it| it == self.0[at].0).unwrap()]];
        new.0[at].0 = shape;
        new.0[at].1.resize(shape.matches('#').count(), random.random_range(0..3));
        new
    }

    fn text(&self, node: usize, open: &[usize]) -> String {
        if open.contains(&node) {
            return format!("t{node}");
        }
        let (shape, parts) = &self.0[node];
        let body = parts
            .iter()
            .fold(shape.to_string(), |text, &part| text.replacen('#', &self.text(part, &[open, &[node]].concat()), 1));
        format!("(recof t{node} {body})")
    }
}

fn is_below((a, at): (&Type, usize), (b, other): (&Type, usize), depth: u32) -> bool {
    let ((lower, below), (upper, above)) = (&a.0[at], &b.0[other]);
    let with = |part: usize| is_below((a, below[part]), (b, above[part]), depth - 1);
    let against = |part: usize| is_below((b, above[part]), (a, below[part]), depth - 1);
    match &lower[..3] {
        _ if depth == 0 => true,
        kind if kind != &upper[..3] => false,
        "(re" => below.len() >= above.len() && (0..above.len()).all(with),
        "(on" => below.len() <= above.len() && (0..below.len()).all(with),
        "(->" => against(0) && with(1),
        "(ce" => with(0) && against(0),
        _ => (0..below.len()).all(with),
    }
}

#[test]
fn it_is_a_preorder_that_agrees_with_unfolding() {
    let chains = generated(400, |random| {
        let first = Type::random(random);
        let second = first.changed(random);
        [second.changed(random), second, first]
    });
    let pairs = Vec::from_iter(chains.iter().flat_map(|chain| (0..9).map(|it| (&chain[it / 3], &chain[it % 3]))));
    let lines = pairs.iter().map(|(a, b)| format!("(lambda ((x {})) (the {} x))\n", a.text(0, &[]), b.text(0, &[])));
    let mut holds = vec![true; pairs.len()];
    for error in diagnostics("xsp", &String::from_iter(lines)) {
        assert_eq!(error["code"], "type-mismatch");
        holds[error["span"][0].as_u64().unwrap() as usize - 1] = false;
    }
    for (&(a, b), &holds) in pairs.iter().zip(&holds) {
        assert_eq!(holds, is_below((a, 0), (b, 0), 10), "{} and {}", a.text(0, &[]), b.text(0, &[]));
    }
    for below in holds.chunks(9) {
        assert!((0..3).all(|it| below[4 * it]));
        assert!((0..27).all(|it| !(below[it / 3] && below[it % 9]) || below[it / 9 * 3 + it % 3]));
    }
    assert!(holds.iter().filter(|&&it| !it).count() > 200);
}
