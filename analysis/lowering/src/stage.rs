//! The stages of the pipeline and the optional passes, with the names that users choose them by.

use std::str::FromStr;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Stage {
    Core,
    Cps,
    Closure,
    /// A side branch: no later stage comes from it.
    Packed,
    Hoist,
    Lowered,
    Ssa,
    Asm,
}

impl Stage {
    /// In the order of the pipeline.
    pub const ALL: &[Stage] =
        &[Self::Core, Self::Cps, Self::Closure, Self::Packed, Self::Hoist, Self::Lowered, Self::Ssa, Self::Asm];
    /// The stages whose text is pseudo-assembly.
    pub const ASSEMBLY: &[Stage] = &[Self::Ssa, Self::Asm];

    pub fn name(self) -> &'static str {
        match self {
            Self::Core => "core",
            Self::Cps => "cps",
            Self::Closure => "closure",
            Self::Packed => "packed",
            Self::Hoist => "hoist",
            Self::Lowered => "lowered",
            Self::Ssa => "ssa",
            Self::Asm => "asm",
        }
    }
}

impl FromStr for Stage {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Self::ALL.iter().copied().find(|stage| stage.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|stage| stage.name()).collect();
            format!("unknown stage `{name}`; the stages are {}", names.join(", "))
        })
    }
}

/// When arguments and the right sides of `let` are evaluated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Strategy {
    /// At once.
    Value,
    /// At each use.
    Name,
    /// At the first use.
    Need,
}

impl FromStr for Strategy {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name {
            "value" => Ok(Self::Value),
            "name" => Ok(Self::Name),
            "need" => Ok(Self::Need),
            _ => Err(format!("unknown strategy `{name}`; the strategies are value, name, need")),
        }
    }
}

/// The optimisations to run, and the strategy, which all units of a program must share.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Passes {
    pub(crate) shrink: bool,
    pub(crate) lift: bool,
    pub(crate) inline: bool,
    strategy: Strategy,
}

impl Passes {
    /// The plain textbook translation.
    pub const NONE: Passes = Passes { shrink: false, lift: false, inline: false, strategy: Strategy::Value };

    pub fn with_strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// The library is neither lifted nor inlined into, so that what those passes save or cost is the user's own code.
    pub fn for_library(self) -> Self {
        Self { lift: false, inline: false, ..self }
    }

    /// Without `shrink`, nothing else is tuned either: functions stay nested as written, and native code stays plain.
    pub fn shrinks(self) -> bool {
        self.shrink
    }

    /// Whether a unit's code depends on the bodies of the functions that it calls.
    pub fn reads_callees(self) -> bool {
        self.inline
    }

    pub fn strategy(self) -> Strategy {
        self.strategy
    }
}

impl Default for Passes {
    fn default() -> Self {
        Self { shrink: true, ..Self::NONE }
    }
}

impl FromStr for Passes {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let mut passes = Self::NONE;
        for name in list.split(',').map(str::trim) {
            match name {
                "none" => {}
                "shrink" => passes.shrink = true,
                "lift" => passes.lift = true,
                "inline" => passes.inline = true,
                _ => return Err(format!("unknown pass `{name}`; the passes are none, shrink, lift, inline")),
            }
        }
        Ok(passes)
    }
}
