//! The ranking model: a sum of decision trees, which `training/train.py` writes to `model.txt`.

use std::sync::LazyLock;

/// In prefix order, so the branch for smaller values follows its test.
enum Node {
    Test { feature: usize, threshold: f32, otherwise: usize },
    Leaf(f32),
}

/// A line for each tree. A word is `feature<threshold`, or the value of a leaf.
static TREES: LazyLock<Vec<Vec<Node>>> =
    LazyLock::new(|| include_str!("model.txt").lines().filter(|line| !line.starts_with('#')).map(tree).collect());

fn tree(line: &str) -> Vec<Node> {
    let (mut nodes, mut open) = (Vec::new(), Vec::new());
    for word in line.split(' ') {
        let next = nodes.len() + 1;
        if let Some((feature, threshold)) = word.split_once('<') {
            let (feature, threshold) =
                feature.parse().ok().zip(threshold.parse().ok()).expect("the model is well formed");
            open.push(nodes.len());
            nodes.push(Node::Test { feature, threshold, otherwise: 0 });
        } else {
            nodes.push(Node::Leaf(word.parse().expect("the model is well formed")));
            if let Some(Node::Test { otherwise, .. }) = open.pop().map(|test| &mut nodes[test]) {
                *otherwise = next;
            }
        }
    }
    nodes
}

/// The higher, the likelier it is that the learner would change the expression.
pub(super) fn score(features: &[f32]) -> f32 {
    let value = |nodes: &Vec<Node>| {
        let mut at = 0;
        loop {
            at = match nodes[at] {
                Node::Test { feature, threshold, .. } if features[feature] < threshold => at + 1,
                Node::Test { otherwise, .. } => otherwise,
                Node::Leaf(value) => return value,
            };
        }
    };
    TREES.iter().map(value).sum()
}
