//! The machine's cells and their copying collector. Cells name each other by index, so nothing is freed by recursion.

use crate::meter::Exhausted;

/// A place in the machine's code.
pub(super) type Code = u32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Ref(u32);

/// The empty list.
pub(super) const NIL: Ref = Ref(0);

/// The least room that a collection leaves. It is small enough to stay in the cache.
const LEAST_ROOM: usize = 1 << 15;

#[derive(Clone, Copy)]
pub(super) enum Cell {
    /// A list, such as an environment. `far` is `2^rank - 1` links on, which makes a look-up logarithmic.
    Link {
        head: Ref,
        tail: Ref,
        far: Ref,
        rank: u8,
    },
    Thunk {
        code: Code,
        env: Ref,
    },
    /// A thunk that is being evaluated. It no longer keeps its environment alive.
    Busy,
    Closure {
        lambda: Code,
        env: Ref,
    },
    Int(Int),
    Bool(bool),
    /// The variable of a lambda whose body is being normalised, by the number of lambdas outside that.
    Variable(u32),
    Free(Code),
    /// What is no function, applied.
    Applied {
        function: Ref,
        argument: Ref,
    },
    /// A tuple, or an operator that cannot go on. The last operand comes first.
    Operation {
        operator: Code,
        operands: Ref,
    },
    /// A list of frames, the top one first.
    Continuation(Ref),
    Frame(Frame),
    Moved(Ref),
}

/// Aligned like the other fields, to keep cells small.
#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
pub(super) struct Int(pub(super) i64);

/// What to do with the value that is being computed.
#[derive(Clone, Copy)]
pub(super) enum Frame {
    /// Apply it, for the application at `code`.
    ApplyTo { argument: Ref, code: Code },
    /// Evaluate the argument of the application at `code`, then apply it to that.
    Argument { code: Code, env: Ref },
    /// Give it to the function.
    Call { function: Ref, code: Code },
    /// Bind it for the body of the `let` at `code`.
    Bind { code: Code, env: Ref },
    /// Add it to the operands that are `done`, and go on with the one at `next`.
    Operand { operator: Code, next: Code, env: Ref, done: Ref },
    /// Put it in the thunk's place.
    Update(Ref),
}

impl Frame {
    pub(super) fn visit(&mut self, visit: &mut impl FnMut(&mut Ref)) {
        match self {
            Self::ApplyTo { argument: one, .. }
            | Self::Argument { env: one, .. }
            | Self::Call { function: one, .. }
            | Self::Bind { env: one, .. }
            | Self::Update(one) => visit(one),
            Self::Operand { env, done, .. } => [env, done].into_iter().for_each(visit),
        }
    }
}

impl Cell {
    fn visit(&mut self, visit: &mut impl FnMut(&mut Ref)) {
        match self {
            Self::Link { head, tail, far, .. } => [head, tail, far].into_iter().for_each(visit),
            Self::Applied { function, argument } => [function, argument].into_iter().for_each(visit),
            Self::Thunk { env: one, .. }
            | Self::Closure { env: one, .. }
            | Self::Operation { operands: one, .. }
            | Self::Continuation(one) => visit(one),
            Self::Frame(frame) => frame.visit(visit),
            Self::Busy | Self::Int(_) | Self::Bool(_) | Self::Variable(_) | Self::Free(_) | Self::Moved(_) => {}
        }
    }
}

pub(super) struct Heap {
    cells: Vec<Cell>,
    spare: Vec<Cell>,
    collect_at: usize,
    /// The most cells in one half.
    limit: usize,
}

impl Heap {
    pub(super) fn new(bytes: u64) -> Self {
        let limit = (bytes / 2 / size_of::<Cell>() as u64).min(u64::from(u32::MAX / 2)) as usize;
        let nil = Cell::Link { head: NIL, tail: NIL, far: NIL, rank: 0 };
        Self { cells: vec![nil], spare: Vec::new(), collect_at: LEAST_ROOM.min(limit), limit }
    }

