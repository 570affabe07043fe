//! What is wrong with a configuration, and where.

use std::fmt::{self, Display};
use std::path::PathBuf;

use itertools::Itertools;

/// A fault in the configuration. Its text is complete: the place, the cause and any remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    /// Whether the overrides select a rule that a config which was not read may define.
    pub(crate) may_be_custom_rule: bool,
    files_read: Vec<PathBuf>,
}

impl Error {
    pub(crate) fn new(message: impl Display) -> Self {
        Self {
            message: message.to_string(),
            may_be_custom_rule: false,
            files_read: Vec::new(),
        }
    }

    /// The files that a resolver read before it failed to open. An edit to any may be the remedy.
    pub fn files_read(&self) -> &[PathBuf] {
        &self.files_read
    }

    pub(crate) fn after_reading(self, files_read: Vec<PathBuf>) -> Self {
        Self { files_read, ..self }
    }

    /// Fails with all of `errors`, if there are any.
    pub(crate) fn all(errors: impl IntoIterator<Item = Self>) -> Result<(), Self> {
        let messages = errors
            .into_iter()
            .map(|error| error.message)
            .unique()
            .collect_vec();
        if messages.is_empty() {
            Ok(())
        } else {
            Err(Self::new(messages.join("\n")))
        }
    }

    pub(crate) fn at(place: impl Display, message: impl Display) -> Self {
        Self::new(format!("{place}: {message}"))
    }
}

/// Logs a warning once, though many folders may extend the config that deserves it.
pub(crate) fn warn_once(message: impl Display) {
    let message = message.to_string();
    if is_first_mention(&message) {
        log::warn!("{message}");
    }
}

/// Whether this process has not yet warned of `subject`, which it is then taken to do.
pub(crate) fn is_first_mention(subject: &str) -> bool {
    let logged = ruff_linter::logging::MESSAGES.lock();
    logged.is_ok_and(|mut logged| logged.insert(subject.to_owned()))
}

/// The end of a message about an unknown name: the nearest known one, if any is near.
pub(crate) struct Suggestion(Option<String>);

impl Suggestion {
    const LEAST_SIMILARITY: f64 = 0.5;

    pub(crate) fn nearest<S: AsRef<str>>(wrong: &str, known: impl IntoIterator<Item = S>) -> Self {
        Self::nearest_by(wrong, known, |name| name)
    }

    /// Compares `wrong` with a part of each known name. The first of equals wins.
    pub(crate) fn nearest_by<S: AsRef<str>>(
        wrong: &str,
        known: impl IntoIterator<Item = S>,
        part: fn(&str) -> &str,
    ) -> Self {
        let wrong = wrong.to_lowercase();
        let scored = known.into_iter().filter_map(|name| {
            let folded = part(name.as_ref()).to_lowercase();
            let edits = strsim::normalized_damerau_levenshtein(&wrong, &folded);
            // Jaro-Winkler breaks ties in favour of a shared start.
            (edits >= Self::LEAST_SIMILARITY)
                .then(|| (edits + strsim::jaro_winkler(&wrong, &folded), name))
        });
        let best = scored.min_by(|(a, _), (b, _)| b.total_cmp(a));
        Self(best.map(|(_, name)| name.as_ref().to_owned()))
    }
}

impl Display for Suggestion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(name) => write!(f, "; did you mean `{name}`?"),
            None => Ok(()),
        }
    }
}
