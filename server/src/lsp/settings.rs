//! Which hints and lenses the user wants, and how that is written in JSON.

use cutaway_ide::{Command, HintKind, NATIVE};
use cutaway_lowering::Stage;
use serde_json::Value;

/// What an editor files our settings under.
pub(super) const SECTION: &str = "cutaway";

const GROUPS: [&str; 2] = ["hints", "lenses"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Switch {
    Hint(HintKind),
    RunLens,
    ViewLens(Stage),
    NativeLens,
}

const SWITCHES: [(&str, &str, Switch); 10] = [
    ("hints", "parameterTypes", Switch::Hint(HintKind::Parameter)),
    ("hints", "resultTypes", Switch::Hint(HintKind::Result)),
    ("hints", "letTypes", Switch::Hint(HintKind::Let)),
    ("hints", "stackTypes", Switch::Hint(HintKind::Stack)),
    ("hints", "claims", Switch::Hint(HintKind::Claim)),
    ("lenses", "run", Switch::RunLens),
    ("lenses", "assembly", Switch::ViewLens(Stage::Asm)),
    ("lenses", "cps", Switch::ViewLens(Stage::Cps)),
    ("lenses", "ssa", Switch::ViewLens(Stage::Ssa)),
    ("lenses", "native", Switch::NativeLens),
];

/// By default everything is on.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Settings {
    is_off: [bool; SWITCHES.len()],
}

/// Our part of what a client sent. Some put it under [`SECTION`], and some send it bare.
pub(super) fn section(sent: &Value) -> Option<&Value> {
    sent.get(SECTION).or_else(|| GROUPS.iter().any(|group| sent.get(group).is_some()).then_some(sent))
}

impl Settings {
    pub(super) fn shows_hint(self, kind: HintKind) -> bool {
        self.is_on(Switch::Hint(kind))
    }

    pub(super) fn shows_lens(self, command: Command) -> bool {
        self.is_on(match command {
            Command::Run => Switch::RunLens,
            Command::Show(stage, _) => Switch::ViewLens(stage),
            Command::ShowOwn(NATIVE, _) => Switch::NativeLens,
            Command::ShowOwn(..) => return true,
        })
    }

    fn is_on(self, switch: Switch) -> bool {
        !SWITCHES.iter().zip(self.is_off).any(|(&(.., it), is_off)| is_off && it == switch)
    }

    /// These settings with a section laid over them, and what is wrong in that section. Keys outside our groups are
    /// left alone, since an editor keeps settings of its own there.
    pub(super) fn with(mut self, section: &Value) -> (Self, Vec<String>) {
        let mut faults = Vec::new();
        if !section.is_object() && !is_unset(section) {
            faults.push(format!("{SECTION} must be an object"));
        }
        for group in GROUPS {
            if !section[group].is_object() && !is_unset(&section[group]) {
                faults.push(format!("{SECTION}.{group} must be an object"));
            }
            for (name, value) in section[group].as_object().into_iter().flatten() {
                match (SWITCHES.iter().position(|it| (it.0, it.1) == (group, name)), value) {
                    (Some(index), Value::Bool(is_on)) => self.is_off[index] = !is_on,
                    (Some(_), Value::Null) => {}
                    (Some(_), _) => faults.push(format!("{SECTION}.{group}.{name} must be true or false")),
                    (None, _) => {
                        let known: Vec<_> = SWITCHES.iter().filter(|it| it.0 == group).map(|it| it.1).collect();
                        faults.push(format!("{SECTION}.{group} has no `{name}`, only {}", known.join(", ")));
                    }
                }
            }
        }
        (self, faults)
    }
}

/// Lua has one empty table, which is sent as `[]`.
fn is_unset(value: &Value) -> bool {
    value.is_null() || value.as_array().is_some_and(Vec::is_empty)
}
