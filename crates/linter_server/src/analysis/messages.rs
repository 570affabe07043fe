//! What the server sends to the analysis, and what comes back.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use gen_lsp_types::{CodeAction, CodeActionParams, Diagnostic};
use linter_engine::{Cancellation, Progress};
use lsp_server::ResponseError;
use serde_json::Value;
use url::Url;

use crate::documents::Documents;
use crate::settings::AllSettings;

pub(crate) enum Order {
    /// The workspace's folders, and the editor's settings.
    Configure(Vec<PathBuf>, Box<AllSettings>),
    /// Config files changed.
    Reload,
    /// These files or folders changed on disk.
    Refresh(Vec<PathBuf>),
    Run(Task),
}

pub(crate) struct Task {
    pub(crate) uri: Url,
    pub(crate) work: Work,
    pub(crate) documents: Documents,
    pub(crate) cancellation: Cancellation,
    pub(crate) progress: Arc<dyn Progress + Send>,
}

#[derive(Clone)]
pub(crate) enum Work {
    Diagnose,
    Actions(Box<CodeActionParams>),
    Resolve(Box<CodeAction>),
}

pub(crate) enum Event {
    /// The task has ended: with `None` if it was cancelled.
    Done(Option<Result<Answer, ResponseError>>),
    /// The files that settings and baselines come from are now these.
    Inputs(BTreeSet<PathBuf>),
    /// The folders that packages are installed in are now these.
    Libraries(BTreeSet<PathBuf>),
    /// The recheck has withheld a fix, which the finding's diagnostic must now say.
    Withheld,
}

pub(crate) enum Answer {
    /// By buffer. One without any may be missing.
    Diagnostics(BTreeMap<Url, Vec<Diagnostic>>),
    Json(Value),
}