    #[inline]
    pub(super) fn add(&mut self, cell: Cell) -> Ref {
        self.cells.push(cell);
        Ref(self.cells.len() as u32 - 1)
    }

    #[inline]
    pub(super) fn get(&self, cell: Ref) -> Cell {
        self.cells[cell.0 as usize]
    }

    #[inline]
    pub(super) fn set(&mut self, cell: Ref, new: Cell) {
        self.cells[cell.0 as usize] = new;
    }

    #[inline]
    fn link(&self, list: Ref) -> (Ref, Ref, Ref, u8) {
        let Cell::Link { head, tail, far, rank } = self.get(list) else { unreachable!("a list is made of links") };
        (head, tail, far, rank)
    }

    #[inline]
    pub(super) fn cons(&mut self, head: Ref, tail: Ref) -> Ref {
        let (_, _, tails_far, tails_rank) = self.link(tail);
        let (_, _, beyond, next_rank) = self.link(tails_far);
        let (far, rank) = if tails_rank == next_rank { (beyond, next_rank + 1) } else { (tail, 1) };
        self.add(Cell::Link { head, tail, far, rank })
    }

    #[inline]
    pub(super) fn nth(&self, mut list: Ref, mut index: u32) -> Ref {
        loop {
            let (head, tail, far, rank) = self.link(list);
            let reach = (1 << rank) - 1;
            (list, index) = match index {
                0 => return head,
                _ if reach <= index => (far, index - reach),
                _ => (tail, index - 1),
            };
        }
    }

    pub(super) fn list(&self, list: Ref) -> impl Iterator<Item = Ref> {
        let links = std::iter::successors(Some(list), |&list| Some(self.link(list).1));
        links.take_while(|&list| list != NIL).map(|list| self.link(list).0)
    }

    /// `outside` counts what the machine keeps elsewhere, in cells.
    #[inline]
    pub(super) fn is_due(&self, outside: usize) -> bool {
        self.cells.len() + outside > self.collect_at
    }

    /// How many cells may be added before a collection is due.
    pub(super) fn room(&self, outside: usize) -> usize {
        self.collect_at.saturating_sub(self.cells.len() + outside)
    }

    /// `roots` passes every reference that the machine holds to the function that it is given.
    pub(super) fn collect(
        &mut self,
        outside: usize,
        roots: impl FnOnce(&mut dyn FnMut(&mut Ref)),
    ) -> Result<(), Exhausted> {
        let (from, mut to) = (&mut self.cells, std::mem::take(&mut self.spare));
        to.clear();
        reserve(&mut to, from.len())?;
        let mut forward = |cell: &mut Ref, to: &mut Vec<Cell>| {
            let old = &mut from[cell.0 as usize];
            *cell = if let Cell::Moved(new) = *old { new } else { Ref(to.len() as u32) };
            if !matches!(old, Cell::Moved(_)) {
                to.push(std::mem::replace(old, Cell::Moved(*cell)));
            }
        };
        forward(&mut { NIL }, &mut to);
        roots(&mut |root| forward(root, &mut to));
        let mut scanned = 0;
        while let Some(mut cell) = to.get(scanned).copied() {
            cell.visit(&mut |child| forward(child, &mut to));
            to[scanned] = cell;
            scanned += 1;
        }
        self.spare = std::mem::replace(&mut self.cells, to);
        let live = self.cells.len() + outside;
        self.collect_at = self.limit.min(2 * live + LEAST_ROOM);
        // A heap that is nearly full counts as full, or the run would do little but collect.
        if live > self.limit - self.limit / 8 {
            return Err(Exhausted::Memory);
        }
        // The step that passes `collect_at` adds a few cells more.
        reserve(&mut self.cells, self.collect_at - live + LEAST_ROOM)
    }
}

/// Makes room ahead of time. A `push` that the system refuses, as under `ulimit -v`, would end the process.
pub(super) fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<(), Exhausted> {
    list.try_reserve_exact(more).map_err(|_| Exhausted::Memory)
}
