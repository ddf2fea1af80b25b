//! Buffers a run's output, and keeps standard output and standard error in the order they were written.

use std::io::{self, ErrorKind};

use crate::Console;
use crate::system::{Run, Stop};

const BUFFER_BYTES: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Channel {
    Output,
    Errors,
}

pub(crate) struct Terminal<'a> {
    console: Console<'a>,
    buffer: Vec<u8>,
    /// Where `buffer` is going.
    channel: Channel,
    flush_is_due: bool,
}

impl<'a> Terminal<'a> {
    pub(crate) fn new(console: Console<'a>) -> Self {
        Self { console, buffer: Vec::new(), channel: Channel::Output, flush_is_due: false }
    }

    pub(crate) fn write(&mut self, channel: Channel, bytes: &[u8]) -> Run<()> {
        if channel != self.channel {
            self.flush()?;
            self.channel = channel;
        }
        for part in bytes.chunks(BUFFER_BYTES) {
            self.buffer.extend_from_slice(part);
            if self.buffer.len() >= BUFFER_BYTES {
                self.flush()?;
            }
        }
        Ok(())
    }

    /// Asks for a flush at the next [`Terminal::tick`], so that flushing every line costs no more than flushing once.
    pub(crate) fn flush_soon(&mut self) {
        self.flush_is_due = true;
    }

    /// Called every few milliseconds of a run.
    pub(crate) fn tick(&mut self) -> Run<()> {
        if self.flush_is_due { self.flush() } else { Ok(()) }
    }

    pub(crate) fn flush(&mut self) -> Run<()> {
        self.flush_is_due = false;
        if self.buffer.is_empty() {
            return Ok(());
        }
        let sink = match self.channel {
            Channel::Output => &mut *self.console.output,
            Channel::Errors => &mut *self.console.errors,
        };
        let written = sink.write_all(&self.buffer).and_then(|()| sink.flush());
        self.buffer.clear();
        written.map_err(|error| match error.kind() {
            ErrorKind::BrokenPipe => Stop::OutputClosed,
            _ => failure("write the output", &error),
        })
    }

    pub(crate) fn read_byte(&mut self) -> Run<Option<u8>> {
        self.flush()?;
        let mut byte = [0];
        match self.console.input.read_exact(&mut byte) {
            Ok(()) => Ok(Some(byte[0])),
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => Ok(None),
            Err(error) => Err(failure("read the input", &error)),
        }
    }
}

fn failure(action: &str, error: &io::Error) -> Stop {
    Stop::Message(format!("cannot {action}: {error}").into())
}
