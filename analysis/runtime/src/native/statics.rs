//! The memory that a run starts with: the cells, the program's data, and a descriptor for each piece of code.

use std::ops::Range;

use cutaway_lowering::Location;
use cutaway_lowering::asm::Data;

use super::abi::{Cell, DESCRIPTOR_NOTE, DESCRIPTOR_WORDS, integer, pointer_offset};
use super::catalog::{Catalog, DataEntry};
use super::ir::{DataId, Entry, MAX_APPLIED, SectionId};
use crate::object::{Header, Kind, UNFILLED_LOCATION};
use crate::system::Run;
use crate::word::Word;

/// Something that code finds at a fixed offset in a run's memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Static {
    Data(DataId),
    Descriptor(SectionId),
    Arguments,
}

/// Objects are given by the index of their first field.
pub(super) struct Statics {
    pub(super) words: Vec<Word>,
    /// The words that hold an offset, to which a run adds the address of its memory.
    pub(super) offsets: Vec<usize>,
    /// The words that a program can change. The headers among them are even, like integers.
    pub(super) roots: Range<usize>,
    pub(super) data: Vec<usize>,
    pub(super) arguments: usize,
    /// Each initializer's continuation, and the outermost handler, for when those are closures.
    pub(super) finishes: Vec<usize>,
    pub(super) uncaught: usize,
    descriptors: usize,
    sections: usize,
}

impl Statics {
    pub(super) fn new(catalog: &Catalog<'_>, initializers: usize, arguments: &[String]) -> Run<Self> {
        let mut statics = Self {
            words: vec![0; Cell::Handler as usize + 1],
            offsets: Vec::new(),
            roots: 0..0,
            data: vec![0; catalog.data.len()],
            arguments: 0,
            finishes: Vec::new(),
            uncaught: 0,
            descriptors: 0,
            sections: catalog.code.len(),
        };
        let (changing, fixed): (Vec<_>, Vec<_>) =
            catalog.data.iter().enumerate().partition(|(_, entry)| matches!(entry.data, Data::Words(_)));
        for (id, entry) in changing {
            statics.data[id] = statics.add_data(catalog, entry)?;
        }
        statics.arguments = statics.add(Kind::Block, &vec![0; arguments.len()])?;
        statics.roots = Cell::Handler as usize..statics.words.len();
        statics.add_descriptors(catalog);
        for (id, entry) in fixed {
            statics.data[id] = statics.add_data(catalog, entry)?;
        }
        for (index, argument) in arguments.iter().enumerate() {
            let string = statics.add_string(argument.as_bytes())?;
            statics.set_offset(statics.arguments + index, pointer_offset(string));
        }
        for next in 1..=initializers {
            let closure = statics.add_closure(Entry::Finish, &[0, integer(next as i64)])?;
            statics.finishes.push(closure);
        }
        statics.uncaught = statics.add_closure(Entry::Uncaught, &[0])?;
        Ok(statics)
    }

    /// Every entry, in the order of [`Self::number_of`], with some twice to fill their descriptors.
    pub(super) fn entries(&self) -> impl Iterator<Item = Entry> + use<> {
        let of_section =
            |id| (1..=MAX_APPLIED).map(move |n| if n == 1 { Entry::Section(id) } else { Entry::Applied(id, n) });
        let others = [Entry::Finish, Entry::Uncaught].into_iter().flat_map(|entry| [entry; MAX_APPLIED]);
        (0..self.sections).flat_map(of_section).chain(others)
    }

    pub(super) fn number_of(&self, entry: Entry) -> usize {
        match entry {
            Entry::Section(section) => section * MAX_APPLIED,
            Entry::Applied(section, count) => section * MAX_APPLIED + count - 1,
            Entry::Finish => self.sections * MAX_APPLIED,
            Entry::Uncaught => (self.sections + 1) * MAX_APPLIED,
        }
    }

    /// The word of a descriptor that holds the entry's address.
    pub(super) fn word_of(&self, entry: Entry) -> usize {
        let number = self.number_of(entry);
        self.descriptors + number / MAX_APPLIED * DESCRIPTOR_WORDS + number % MAX_APPLIED
    }

    pub(super) fn first_word(&self, which: Static) -> usize {
        match which {
            Static::Data(data) => self.data[data],
            Static::Descriptor(section) => self.word_of(Entry::Section(section)),
            Static::Arguments => self.arguments,
        }
    }

    /// The header and the words of an object.
    pub(super) fn object(&self, first_field: usize) -> &[Word] {
        &self.words[first_field - 1..][..Header(self.words[first_field - 1]).footprint()]
    }

    fn add_descriptors(&mut self, catalog: &Catalog<'_>) {
        self.descriptors = self.words.len();
        for is_users in (0..self.sections).map(|section| catalog.is_users(section)).chain([true; 2]) {
            let mut descriptor = [0; DESCRIPTOR_WORDS];
            descriptor[DESCRIPTOR_NOTE] = if is_users { Cell::Ignored } else { Cell::LibraryCall }.offset() as Word;
            self.words.extend(descriptor);
        }
    }

    fn add_data(&mut self, catalog: &Catalog<'_>, entry: &DataEntry<'_>) -> Run<usize> {
        match entry.data {
            Data::Words(words) => self.add(Kind::Block, &Vec::from_iter(words.iter().map(|&word| integer(word)))),
            Data::Closure(label) => self.add_closure(Entry::Section(catalog.section(label)?), &[0]),
            Data::String(bytes) => self.add_string(bytes),
            Data::Float(bits) => self.add(Kind::Float, &[*bits]),
            Data::Location(range) => self.add_location(entry.unit.location(*range).ok_or(UNFILLED_LOCATION)?),
            Data::Located(location) => self.add_location(location),
        }
    }

    fn add(&mut self, kind: Kind, fields: &[Word]) -> Run<usize> {
        self.words.push(Header::new(kind, 0, fields.len())?.0);
        self.words.extend(fields);
        Ok(self.words.len() - fields.len())
    }

    fn add_closure(&mut self, entry: Entry, fields: &[Word]) -> Run<usize> {
        let closure = self.add(Kind::Closure, fields)?;
        self.set_offset(closure, self.word_of(entry) as Word * 8);
        Ok(closure)
    }

    fn add_string(&mut self, bytes: &[u8]) -> Run<usize> {
        self.words.push(Header::new(Kind::String, 0, bytes.len())?.0);
        let string = self.words.len();
        self.words.resize(string + bytes.len().div_ceil(8), 0);
        bytemuck::cast_slice_mut(&mut self.words[string..])[..bytes.len()].copy_from_slice(bytes);
        Ok(string)
    }

    fn add_location(&mut self, location: &Location) -> Run<usize> {
        let file = self.add_string(location.file.as_bytes())?;
        let block = self.add(Kind::Block, &[0, integer(location.line.into()), integer(location.column.into())])?;
        self.set_offset(block, pointer_offset(file));
        Ok(block)
    }

    fn set_offset(&mut self, index: usize, offset: Word) {
        self.words[index] = offset;
        self.offsets.push(index);
    }
}
