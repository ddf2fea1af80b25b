//! Carries out Core's primitives, for every engine. Each checks its operands.

mod compare;
mod float_text;
mod hash;

use std::hash::{BuildHasher, RandomState};

use cutaway_lowering::arithmetic::wrap;
use cutaway_lowering::primitive::Primitive::{self, *};
pub(crate) use float_text::float_literal;
pub(crate) use hash::murmur;

use crate::object::{Header, Kind, Store};
use crate::system::{Run, Stop, System};
use crate::terminal::Channel;
use crate::word::{self, Word};

/// The most operands that a primitive takes.
pub(crate) const MAX_OPERANDS: usize = 5;

const OUT_OF_BOUNDS: Stop = Stop::Fault("an index is outside its string");

impl<H: Store> System<'_, H> {
    /// `operands` has exactly as many words as `primitive` takes.
    pub(crate) fn primitive(&mut self, primitive: Primitive, operands: &[Word]) -> Run<Word> {
        if let Some(result) = self.quick_primitive(primitive, operands[0], operands.get(1).copied().unwrap_or(0)) {
            return result;
        }
        self.heed_interrupt()?;
        let heap = &mut self.heap;
        Ok(match (primitive, operands) {
            (FormatFloat, &[conversion, precision, x]) => {
                let text = float_text::format(conversion as u8, precision as i64, heap.float(x)?)?;
                heap.new_string(text.as_bytes())?
            }
            (ParseFloat, &[text]) => {
                let text = str::from_utf8(heap.bytes(text)?).ok();
                let Some(number) = text.and_then(|text| text.parse().ok()) else { return Ok(0) };
                heap.reserve(4)?;
                let number = heap.new_float(number)?;
                heap.block(&[number])?
            }
            (BlockMake, &[length, value]) => heap.filled_block(size(length)?, value)?,
            (BlockSet, &[block, index, value]) => heap.set_field(block, index, value).map(|()| 0)?,
            (StringMake, &[length]) => heap.allocate(Header::new(Kind::String, 0, size(length)?)?)?,
            (StringSet, &[string, index, byte]) => {
                let place = self.within_string(string, index, 1)?;
                self.heap.all_bytes_mut()[place] = byte as u8;
                0
            }
            (StringBlit, &[from, start, to, to_start, length]) => self.blit([from, to], [start, to_start], length)?,
            (Compare | ComparePartial, &[a, b]) => self.compare(a, b, primitive == Compare)? as Word,
            (Hash, &[value]) => hash::hash(heap, value)?.into(),
            (SeededHash, &[leaves, values, seed, value]) => {
                hash::seeded_hash(heap, leaves as i64, values as i64, seed as u32, value)?.into()
            }
            (FloatMulAdd, &[x, y, z]) => heap.new_float(heap.float(x)?.mul_add(heap.float(y)?, heap.float(z)?))?,
            (Write, &[number, string]) => self.terminal.write(channel(number)?, heap.bytes(string)?).map(|()| 0)?,
            (Flush, &[number]) => channel(number).map(|_| self.terminal.flush_soon()).map(|()| 0)?,
            (ReadByte, _) => self.terminal.read_byte()?.map_or(-1, i64::from) as Word,
            (Arguments, _) => self.arguments,
            (Clock, _) => heap.new_float(self.started.elapsed().as_secs_f64())?,
            (Entropy, _) => RandomState::new().hash_one(()) >> 2,
            (Exit, &[status]) => return Err(Stop::Exit(status as u8)),
            (_, &[x]) if let Some(function) = float_function(primitive) => heap.new_float(function(heap.float(x)?))?,
            (_, &[x, y]) if let Some(function) = float_function_of_two(primitive) => {
                heap.new_float(function(heap.float(x)?, heap.float(y)?))?
            }
            _ => return Err(Stop::WRONG_OPERANDS),
        })
    }

    /// The primitives of one or two operands that take a few instructions and touch nothing but the heap.
    #[inline(always)]
    pub(crate) fn quick_primitive(&mut self, primitive: Primitive, a: Word, b: Word) -> Option<Run<Word>> {
        let heap = &mut self.heap;
        let floats = || Ok((heap.float(a)?, heap.float(b)?));
        Some(match primitive {
            IntDiv | IntRem | CheckedDiv if b == 0 => Err(Stop::DIVISION_BY_ZERO),
            CheckedAdd | CheckedSub | CheckedMul | CheckedDiv => primitive
                .on_integers(a as i64, b as i64)
                .map(|result| result as Word)
                .ok_or_else(|| overflow(primitive)),
            IsInt => Ok(word::is_int(a).into()),
            IsFunction => Ok(heap.header(a).is_some_and(|header| header.kind() == Kind::Closure).into()),
            Tag => heap.header(a).ok_or(Stop::Fault("this value has no tag")).map(|header| match header.kind() {
                Kind::Block => header.tag().into(),
                kind => -(kind as i64) as Word,
            }),
            BlockLength => heap.size_of(a, Kind::Block).map(|size| size as Word),
            BlockGet => heap.field(a, b),
            StringLength => heap.size_of(a, Kind::String).map(|size| size as Word),
            StringGet => {
                heap.bytes(a).and_then(|bytes| bytes.get(b as usize).map(|&it| it.into()).ok_or(OUT_OF_BOUNDS))
            }
            Compare | ComparePartial if word::is_int(a) && word::is_int(b) => Ok((a as i64).cmp(&(b as i64)) as Word),
            FloatAdd => floats().and_then(|(x, y)| heap.new_float(x + y)),
            FloatSub => floats().and_then(|(x, y)| heap.new_float(x - y)),
            FloatMul => floats().and_then(|(x, y)| heap.new_float(x * y)),
            FloatDiv => floats().and_then(|(x, y)| heap.new_float(x / y)),
            FloatEqual => floats().map(|(x, y)| (x == y).into()),
            FloatNotEqual => floats().map(|(x, y)| (x != y).into()),
            FloatLess => floats().map(|(x, y)| (x < y).into()),
            FloatLessEqual => floats().map(|(x, y)| (x <= y).into()),
            FloatGreater => floats().map(|(x, y)| (x > y).into()),
            FloatGreaterEqual => floats().map(|(x, y)| (x >= y).into()),
            FloatOfInt => heap.new_float(a as i64 as f64),
            IntOfFloat => heap.float(a).map(|x| if x.abs() < -(i64::MIN as f64) { wrap(x as i64) as Word } else { 0 }),
            _ => Ok(primitive.on_integers(a as i64, b as i64)? as Word),
        })
    }

    /// The place in memory of the byte `start`, if `length` bytes from there are inside `string`.
    #[inline]
    fn within_string(&self, string: Word, start: Word, length: Word) -> Run<usize> {
        let size = self.heap.size_of(string, Kind::String)? as Word;
        if start <= size && length <= size - start {
            Ok(word::address(string) * 8 + start as usize)
        } else {
            Err(OUT_OF_BOUNDS)
        }
    }

    fn blit(&mut self, [from, to]: [Word; 2], starts: [Word; 2], length: Word) -> Run<Word> {
        let (source, target) =
            (self.within_string(from, starts[0], length)?, self.within_string(to, starts[1], length)?);
        self.heap.all_bytes_mut().copy_within(source..source + length as usize, target);
        Ok(0)
    }
}

