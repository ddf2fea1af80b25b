//! Dominators by the semi-NCA algorithm. The simpler iterative one is quadratic on a long `match`, where thousands of
//! tests in a row share one fallback.

const NONE: usize = usize::MAX;

pub(super) struct Dominators {
    /// The blocks that each one immediately dominates. The last entry is for a root above all the given ones.
    pub(super) children: Vec<Vec<usize>>,
    /// For each block, the joins at which its dominance ends.
    pub(super) frontiers: Vec<Vec<usize>>,
    /// When a walk of the tree enters and leaves each block.
    visits: Vec<(usize, usize)>,
}

impl Dominators {
    /// Every block must be reachable from one of `roots`.
    pub(super) fn new(predecessors: &[Vec<usize>], successors: &[Vec<usize>], roots: &[usize]) -> Self {
        let top = predecessors.len();
        let mut predecessors = predecessors.to_vec();
        predecessors.push(Vec::new());
        roots.iter().for_each(|&root| predecessors[root].push(top));
        let parents =
            immediate_dominators(&predecessors, |block| if block == top { roots } else { &successors[block] });

        let (mut children, mut frontiers) = (vec![Vec::new(); top + 1], vec![Vec::new(); top + 1]);
        for block in 0..top {
            children[parents[block]].push(block);
            for &before in &predecessors[block] {
                let mut runner = before;
                while runner != parents[block] && frontiers[runner].last() != Some(&block) {
                    frontiers[runner].push(block);
                    runner = parents[runner];
                }
            }
        }
        let mut dominators = Self { children, frontiers, visits: Vec::new() };
        let mut visits = vec![(0, 0); top + 1];
        for (time, (block, is_entering)) in dominators.walk().enumerate() {
            *(if is_entering { &mut visits[block].0 } else { &mut visits[block].1 }) = time;
        }
        dominators.visits = visits;
        dominators
    }

    /// Each block twice: on entering it, and after all that it dominates.
    pub(super) fn walk(&self) -> impl Iterator<Item = (usize, bool)> {
        let mut waiting: Vec<_> = self.children[self.children.len() - 1].iter().map(|&root| (root, true)).collect();
        std::iter::from_fn(move || {
            let (block, is_entering) = waiting.pop()?;
            if is_entering {
                waiting.push((block, false));
                waiting.extend(self.children[block].iter().map(|&child| (child, true)));
            }
            Some((block, is_entering))
        })
    }

    pub(super) fn strictly_dominates(&self, above: usize, below: usize) -> bool {
        self.visits[above].0 < self.visits[below].0 && self.visits[below].1 < self.visits[above].1
    }
}

/// The root is the last block.
fn immediate_dominators<'a>(predecessors: &[Vec<usize>], successors: impl Fn(usize) -> &'a [usize]) -> Vec<usize> {
    // From here on, a block is known by its place in a depth-first walk.
    let (mut number, mut blocks, mut parent) = (vec![NONE; predecessors.len()], Vec::new(), Vec::new());
    let mut waiting = vec![(predecessors.len() - 1, 0)];
    while let Some((block, from)) = waiting.pop() {
        if number[block] == NONE {
            number[block] = blocks.len();
            waiting.extend(successors(block).iter().rev().map(|&next| (next, blocks.len())));
            blocks.push(block);
            parent.push(from);
        }
    }

    let mut semi: Vec<usize> = (0..blocks.len()).collect();
    // A forest of the blocks done so far, with the least semidominator on the way to each one's ancestor.
    let (mut ancestor, mut least, mut path) = (parent.clone(), semi.clone(), Vec::new());
    for current in (1..blocks.len()).rev() {
        for before in predecessors[blocks[current]].iter().map(|&before| number[before]) {
            let mut step = before;
            while step > current && ancestor[step] > current {
                path.push(step);
                step = ancestor[step];
            }
            while let Some(step) = path.pop() {
                least[step] = least[step].min(least[ancestor[step]]);
                ancestor[step] = ancestor[ancestor[step]];
            }
            semi[current] = semi[current].min(least[before]);
        }
        least[current] = semi[current];
    }

    for current in 1..blocks.len() {
        while parent[current] > semi[current] {
            parent[current] = parent[parent[current]];
        }
    }
    number.iter().map(|&place| blocks[parent[place]]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every graph of four blocks in which block 0 reaches them all, against the definition.
    #[test]
    fn a_dominator_is_on_every_path() {
        let mut graphs = 0;
        for edges in 0..1 << 16 {
            let has_edge = |from: usize, to: usize| edges >> (4 * from + to) & 1 == 1;
            let successors: Vec<Vec<_>> =
                (0..4).map(|from| (0..4).filter(|&to| has_edge(from, to)).collect()).collect();
            let predecessors: Vec<Vec<_>> = (0..4).map(|to| (0..4).filter(|&it| has_edge(it, to)).collect()).collect();
            let reached_without = |avoided: usize| {
                let (mut reached, mut waiting) = ([false; 4], vec![0]);
                while let Some(block) = waiting.pop() {
                    if block != avoided && !std::mem::replace(&mut reached[block], true) {
                        waiting.extend(&successors[block]);
                    }
                }
                reached
            };
            if reached_without(NONE) == [true; 4] {
                graphs += 1;
                let dominators = Dominators::new(&predecessors, &successors, &[0]);
                for (above, below) in (0..16).map(|pair| (pair / 4, pair % 4)) {
                    let expected = above != below && !reached_without(above)[below];
                    assert_eq!(dominators.strictly_dominates(above, below), expected, "{successors:?}");
                }
            }
        }
        assert!(graphs > 30_000);
    }
}
