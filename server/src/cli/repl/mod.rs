//! `cutaway repl`: reads lines, and hands each command or whole phrase to its part.

mod file;
mod lines;
mod phrases;

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use cutaway_semantics::is_whole_phrase;

use self::file::LoadedFile;
use self::lines::{Line, Lines};
use self::phrases::Phrases;
use super::{SUCCESS, Stop, complain};

const HELP: &str = "\
Type a phrase of FL. One that takes several lines ends in `;;`. These commands stand alone on a line:
  load FILE    read and check a file of any language
  list         print the loaded file
  type         print its types
  run          run it
  show STAGE   print it at a stage: core, cps, closure, hoist, lowered, asm or native
  help         print this
  quit         leave
";

enum Command<'a> {
    Load(&'a str),
    List,
    Type,
    Run,
    Show(&'a str),
    Help,
    Quit,
}

impl<'a> Command<'a> {
    /// A line with `;;` is a phrase, so that a program can still use these words as names.
    fn parse(line: &'a str) -> Option<Self> {
        let line = Some(line.trim()).filter(|line| !line.contains(";;"))?;
        let (word, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        Some(match (word, argument.trim_start()) {
            ("load", path) => Self::Load(path.trim_matches('"')),
            ("show", stage) => Self::Show(stage),
            ("list", "") => Self::List,
            ("type", "") => Self::Type,
            ("run", "") => Self::Run,
            ("help", "") => Self::Help,
            ("quit", "") => Self::Quit,
            _ => return None,
        })
    }
}

struct Repl {
    phrases: Phrases,
    file: LoadedFile,
    /// Set by Ctrl-C.
    interrupt: Arc<AtomicBool>,
}

pub(super) fn repl() -> Result<u8, Stop> {
    let mut repl = Repl { phrases: Phrases::new(), file: LoadedFile::default(), interrupt: Arc::default() };
    let mut lines = Lines::open()?;
    signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::clone(&repl.interrupt))
        .map_err(|error| Stop::Refused(format!("cannot catch Ctrl-C: {error}")))?;
    let (mut phrase, mut first_line) = (String::new(), 0);
    for number in 0.. {
        let line = lines.read(phrase.is_empty())?;
        repl.interrupt.store(false, Ordering::Relaxed);
        let status = match &line {
            Line::End => return Ok(repl.phrases.evaluate(&phrase, first_line, &repl.interrupt)?.unwrap_or(SUCCESS)),
            Line::Abandoned => {
                phrase.clear();
                None
            }
            Line::Text(line) if let Some(command) = Command::parse(line).filter(|_| phrase.is_empty()) => {
                repl.obey(command)?
            }
            Line::Text(line) => {
                first_line = if phrase.is_empty() { number } else { first_line };
                phrase.extend([line, "\n"]);
                // Only `;;` or the end of a comment can complete a later line, so a long phrase is not parsed each time.
                let may_be_whole = number == first_line || line.contains(";;") || line.contains("*)");
                if !may_be_whole || !is_whole_phrase(&phrase) {
                    continue;
                }
                repl.phrases.evaluate(&std::mem::take(&mut phrase), first_line, &repl.interrupt)?
            }
        };
        io::stdout().flush()?;
        if let Some(status) = status {
            return Ok(status);
        }
    }
    Ok(SUCCESS)
}

impl Repl {
    /// Gives the exit status, if the command ends the session.
    fn obey(&mut self, command: Command<'_>) -> Result<Option<u8>, Stop> {
        let outcome = match command {
            Command::Load(path) => self.file.load(path),
            Command::List => self.file.list(),
            Command::Type => self.file.types(),
            Command::Run => self.file.run(&self.interrupt),
            Command::Show(stage) => self.file.show(stage),
            Command::Help => io::stdout().write_all(HELP.as_bytes()).map_err(Stop::from),
            Command::Quit => return Ok(Some(SUCCESS)),
        };
        match outcome {
            Err(Stop::Refused(message)) => complain(&message),
            other => other?,
        }
        Ok(None)
    }
}
