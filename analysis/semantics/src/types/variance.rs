//! How a type holds the values of a parameter: whether it gives them out, takes them in, both or neither.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Variance {
    pub(crate) gives_out: bool,
    pub(crate) takes_in: bool,
    /// False where an abstract type is in the way, so that the two above only say what it may do.
    pub(crate) is_certain: bool,
    pub(crate) is_under_mu: bool,
}

impl Variance {
    pub(crate) const UNUSED: Self = Self { gives_out: false, takes_in: false, is_certain: false, is_under_mu: false };
    pub(crate) const COVARIANT: Self = Self { gives_out: true, is_certain: true, ..Self::UNUSED };
    pub(crate) const CONTRAVARIANT: Self = Self { takes_in: true, is_certain: true, ..Self::UNUSED };
    pub(crate) const INVARIANT: Self = Self { takes_in: true, ..Self::COVARIANT };

    /// Whether the parameter may be generalised in any `let`, and may hold a subtype.
    pub(crate) fn is_covariant(self) -> bool {
        !self.takes_in && !self.is_under_mu
    }

    /// The same, as seen from outside an abstract type.
    pub(crate) fn hidden(self) -> Self {
        Self { is_certain: false, ..self }
    }

    /// Of a parameter that stands in both places.
    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            gives_out: self.gives_out || other.gives_out,
            takes_in: self.takes_in || other.takes_in,
            is_certain: self.is_certain || other.is_certain,
            is_under_mu: self.is_under_mu || other.is_under_mu,
        }
    }

    /// Of an argument that a type holds as `inner`, when that type stands in a place of this variance. To take in
    /// what takes values in is to give them out: `('a -> unit) -> unit` is covariant.
    pub(crate) fn of_argument(self, inner: Self) -> Self {
        // In a mutable place the whole type is fixed, and so is an argument that it never uses.
        if self == Self::INVARIANT && inner == Self::UNUSED {
            return self;
        }
        let gives_out = (self.gives_out && inner.gives_out) || (self.takes_in && inner.takes_in);
        let takes_in = (self.gives_out && inner.takes_in) || (self.takes_in && inner.gives_out);
        Self {
            gives_out,
            takes_in,
            is_certain: self.is_certain && inner.is_certain,
            is_under_mu: self.is_under_mu || inner.is_under_mu,
        }
    }
}
