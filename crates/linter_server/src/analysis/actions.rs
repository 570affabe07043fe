//! Code actions: which ones a place has, and what each would change.

use std::slice;

use gen_lsp_types::{
    CodeAction, CodeActionDisabled, CodeActionParams, CodeActionTriggerKind, Diagnostic,
};
use linter_engine::{Change, Finding, FixRequest};
use lsp_server::{ErrorCode, ResponseError};
use ruff_diagnostics::Applicability;
use ruff_linter::SuppressionKind;
use serde::{Deserialize, Serialize};
use serde_json::json;
use url::Url;

use super::diagnostics::Shown;
use super::edits::workspace_edit;
use super::root::{Need, Visit};
use super::wording;
use crate::capabilities::{FIX_ALL, NOTEBOOK, ORGANIZE_IMPORTS, QUICK_FIX};
use crate::positions::overlap;
use crate::{NAME, client};

/// Sorting, and adding the imports that are required.
const IMPORT_RULES: [&str; 2] = ["I001", "I002"];

/// For a client that resolves edits later, at most this many fixes are rechecked when it lists them.
const EARLY_RECHECKS: usize = 8;

/// An action's `data`: all that is needed to work out its edit later.
#[derive(Serialize, Deserialize)]
struct Ticket {
    uri: Url,
    version: Option<i32>,
    deed: Deed,
}

#[derive(Serialize, Deserialize)]
enum Deed {
    Fix(Identity),
    Disable(Identity),
    FixAll,
    OrganizeImports,
}

/// Tells a finding from the others of its buffer.
#[derive(PartialEq, Serialize, Deserialize)]
struct Identity(
    gen_lsp_types::Range,
    Option<gen_lsp_types::Code>,
    /// The message without the verdict, which may come later.
    String,
);

impl Identity {
    fn of(shown: &Shown) -> Self {
        Self(
            shown.diagnostic.range,
            shown.diagnostic.code.clone(),
            shown.finding.diagnostic.concise_message().to_string(),
        )
    }
}

/// What an action would change, or why it is withheld.
type Outcome = Result<Vec<Change>, String>;

/// The buffer that an action of ours was offered for.
pub(crate) fn subject_of(action: &CodeAction) -> Result<Url, ResponseError> {
    ticket(action).map(|it| it.uri)
}

fn ticket(action: &CodeAction) -> Result<Ticket, ResponseError> {
    client::parse(action.data.clone().unwrap_or_default())
}

