//! Probabilities as decimals. Products are exact far past the four places that are shown, and round down after that.

use std::fmt;
use std::sync::LazyLock;

use num_bigint::BigUint;

const PLACES: usize = 120;
static ONE: LazyLock<BigUint> = LazyLock::new(|| BigUint::from(10_u8).pow(PLACES as u32));

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Probability {
    /// In units of the last place.
    Below(BigUint),
    #[default]
    Certain,
}

/// The exponent that stands for any number of repetitions.
pub(super) const ENDLESS: u32 = u32::MAX;

impl Probability {
    pub(super) const ZERO: Self = Self::Below(BigUint::ZERO);

    /// `None` unless it is from 0 to 1, with at most 30 places.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let (whole, fraction) =
            Some(text.split_once('.').unwrap_or((text, ""))).filter(|it| it.0.len().max(it.1.len()) <= 30)?;
        let units: BigUint = format!("{whole}{fraction:0<PLACES$}").parse().ok()?;
        if units < *ONE { Some(Self::Below(units)) } else { (units == *ONE).then_some(Self::Certain) }
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Below(a), Self::Below(b)) => Self::Below(a * b / &*ONE),
            _ => self.min(other).clone(),
        }
    }

    pub(super) fn power(&self, exponent: u32) -> Self {
        match exponent {
            _ if *self == Self::Certain || exponent == 0 => Self::Certain,
            ENDLESS => Self::ZERO,
            _ if exponent % 2 == 1 => self.times(&self.power(exponent - 1)),
            _ => self.times(self).power(exponent / 2),
        }
    }

    /// What follows a type that has this bound.
    pub(super) fn suffix(&self) -> String {
        if *self == Self::Certain { String::new() } else { format!(" % {self}") }
    }
}

impl fmt::Display for Probability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Below(units) = self else { return f.write_str("1") };
        let places = format!("0.{:0>4}", (units * 10_000_u32 / &*ONE).to_string());
        f.write_str(places.trim_end_matches('0').trim_end_matches('.'))
    }
}
