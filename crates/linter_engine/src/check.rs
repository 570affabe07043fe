//! Checks one file: parse once, run each source of findings, then suppression and levels.

mod checked;
mod convert;
mod directives;
mod duplicates;
mod job;
mod keystroke;
mod levels;
mod newer_comments;
mod over_budget;
mod plan;
mod provenance;
mod suppression;
mod syntax_version;
mod unreadable;
mod unused_suppression;

use std::sync::Arc;

use linter_config::RuleId;
use linter_index::Reads;
use linter_ruff::{Input, Run, guards};
use linter_semantic::{Mode, Module, type_checks};
use linter_source::project::nearest_supported;
use linter_source::source::{Overlay, digest};
use ruff_db::diagnostic::Diagnostic;
use ruff_diagnostics::Applicability;
use ruff_linter::linter::parse_unchecked_source;
use ruff_linter::registry::Rule;
use ruff_linter::settings::TargetVersion;
use ruff_linter::source_kind::SourceKind;
use ruff_python_ast::{ModModule, SourceType};
use ruff_python_parser::Parsed;

pub(crate) use self::checked::Checked;
use self::convert::Converter;
pub(crate) use self::job::{Job, Jobs};
use self::keystroke::Keystroke;
pub(crate) use self::keystroke::LastCheck;
use self::levels::apply_levels;
use self::newer_comments::NewerComments;
use self::plan::Plan;
pub(crate) use self::provenance::Provenance;
use self::suppression::Comments;
use crate::rules::Extra;
use crate::{Action, FileReport, Finding, Place, Verdict};

/// How much of a file's check is wanted. A file without types is always checked whole.
#[derive(Clone)]
pub(crate) enum Task {
    Everything,
    /// Everything, in a file that is being typed into.
    Keystroke(Arc<LastCheck>),
    /// Everything, and what the cache must know of the result.
    ToCache,
    /// Ruff's rules and the guards, for the cache too. These are the other findings, before suppression.
    RuffAgain(Vec<Finding>),
    /// For a round of fixing: Ruff's findings whose fixes apply, and those of the `extra` rules.
    Fixes {
        applicability: Applicability,
        extra: Vec<usize>,
    },
    /// Which findings Ruff and these extra rules have. No fix is judged.
    Presence(Vec<usize>),
}

impl Task {
    fn is_for_cache(&self) -> bool {
        matches!(self, Self::ToCache | Self::RuffAgain(_))
    }
}

fn with_types(plan: &Plan, module: Module<'_>, overlay: &Overlay, task: Task) -> Checked {
    let text = module.source();
    if text.read_error().is_some() {
        // The database keeps no more than the error's text, so read again to learn the cause.
        return without_types(plan, overlay, &task);
    }
    let source = match text.as_notebook() {
        Some(notebook) => SourceKind::ipy_notebook(notebook.clone()),
        None => SourceKind::Python {
            code: text.as_str().to_owned(),
            is_stub: module.is_stub(),
        },
    };
    let parsed = module.parsed();
    let is_for_cache = task.is_for_cache();
    let needs_types = !matches!(task, Task::RuffAgain(_)) && !plan.file_rules.extra.is_empty();
    let ((report, provenance), reads) =
        Reads::of(|| check_python(plan, &source, &parsed, Some(module), task));
    if is_for_cache {
        // The cache will ask for the summary, and should not have to parse again.
        module.indexed().fingerprint();
    }
    // Searches come back to most trees, and a frozen database goes at the end of its wave.
    if !module.db().is_frozen() {
        parsed.module().clear();
    }
    let provenance = is_for_cache.then_some(Provenance {
        reads,
        file: Some(module.file()),
        ..provenance
    });
    Checked {
        needs_types,
        ..Checked::new(report, provenance)
    }
}

fn without_types(plan: &Plan, overlay: &Overlay, task: &Task) -> Checked {
    let mut report = FileReport::empty(plan.path());
    if plan.source_type == SourceType::Markdown {
        return report.into();
    }
    let document = match plan.read(overlay) {
        Ok(document) => document,
        Err(cause) => return unreadable::report(plan, &cause),
    };
    if let SourceType::Toml(kind) = plan.source_type {
        let found = ruff_linter::toml::lint_toml(plan.path(), document.text(), &plan.ruff, kind);
        report.findings = found.into_iter().map(|it| of_ruff(plan, it)).collect();
        apply_levels(plan, &mut report.findings, None);
        return report.into();
    }
    let source = &document.source;
    let parsed = parse_unchecked_source(
        source,
        source.py_source_type(),
        plan.version.parser_version(),
    );
    if !task.is_for_cache() {
        let (report, _) = check_python(plan, source, &parsed, None, Task::Everything);
        return report.into();
    }
    let (report, provenance) = check_python(plan, source, &parsed, None, Task::ToCache);
    let content = Some(digest(&document.bytes));
    Checked::new(
        report,
        Some(Provenance {
            content,
            ..provenance
        }),
    )
}