impl Visit<'_> {
    pub(super) fn actions(
        &mut self,
        params: &CodeActionParams,
    ) -> Result<Vec<CodeAction>, ResponseError> {
        let only = params.context.only.as_ref().filter(|it| !it.is_empty());
        let wants =
            |kind: &str| only.is_none_or(|it| it.iter().any(|it| is_under(kind, it.as_str())));
        let is_automatic = params.context.trigger_kind == Some(CodeActionTriggerKind::Automatic);
        let mut actions = Vec::new();
        if wants(QUICK_FIX) {
            actions = self.quick_fixes(params, is_automatic)?;
        }
        for (is_on, kind, title, deed) in [
            (
                self.settings.fix_all,
                FIX_ALL,
                "Fix all safely fixable findings",
                Deed::FixAll,
            ),
            (
                self.settings.organize_imports,
                ORGANIZE_IMPORTS,
                "Organize imports",
                Deed::OrganizeImports,
            ),
        ] {
            let for_notebook = format!("{NOTEBOOK}{kind}");
            let kind = if only.is_some() && wants(&for_notebook) {
                &for_notebook
            } else {
                kind
            };
            // On save, an editor asks this of each cell at once, and would apply every answer.
            let would_repeat = is_automatic && self.document.is_notebook() && kind != for_notebook;
            if !is_on || !wants(kind) || would_repeat {
                continue;
            }
            let mut action = self.action(format!("{NAME}: {title}"), kind, deed);
            if !self.context.client.resolves_edits {
                let changes = self.fix_file(&ticket(&action)?.deed)?;
                if changes.is_empty() && only.is_none() {
                    continue;
                }
                self.complete(&mut action, Ok(changes));
            }
            actions.push(action);
        }
        actions.retain(|it| it.disabled.is_none() || self.context.client.shows_disabled_actions);
        Ok(actions)
    }

    pub(super) fn resolve(&mut self, action: &CodeAction) -> Result<CodeAction, ResponseError> {
        let ticket = ticket(action)?;
        let outcome = match &ticket.deed {
            Deed::Fix(identity) => {
                let finding = self.find(&ticket, identity)?;
                self.fix(&finding)?
            }
            Deed::Disable(identity) => {
                let finding = self.find(&ticket, identity)?;
                self.disable(&finding)?
            }
            Deed::FixAll | Deed::OrganizeImports => Ok(self.fix_file(&ticket.deed)?),
        };
        let mut action = action.clone();
        self.complete(&mut action, outcome);
        if let Some(disabled) = &action.disabled {
            // The user has chosen it already, and would see nothing happen.
            client::show(log::Level::Warn, &disabled.reason);
        }
        Ok(action)
    }

    fn quick_fixes(
        &mut self,
        params: &CodeActionParams,
        is_automatic: bool,
    ) -> Result<Vec<CodeAction>, ResponseError> {
        let mut here = self.shown(Need::Fixes)?;
        here.retain(
            |Shown {
                 uri, diagnostic, ..
             }| {
                let is_named =
                    |it: &Diagnostic| it.range == diagnostic.range && it.code == diagnostic.code;
                *uri == self.task.uri
                    && (overlap(diagnostic.range, params.range)
                        || params.context.diagnostics.iter().any(is_named))
            },
        );
        let is_lazy = self.context.client.resolves_edits;
        // A menu that the user opens should not offer what the recheck then withholds. Editors also
        // ask whenever the cursor moves, which must stay cheap.
        let rechecks_now = !is_lazy || (!is_automatic && here.len() <= EARLY_RECHECKS);
        let mut actions = Vec::new();
        for shown in here.iter().filter(|_| self.settings.fix_violation) {
            let Some(mut action) = self.fix_action(shown) else {
                continue;
            };
            if rechecks_now || shown.finding.withheld().is_some() {
                let outcome = self.fix(&shown.finding)?;
                if outcome.is_err() || !is_lazy {
                    self.complete(&mut action, outcome);
                }
            }
            actions.push(action);
        }
        let has_comments = self.document.path.extension().is_none_or(|it| it != "toml");
        if !self.settings.disable_rule_comment || !has_comments {
            return Ok(actions);
        }
        for shown in here.iter().filter(|it| it.finding.rule.is_some()) {
            let deed = Deed::Disable(Identity::of(shown));
            let mut action = self.quick_fix(shown, "Disable for this line", deed);
            if !is_lazy {
                let outcome = self.disable(&shown.finding)?;
                self.complete(&mut action, outcome);
            }
            actions.push(action);
        }
        Ok(actions)
    }

    /// `None` if the finding has no fix to apply, and none was withheld.
    fn fix_action(&self, shown: &Shown) -> Option<CodeAction> {
        let found = &shown.finding.diagnostic;
        let is_safe = found.has_applicable_fix(Applicability::Safe);
        let note = match shown.finding.withheld() {
            Some(_) => " (withheld)",
            None if is_safe => "",
            None if found.has_applicable_fix(Applicability::Unsafe) => " (unsafe)",
            None => return None,
        };
        let title = format!("{}{note}", found.first_help_text().unwrap_or("Fix"));
        Some(CodeAction {
            is_preferred: Some(is_safe),
            ..self.quick_fix(shown, &title, Deed::Fix(Identity::of(shown)))
        })
    }

    fn quick_fix(&self, shown: &Shown, title: &str, deed: Deed) -> CodeAction {
        let code = shown.finding.diagnostic.secondary_code_or_id();
        CodeAction {
            diagnostics: Some(vec![shown.diagnostic.clone()]),
            ..self.action(format!("{NAME} ({code}): {title}"), QUICK_FIX, deed)
        }
    }

    fn action(&self, title: String, kind: &str, deed: Deed) -> CodeAction {
        let uri = self.task.uri.clone();
        let version = self.document.buffer(&uri).map(|it| it.version);
        CodeAction {
            title,
            kind: Some(kind.to_owned().into()),
            data: Some(json!(Ticket { uri, version, deed })),
            ..CodeAction::default()
        }
    }

    /// Gives `action` its edit, or the reason why it has none.
    fn complete(&self, action: &mut CodeAction, outcome: Outcome) {
        let (documents, client) = (&self.task.documents, &self.context.client);
        match outcome.and_then(|changes| workspace_edit(&changes, documents, client)) {
            Ok(edit) => action.edit = Some(edit),
            Err(reason) => {
                action.disabled = Some(CodeActionDisabled { reason });
                action.is_preferred = None;
            }
        }
    }

    /// The finding that an action was offered for, if its buffer is still as it was.
    fn find(&mut self, ticket: &Ticket, identity: &Identity) -> Result<Finding, ResponseError> {
        if self.document.buffer(&ticket.uri).map(|it| it.version) != ticket.version {
            return Err(client::outdated());
        }
        let mut all = self.shown(Need::Fixes)?.into_iter();
        let shown = all.find(|it| it.uri == ticket.uri && Identity::of(it) == *identity);
        shown.map(|it| it.finding).ok_or_else(client::outdated)
    }

    fn fix(&mut self, finding: &Finding) -> Result<Outcome, ResponseError> {
        let tried = match finding.withheld() {
            Some(verdict) => Err(verdict.clone()),
            None => self.session.try_fix(finding).map_err(failed)?,
        };
        Ok(tried.map_err(|verdict| {
            let reason = wording::verdict(&verdict, &self.target.settings.root);
            if finding.withheld().is_none() {
                let mut finding = finding.clone();
                finding.overrule(verdict);
                self.withheld.add([finding]);
            }
            reason
        }))
    }

    fn disable(&mut self, finding: &Finding) -> Result<Outcome, ResponseError> {
        let (path, findings) = (&finding.path, slice::from_ref(finding));
        let edits = self
            .session
            .suppression_edits(path, findings, SuppressionKind::Noqa, "");
        let edits = edits.map_err(failed)?;
        if edits.is_empty() {
            return Ok(Err("no comment can disable this finding".to_owned()));
        }
        let change = self.session.edit(path, &edits);
        Ok(change
            .map(|it| vec![it])
            .map_err(|error| format!("{error:#}")))
    }

    /// What `linter check --fix` would write, with no unsafe fix whatever the settings allow.
    fn fix_file(&mut self, deed: &Deed) -> Result<Vec<Change>, ResponseError> {
        let organizes = matches!(deed, Deed::OrganizeImports);
        let target = if organizes {
            self.config
                .import_target(&self.document.path, &IMPORT_RULES)
                .map_err(failed)?
        } else {
            self.target.clone()
        };
        let baselines = &self.config.baselines;
        let request = FixRequest {
            applicability: Applicability::Safe,
            filter: &|finding| {
                if organizes {
                    IMPORT_RULES.contains(&finding.diagnostic.secondary_code_or_id())
                } else {
                    !baselines.knows(finding)
                }
            },
        };
        let task = self.task;
        // An attempt of its own, so that the next action starts from the editor's text again.
        let report = self.session.attempt(&task.cancellation, |session| {
            session.fix(&[target], &request, &*task.progress)
        });
        let report = report.ok_or_else(client::outdated)?.map_err(failed)?;
        let report = self.without_problems(report)?;
        let remaining = report.files.into_iter().flat_map(|file| file.findings);
        self.withheld.add(remaining);
        Ok(report.changes)
    }
}

/// Whether `kind` is `family`, or one of its more specific kinds.
fn is_under(kind: &str, family: &str) -> bool {
    family.is_empty()
        || kind
            .strip_prefix(family)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

fn failed(error: anyhow::Error) -> ResponseError {
    client::error(ErrorCode::RequestFailed, error)
}
