//! The REPL's input: edited, with a prompt and history, on a terminal, and read silently from anything else.

use std::io::{self, BufRead, IsTerminal, Write};

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use crate::cli::Stop;

pub(super) enum Line {
    /// Without its line end.
    Text(String),
    /// Ctrl-C at the prompt.
    Abandoned,
    End,
}

pub(super) struct Lines {
    editor: Option<DefaultEditor>,
}

fn unreadable(error: impl std::fmt::Display) -> Stop {
    Stop::Refused(format!("cannot read the input: {error}"))
}

impl Lines {
    pub(super) fn open() -> Result<Self, Stop> {
        let editor = io::stdin().is_terminal().then(DefaultEditor::new).transpose().map_err(unreadable)?;
        if editor.is_some() {
            writeln!(io::stdout(), "Cutaway {}. Type a phrase of FL, or `help`.", env!("CARGO_PKG_VERSION"))?;
        }
        Ok(Self { editor })
    }

    pub(super) fn read(&mut self, starts_phrase: bool) -> Result<Line, Stop> {
        let Some(editor) = &mut self.editor else {
            let mut bytes = Vec::new();
            let count = io::stdin().lock().read_until(b'\n', &mut bytes).map_err(unreadable)?;
            let text = String::from_utf8_lossy(&bytes).trim_end_matches(['\n', '\r']).to_owned();
            return Ok(if count == 0 { Line::End } else { Line::Text(text) });
        };
        match editor.readline(if starts_phrase { "# " } else { "  " }) {
            Ok(text) => editor.add_history_entry(&text).map(|_| Line::Text(text)).map_err(unreadable),
            Err(ReadlineError::Interrupted) => Ok(Line::Abandoned),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(error) => Err(unreadable(error)),
        }
    }
}