fn check_python(
    plan: &Plan,
    source: &SourceKind,
    parsed: &Parsed<ModModule>,
    module: Option<Module<'_>>,
    task: Task,
) -> (FileReport, Provenance) {
    let mut report = FileReport::empty(plan.path());
    let mut provenance = Provenance::default();
    let is_for_cache = task.is_for_cache();
    if let Some(notebook) = source.as_ipy_notebook() {
        if !notebook.is_python_notebook() {
            return (report, provenance);
        }
        report.notebook_index = Some(notebook.index().clone());
    }
    let versions = plan.versions_of(source.source_code());
    let mut run = Run::new(Input {
        path: plan.path(),
        package: plan.target.package(),
        settings: &plan.ruff,
        source,
        parsed,
        target_version: TargetVersion(versions.oldest.map(nearest_supported)),
    });
    let newer = NewerComments::read(plan, source.source_code(), run.indexer.comment_ranges());
    run.input.settings = newer.settings();
    let mut diagnostics = run.findings(plan.options.respect_noqa.into());
    newer.amend(&run, &mut diagnostics);
    let parse = syntax_version::Parse {
        path: plan.path(),
        source,
        parsed,
        version: module.map_or(plan.version.parser_version(), Module::stubs_version),
    };
    parse.amend(
        &mut diagnostics,
        TargetVersion(versions.syntax).parser_version(),
    );

    if let Task::Fixes { applicability, .. } = task {
        diagnostics.retain(|found| found.has_applicable_fix(applicability));
    }

    let comments = Comments::new(&run);
    if let Some(module) = module.filter(|_| parsed.has_valid_syntax()) {
        let last = match &task {
            Task::Keystroke(last) => Some(last.clone()),
            _ => None,
        };
        let mut keystroke = last.as_deref().map(|last| Keystroke::begin(last, module));
        let guarding = module.in_mode(Mode::GUARDING);
        let judge = |some: &mut [Diagnostic]| guards::judge(guarding, &run, some);
        let verdicts = match (&task, &mut keystroke) {
            (Task::Presence(_), _) => guards::drops(guarding, &run, &diagnostics),
            (_, Some(keystroke)) => keystroke.judge(&mut diagnostics, judge),
            (_, None) => judge(&mut diagnostics),
        };
        (report.findings, report.dropped) = guarded(plan, module, diagnostics, verdicts);
        let mut converter = Converter::new(plan, module);
        let is_whole = !matches!(task, Task::Fixes { .. } | Task::Presence(_));
        let ours = match task {
            Task::RuffAgain(known) => known,
            Task::Fixes { extra, .. } | Task::Presence(extra) => {
                beyond_ruff(plan, &extra, module, None, &mut converter)
            }
            Task::Keystroke(_) => {
                let enabled = &plan.file_rules.extra;
                beyond_ruff(plan, enabled, module, keystroke.as_mut(), &mut converter)
            }
            Task::Everything | Task::ToCache => {
                let enabled = &plan.file_rules.extra;
                let (ours, reads) =
                    Reads::of(|| beyond_ruff(plan, enabled, module, None, &mut converter));
                if is_for_cache {
                    provenance.beyond_ruff = Some((ours.clone(), reads));
                    let digest = || Reads::of(|| module.attribute_digest()).0;
                    provenance.attribute_digest = (!enabled.is_empty()).then(digest).flatten();
                }
                ours
            }
        };
        keystroke.into_iter().for_each(Keystroke::end);
        if is_whole && !plan.file_rules.extra.is_empty() {
            report.missing_packages = linter_facts::missing_packages(module);
        }
        if is_whole {
            let findings = &mut report.findings;
            unused_suppression::amend(plan, module, &comments, &ours, &mut converter, findings);
        } else {
            unused_suppression::leave_open(&mut report.findings);
        }
        for mut finding in comments.filter(ours, plan.options.respect_noqa) {
            if finding.other_edits.is_empty()
                && let Some(verdict) = guards::judge_plugin(module, &run, &finding.diagnostic)
            {
                follow(module, &mut finding, verdict);
            }
            report.findings.push(finding);
        }
        duplicates::remove(&plan.rules, &mut report.findings);
    } else {
        report.findings = diagnostics
            .into_iter()
            .map(|it| of_ruff(plan, it))
            .collect();
        unused_suppression::amend_without_types(plan, &mut report.findings);
    }
    apply_levels(plan, &mut report.findings, Some(&comments));
    if is_for_cache {
        let all = report.findings.iter_mut().chain(&mut report.dropped);
        comments.set_noqa_offsets(all.filter(|it| it.noqa_offset.is_none()));
    }
    (report, provenance)
}

