//! How far a module's types go beyond what ty infers.

/// What a type may rest on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Basis {
    /// ty alone, which knows nothing of what has no annotation.
    #[default]
    Checker,
    /// Also what functions return, what attributes and containers are given, and all that can
    /// reach a parameter.
    Inferred,
    /// Also what some calls pass for a parameter. Other calls may pass anything.
    Callers,
}

/// What the types are wanted for, which decides how much of the project is searched.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// To pick out the few nodes that may be wrong. No other file is searched.
    #[default]
    Screening,
    /// To report one. Overrides and assignments anywhere count, and a type in doubt is unknown.
    Reporting,
    /// To see whether a fix could do harm, for which any caller will do. Those of a plain
    /// function are sought in other files too.
    Guarding,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Mode {
    pub basis: Basis,
    pub purpose: Purpose,
    /// If set, parameters have what this one of their function's calls passes.
    pub call: Option<u8>,
}

impl Mode {
    pub const GUARDING: Self = Self {
        basis: Basis::Callers,
        purpose: Purpose::Guarding,
        call: None,
    };

    pub(crate) fn with_basis(self, basis: Basis) -> Self {
        Self { basis, ..self }
    }

    pub(crate) fn searches(self) -> bool {
        self.purpose == Purpose::Reporting
    }
}
