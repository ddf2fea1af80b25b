//! OCaml's structural comparison, without recursion.

use std::cmp::Ordering;

use crate::object::{Header, Kind, Store};
use crate::system::{Run, Stop, System};
use crate::word::Word;

const MET_FUNCTION: i64 = 2;
const MET_NAN: i64 = 3;
/// Comparing a cyclic value never ends, so this many pairs cost one step of fuel.
const PAIRS_PER_STEP: u64 = 256;

/// Two blocks that agree before the field `next`.
struct Unfinished {
    blocks: (Word, Word),
    next: Word,
    size: Word,
}

impl<H: Store> System<'_, H> {
    /// In the `total` order NaN equals itself and is below every other float.
    pub(crate) fn compare(&mut self, mut a: Word, mut b: Word, total: bool) -> Run<i64> {
        let mut unfinished: Vec<Unfinished> = Vec::new();
        for pairs in 1_u64.. {
            if pairs.is_multiple_of(PAIRS_PER_STEP) {
                self.spend(1)?;
                self.heed_interrupt()?;
            }
            let order = match (self.heap.header(a), self.heap.header(b)) {
                _ if a == b && total => Ordering::Equal,
                (None, None) => (a as i64).cmp(&(b as i64)),
                (None, Some(_)) => Ordering::Less,
                (Some(_), None) => Ordering::Greater,
                (Some(x), Some(y)) if rank(x) != rank(y) => rank(x).cmp(&rank(y)),
                (Some(x), Some(y)) => match x.kind() {
                    Kind::Closure => return Ok(MET_FUNCTION),
                    Kind::String => {
                        self.heed_interrupt()?;
                        self.heap.bytes(a)?.cmp(self.heap.bytes(b)?)
                    }
                    Kind::Float => {
                        let (x, y) = (self.heap.float(a)?, self.heap.float(b)?);
                        match x.partial_cmp(&y) {
                            Some(order) => order,
                            None if total => y.is_nan().cmp(&x.is_nan()),
                            None => return Ok(MET_NAN),
                        }
                    }
                    Kind::Block if x.size() != y.size() || x.size() == 0 => x.size().cmp(&y.size()),
                    Kind::Block => {
                        if x.size() > 1 {
                            self.postpone(
                                Unfinished { blocks: (a, b), next: 1, size: x.size() as Word },
                                &mut unfinished,
                            )?;
                        }
                        (a, b) = (self.heap.field(a, 0)?, self.heap.field(b, 0)?);
                        continue;
                    }
                },
            };
            let Some(rest) = unfinished.last_mut().filter(|_| order.is_eq()) else { return Ok(order as i64) };
            (a, b) = (self.heap.field(rest.blocks.0, rest.next)?, self.heap.field(rest.blocks.1, rest.next)?);
            rest.next += 1;
            if rest.next == rest.size {
                unfinished.pop();
            }
        }
        Err(Stop::OutOfFuel)
    }

    /// Only a cyclic value can be deeper than the heap has room for blocks.
    fn postpone(&self, rest: Unfinished, unfinished: &mut Vec<Unfinished>) -> Run<()> {
        if unfinished.len() > self.heap.limit() / 3 || unfinished.try_reserve(1).is_err() {
            return Err(Stop::HeapFull);
        }
        unfinished.push(rest);
        Ok(())
    }
}

/// Orders objects as OCaml's tags do: blocks by tag, then functions, strings and floats.
fn rank(header: Header) -> (u8, u32) {
    (header.kind() as u8, header.tag())
}