fn of_ruff(plan: &Plan, diagnostic: Diagnostic) -> Finding {
    let rule = diagnostic
        .secondary_code()
        .and_then(|_| Rule::from_name(diagnostic.name()).ok());
    Finding::new(plan.path(), rule.map(RuleId::Ruff), diagnostic)
}

/// Ruff's findings that the guards keep, and those that they drop.
fn guarded(
    plan: &Plan,
    module: Module<'_>,
    diagnostics: Vec<Diagnostic>,
    verdicts: Vec<Option<guards::Verdict>>,
) -> (Vec<Finding>, Vec<Finding>) {
    let (mut kept, mut dropped) = (Vec::new(), Vec::new());
    for (diagnostic, verdict) in diagnostics.into_iter().zip(verdicts) {
        let mut finding = of_ruff(plan, diagnostic);
        let has_fix = finding.diagnostic.fix().is_some();
        if let Some(verdict) = verdict.filter(|it| has_fix || it.action == Action::Drop) {
            follow(module, &mut finding, verdict);
        }
        match &finding.verdict {
            Some(verdict) if verdict.action == Action::Drop => dropped.push(finding),
            _ => kept.push(finding),
        }
    }
    (kept, dropped)
}

fn follow(module: Module<'_>, finding: &mut Finding, verdict: guards::Verdict) {
    let evidence = Module::new(module.db(), verdict.file);
    finding.overrule(Verdict {
        action: verdict.action,
        reason: verdict.reason,
        place: Some(Place::in_module(evidence, verdict.range.start())),
    });
}

/// The findings of the `enabled` rules of plugins and checks of ty, before suppression.
fn beyond_ruff(
    plan: &Plan,
    enabled: &[usize],
    module: Module<'_>,
    keystroke: Option<&mut Keystroke<'_>>,
    converter: &mut Converter<'_>,
) -> Vec<Finding> {
    let (mut codes, mut custom) = (Vec::new(), Vec::new());
    let mut rules = plan.rules.plugin_rules(enabled);
    for &index in enabled {
        match plan.rules.extra(index) {
            Extra::Plugin { rule, .. } => codes.push((rule.meta().code, index)),
            Extra::Custom(rule) => {
                codes.push((rule.meta().code, index));
                custom.push(*rule);
            }
            Extra::Ty(_) => {}
        }
    }
    // Patterns ask for too few types to repay this.
    if !rules.is_empty() {
        type_checks::infer_every_scope(module);
    }
    let patterns = linter_custom::RuleSet::new(&custom, module);
    rules.extend(patterns.rules());
    let mut findings = Vec::new();
    if !rules.is_empty() {
        let options = &plan.target.settings.plugin_options;
        let all = match keystroke {
            Some(keystroke) => keystroke.run(module, &rules, options),
            None => linter_plugin::check(module, &rules, options),
        };
        for found in all {
            match codes.iter().find(|(code, _)| *code == found.rule.code) {
                Some(&(_, index)) => {
                    findings.push(converter.of_plugin(RuleId::Extra(index), found))
                }
                None => log::warn!(
                    "A rule reported a finding as {}, which is not enabled",
                    found.rule.code
                ),
            }
        }
    }
    if !custom.is_empty() {
        let (path, tried) = (plan.path().display(), patterns.patterns_tried());
        log::debug!("Patterns tried in {path}: {tried}");
    }
    if codes.len() < enabled.len() {
        for diagnostic in type_checks::check(module) {
            let index = plan.rules.type_check(diagnostic.name());
            let index = index.filter(|index| enabled.contains(index));
            findings.extend(index.map(|index| converter.of_ty(RuleId::Extra(index), &diagnostic)));
        }
    }
    findings
}