fn size(length: Word) -> Run<usize> {
    usize::try_from(length as i64).map_err(|_| Stop::Fault("a length is negative"))
}

fn channel(number: Word) -> Run<Channel> {
    match number {
        1 => Ok(Channel::Output),
        2 => Ok(Channel::Errors),
        _ => Err(Stop::Fault("there is no such output channel")),
    }
}

pub(crate) fn float_function(primitive: Primitive) -> Option<fn(f64) -> f64> {
    Some(match primitive {
        FloatNegate => |x| -x,
        FloatAbs => f64::abs,
        FloatSqrt => f64::sqrt,
        FloatExp => f64::exp,
        FloatExpm1 => f64::exp_m1,
        FloatLog => f64::ln,
        FloatLog2 => f64::log2,
        FloatExp2 => f64::exp2,
        FloatLog10 => f64::log10,
        FloatLog1p => f64::ln_1p,
        FloatSin => f64::sin,
        FloatCos => f64::cos,
        FloatTan => f64::tan,
        FloatAsin => f64::asin,
        FloatAcos => f64::acos,
        FloatAtan => f64::atan,
        FloatSinh => f64::sinh,
        FloatCosh => f64::cosh,
        FloatTanh => f64::tanh,
        FloatCeil => f64::ceil,
        FloatFloor => f64::floor,
        _ => return None,
    })
}

pub(crate) fn float_function_of_two(primitive: Primitive) -> Option<fn(f64, f64) -> f64> {
    Some(match primitive {
        FloatRem => |x, y| x % y,
        FloatPow => f64::powf,
        FloatAtan2 => f64::atan2,
        FloatHypot => f64::hypot,
        FloatCopySign => f64::copysign,
        _ => return None,
    })
}

#[cold]
fn overflow(primitive: Primitive) -> Stop {
    Stop::Fault(match primitive {
        CheckedAdd => "integer overflow: the result of + does not fit 63 bits",
        CheckedSub => "integer overflow: the result of - does not fit 63 bits",
        CheckedMul => "integer overflow: the result of * does not fit 63 bits",
        _ => "integer overflow: the quotient does not fit 63 bits",
    })
}
