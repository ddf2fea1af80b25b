//! The warnings that need no part in inference, and the attributes that turn warnings off.

mod attributes;
mod discarded;
mod notation;

pub(super) use self::attributes::{declared_settings, drop_silenced};
pub(super) use self::discarded::discarded_values;
pub(super) use self::notation::handout_notation;
