//! The numbers of OCaml's `Hashtbl.hash`: 32-bit MurmurHash3 over the first parts of a value, breadth first.

use crate::object::{Kind, Store};
use crate::system::Run;
use crate::word::Word;

/// The walk ends after this many numbers and strings,
const MAX_LEAVES: i64 = 10;
/// and never looks at more values than this.
const MAX_VALUES: usize = 100;

/// The most values that a program may ask to have looked at.
const MAX_VALUES_ASKED: usize = 256;

/// The constants, which native code needs too.
pub(crate) mod murmur {
    pub(crate) const DATA_FACTORS: [u32; 2] = [0xcc9e_2d51, 0x1b87_3593];
    pub(crate) const STEP: u32 = 0xe654_6b64;
    /// Each shifts the state into itself, and multiplies it.
    pub(crate) const LAST_ROUNDS: [(u32, u32); 3] = [(16, 0x85eb_ca6b), (13, 0xc2b2_ae35), (16, 1)];
    pub(crate) const KEPT_BITS: u32 = 0x3fff_ffff;
}

pub(super) fn hash(heap: &impl Store, value: Word) -> Run<u32> {
    walk(heap, MAX_LEAVES, Murmur(0), &mut [value; MAX_VALUES])
}

pub(super) fn seeded_hash(heap: &impl Store, leaves: i64, values: i64, seed: u32, value: Word) -> Run<u32> {
    let values = usize::try_from(values).unwrap_or(MAX_VALUES_ASKED).clamp(1, MAX_VALUES_ASKED);
    walk(heap, leaves, Murmur(seed), &mut [value; MAX_VALUES_ASKED][..values])
}

/// `queue` starts with the value, and has room for all the parts that may be looked at.
fn walk(heap: &impl Store, most_leaves: i64, mut state: Murmur, queue: &mut [Word]) -> Run<u32> {
    let (mut next, mut end, mut leaves) = (0, 1, 0);
    while next < end && leaves < most_leaves {
        let value = queue[next];
        next += 1;
        match heap.header(value).map(|header| (header.kind(), header.tag())) {
            Some((Kind::Block, tag)) => {
                let fields = heap.values(value)?;
                state.mix((fields.len() as u32) << 10 | tag);
                for field in fields.take(queue.len() - end) {
                    queue[end] = field;
                    end += 1;
                }
                continue;
            }
            None => state.integer(value as i64),
            Some((Kind::String, _)) => state.string(heap.bytes(value)?),
            Some((Kind::Float, _)) => state.float(heap.float(value)?),
            // OCaml hashes the address of the code, which no program can rely on.
            Some((Kind::Closure, _)) => {}
        }
        leaves += 1;
    }
    Ok(state.finish() & murmur::KEPT_BITS)
}

struct Murmur(u32);

impl Murmur {
    fn mix(&mut self, data: u32) {
        let data = data.wrapping_mul(murmur::DATA_FACTORS[0]).rotate_left(15).wrapping_mul(murmur::DATA_FACTORS[1]);
        self.0 = (self.0 ^ data).rotate_left(13).wrapping_mul(5).wrapping_add(murmur::STEP);
    }

    /// OCaml hashes its tagged form, 2n + 1, folded so that small integers hash as on a 32-bit machine.
    fn integer(&mut self, value: i64) {
        let tagged = value << 1 | 1;
        self.mix((tagged ^ tagged >> 32 ^ tagged >> 63) as u32);
    }

    fn float(&mut self, value: f64) {
        // Floats that compare as equal must hash alike: every NaN, and both zeros.
        let bits = if value.is_nan() { 0x7ff0_0000_0000_0001 } else { (value + 0.0).to_bits() };
        self.mix(bits as u32);
        self.mix((bits >> 32) as u32);
    }

    fn string(&mut self, bytes: &[u8]) {
        for part in bytes.chunks(4) {
            self.mix(part.iter().rev().fold(0, |data, &byte| data << 8 | u32::from(byte)));
        }
        self.0 ^= bytes.len() as u32;
    }

    fn finish(self) -> u32 {
        murmur::LAST_ROUNDS
            .into_iter()
            .fold(self.0, |state, (shift, factor)| (state ^ state >> shift).wrapping_mul(factor))
    }
}
