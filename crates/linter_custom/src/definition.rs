//! A rule as it is written, and what can be wrong with it.

/// The keys of one `[[lint.custom]]` table.
#[derive(Clone, Debug, Default)]
pub struct Definition<'a> {
    pub code: &'a str,
    pub name: &'a str,
    pub patterns: &'a [String],
    pub unless: &'a [String],
    /// Variables, without their `$`, each with its classes.
    pub types: Vec<(&'a str, &'a [String])>,
    pub message: &'a str,
    pub help: Option<&'a str>,
    pub fix: Option<&'a str>,
    pub is_safe: bool,
    pub invalid: &'a [String],
    pub valid: &'a [String],
}

/// Why a [`Definition`] is no rule.
#[derive(Debug)]
pub struct Fault {
    /// The path of the key at fault: `["types", "Q"]`.
    pub keys: Vec<String>,
    /// Which item of it, if it is a list.
    pub item: usize,
    pub message: String,
}

impl Fault {
    pub(crate) fn new(keys: &[&str], item: usize, message: String) -> Self {
        Self {
            keys: keys.iter().map(|&key| key.to_owned()).collect(),
            item,
            message,
        }
    }
}
