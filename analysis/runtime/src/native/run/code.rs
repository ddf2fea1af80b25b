//! The memory that holds machine code. It is never writable and executable at once.
//!
//! An entry is compiled when it is first called. Until then its callers go to a stub, which is itself a request.

use memmap2::{Mmap, MmapMut};
use rustc_hash::FxHashMap;

use super::region::map;
use super::switch::TO_RUNTIME;
use crate::native::abi::{Service, Target};
use crate::native::compile::{FrameRoots, MachineCode, failure};
use crate::native::ir::Entry;
use crate::native::statics::Statics;
use crate::system::{Run, Site};
use crate::word::Word;

/// Any place in so many can reach any other with a 32-bit distance.
pub(super) const MAX_BYTES: usize = 1 << 28;
const ALIGNMENT: usize = 32;
const CALL: u8 = 0xe8;
const STUB_BYTES: usize = 5;

/// Why native code has stopped. It is known by the address that it would return to.
#[derive(Debug, Clone, Copy)]
pub(super) enum Request {
    Service(Service, Site),
    Compile(Entry),
    /// The function that the runtime called has returned.
    Finish,
}

pub(super) struct CodeSpace {
    /// Absent only while it is being written.
    executable: Option<Mmap>,
    start: Word,
    used: usize,
    /// What each stub stands for. They follow [`TO_RUNTIME`].
    stubs: Vec<Request>,
    services: FxHashMap<Word, Request>,
    /// Where each target starts that has been compiled.
    starts: FxHashMap<Target, usize>,
    /// The calls that still go to each entry's stub.
    callers: FxHashMap<Target, Vec<usize>>,
    pub(super) roots: FxHashMap<Word, FrameRoots>,
}

impl CodeSpace {
    pub(super) fn new(statics: &Statics, capacity: usize) -> Run<Self> {
        let stubs = Vec::from_iter([Request::Finish].into_iter().chain(statics.entries().map(Request::Compile)));
        let mut bytes = map(capacity.max(stub_place(stubs.len())))?;
        bytes[..TO_RUNTIME.len()].copy_from_slice(&TO_RUNTIME);
        for stub in (0..stubs.len()).map(stub_place) {
            bytes[stub] = CALL;
            aim(&mut bytes, stub + 1, 0);
        }
        let (start, used) = (bytes.as_ptr().addr() as Word, stub_place(stubs.len()));
        let (services, starts, callers, roots) = Default::default();
        Ok(Self { executable: Some(seal(bytes)?), start, used, stubs, services, starts, callers, roots })
    }

    /// Where a function that the runtime calls returns to.
    pub(super) fn finish(&self) -> Word {
        self.start + stub_place(0) as Word
    }

    /// The entry's code, or else its stub.
    pub(super) fn address(&self, entry: Entry, statics: &Statics) -> Word {
        self.start + self.place(entry, statics) as Word
    }

    fn place(&self, entry: Entry, statics: &Statics) -> usize {
        self.starts.get(&Target::Entry(entry)).copied().unwrap_or_else(|| stub_place(1 + statics.number_of(entry)))
    }

    pub(super) fn has(&self, target: Target) -> bool {
        self.starts.contains_key(&target)
    }

    #[inline]
    pub(super) fn request(&self, returns_to: Word) -> Option<Request> {
        let stub = || ((returns_to - self.start) as usize).checked_sub(stub_place(1)).map(|it| it / STUB_BYTES);
        self.services.get(&returns_to).or_else(|| self.stubs.get(stub()?)).copied()
    }

    /// Adds the code of a target, and sends its callers there.
    pub(super) fn add(&mut self, own: Target, code: MachineCode, statics: &Statics) -> Run<()> {
        let start = self.used.next_multiple_of(ALIGNMENT);
        self.used = start + code.bytes.len();
        let executable = self.executable.take().filter(|bytes| self.used <= bytes.len());
        let mut bytes = executable.ok_or_else(|| failure("there is too much of it"))?.make_mut().map_err(failure)?;
        bytes[start..self.used].copy_from_slice(&code.bytes);
        self.starts.insert(own, start);
        for (offset, target) in code.references {
            let (place, target) = (start + offset, target.ok_or_else(|| failure("it names the cells"))?);
            let destination = match (target, self.starts.get(&target)) {
                (_, Some(&start)) => start,
                (Target::Service(service, site), _) => {
                    self.services.insert(self.start + place as Word + 4, Request::Service(service, site));
                    let shortcut =
                        if let Service::Primitive(it, _) = service { Some(Target::Shortcut(it)) } else { None };
                    shortcut.filter(|&it| it != own).and_then(|it| self.starts.get(&it)).copied().unwrap_or(0)
                }
                (Target::Entry(entry), _) => {
                    self.callers.entry(target).or_default().push(place);
                    self.place(entry, statics)
                }
                _ => return Err(failure("a part of the runtime is missing")),
            };
            aim(&mut bytes, place, destination);
        }
        self.callers.remove(&own).into_iter().flatten().for_each(|place| aim(&mut bytes, place, start));
        self.roots.extend(code.roots.into_iter().map(|(offset, roots)| (self.start + (start + offset) as Word, roots)));
        self.executable = Some(seal(bytes)?);
        Ok(())
    }
}

fn stub_place(number: usize) -> usize {
    TO_RUNTIME.len() + number * STUB_BYTES
}

/// Fills in the distance of a call or a jump, which counts from the end of the instruction.
fn aim(bytes: &mut [u8], place: usize, destination: usize) {
    bytes[place..][..4].copy_from_slice(&(destination as i32 - (place + 4) as i32).to_le_bytes());
}

fn seal(bytes: MmapMut) -> Run<Mmap> {
    let denied = |error| failure(format!("the system denies executable memory; use --via asm: {error}"));
    bytes.make_exec().map_err(denied)
}

/// A hardened system lets no process execute what it has written.
pub(super) fn may_execute() -> bool {
    map(1).and_then(seal).is_ok_and(|page| page.make_mut().is_ok())
}
