//! RUF100 for our codes, which Ruff takes for another tool's and never reports.
//!
//! A comment is unused only if its rule could judge the code. Where types are missing, it stays.

use itertools::Itertools;
use linter_config::RuleId;
use linter_semantic::Module;
use ruff_db::diagnostic::{Diagnostic, DiagnosticTag};
use ruff_diagnostics::Fix;
use ruff_linter::registry::Rule;
use ruff_python_ast::token::{Token, TokenKind};
use ruff_source_file::LineRanges;
use ruff_text_size::{Ranged, TextRange};

use super::Plan;
use super::convert::Converter;
use super::directives::{Directive, directives};
use super::suppression::{Comments, diagnostics};
use crate::Finding;

const UNUSED_NOQA: RuleId = RuleId::Ruff(Rule::UnusedNOQA);

/// Corrects Ruff's RUF100 findings in `findings`, given `ours`, which are not yet suppressed.
pub(super) fn amend(
    plan: &Plan,
    module: Module<'_>,
    comments: &Comments<'_>,
    ours: &[Finding],
    converter: &mut Converter<'_>,
    findings: &mut Vec<Finding>,
) {
    if !plan.ruff.rules.enabled(Rule::UnusedNOQA) {
        return;
    }
    let mut probe = Probe {
        module,
        comments,
        ours,
        text: comments.text().to_owned(),
    };
    findings.retain(|finding| match finding.diagnostic.range() {
        Some(range) if is_blanket(finding) => {
            // Any one rule can stand for all that the comment would suppress.
            let rule = plan.file_rules.extra.first().map(|&it| RuleId::Extra(it));
            let places = probe.places(rule, range, converter);
            !probe.is_needed(range, None, &places)
        }
        _ => true,
    });

    let directives = directives(comments.text(), comments.ranges());
    let mut reported = Vec::new();
    for (position, directive) in directives.iter().enumerate() {
        let mut unused = Vec::new();
        for &(code, range) in directive
            .codes
            .iter()
            .filter(|_| directive.verb != "enable")
        {
            let Some(rule @ RuleId::Extra(index)) = plan.target.settings.catalog().find(code)
            else {
                continue;
            };
            let is_enabled = plan.file_rules.extra.contains(&index);
            let places = probe.places(is_enabled.then_some(rule), directive.range, converter);
            if !probe.is_needed(range, Some(rule), &places) {
                unused.push((code, range, is_enabled));
            }
        }
        if unused.is_empty() {
            continue;
        }
        let mut finding =
            converter.finding(UNUSED_NOQA, &directive.message(&unused), directive.range);
        let diagnostic = &mut finding.diagnostic;
        diagnostic
            .annotations_mut()
            .for_each(|it| it.push_tag(DiagnosticTag::Unnecessary));
        diagnostic.help(format!("Remove unused {}", directive.noun()));
        if plan.file_rules.is_fixable(UNUSED_NOQA) {
            let keep: Vec<bool> = (directive.codes.iter())
                .map(|(_, range)| unused.iter().all(|(_, it, _)| it != range))
                .collect();
            let end = directives[position..]
                .iter()
                .find(|it| directive.is_ended_by(it));
            let edit = |directive: &Directive<'_>| directive.keeping(&keep, comments.text());
            let fix = Fix::safe_edits(edit(directive), end.map(edit));
            let applicability = plan
                .file_rules
                .applicability(UNUSED_NOQA, fix.applicability());
            diagnostic.set_fix(fix.with_applicability(applicability));
        }
        reported.push(finding);
    }
    findings.extend(comments.filter(reported, plan.options.respect_noqa));
}

/// Under `--no-types`, leaves a bare `noqa` alone if the user asked for rules that could need it.
/// Otherwise the results are exactly Ruff's.
pub(super) fn amend_without_types(plan: &Plan, findings: &mut Vec<Finding>) {
    if findings.iter().any(is_blanket) && !plan.target.settings.typing_selectors().is_empty() {
        findings.retain(|finding| !is_blanket(finding));
    }
}

/// Takes away the fixes of bare `noqa`s, which rules that have not run may need.
pub(super) fn leave_open(findings: &mut [Finding]) {
    for finding in findings.iter_mut().filter(|finding| is_blanket(finding)) {
        finding.diagnostic.remove_fix();
    }
}

fn is_blanket(finding: &Finding) -> bool {
    let diagnostic = &finding.diagnostic;
    let comment = || {
        diagnostic
            .ruff_source_file()?
            .source_text()
            .get(diagnostic.range()?.to_std_range())
    };
    let lists_no_code = |comment: &str| comment.trim_end().to_ascii_lowercase().ends_with("noqa");
    finding.rule == Some(UNUSED_NOQA) && comment().is_some_and(lists_no_code)
}

/// Learns whether a piece of a comment matters by spoiling it and seeing what is reported then.
struct Probe<'a> {
    module: Module<'a>,
    comments: &'a Comments<'a>,
    ours: &'a [Finding],
    /// Pieces that did not matter stay spoiled, so that of two that repeat each other one is kept.
    text: String,
}

impl Probe<'_> {
    /// A made-up finding of `rule` on each line that `comment` might hold for.
    fn places(
        &self,
        rule: Option<RuleId>,
        comment: TextRange,
        converter: &mut Converter<'_>,
    ) -> Vec<Diagnostic> {
        let Some(rule) = rule else {
            return Vec::new();
        };
        let (text, parsed) = (self.comments.text(), self.module.parsed());
        let tokens: &[Token] = parsed.tokens();
        let is_code = |token: &&Token| {
            !token.kind().is_trivia()
                && !token.kind().is_any_newline()
                && !token.range().is_empty()
                && !matches!(token.kind(), TokenKind::Indent | TokenKind::Dedent)
        };
        let (before, after) =
            tokens.split_at(tokens.partition_point(|it| it.end() <= comment.start()));
        let is_newline = |token: &Token| token.kind() == TokenKind::Newline;
        let start = before.iter().rposition(is_newline).map_or(0, |at| at + 1);
        let end = before.len() + after.iter().position(is_newline).unwrap_or(after.len());
        // A comment inside a statement, or at its end, holds for no other.
        let is_inside = before[start..].iter().any(|token| is_code(&token));
        let reach = if is_inside {
            &tokens[start..end]
        } else {
            tokens
        };
        // The first and the last, since `if ready: save()` is two statements.
        let lines = (reach.iter().filter(is_code)).chunk_by(|token| text.line_start(token.start()));
        let ends = lines
            .into_iter()
            .flat_map(|(_, mut line)| [line.next(), line.last()]);
        let ends = ends.flatten();
        ends.map(|token| converter.finding(rule, "", token.range()).diagnostic)
            .collect()
    }

    /// Whether `piece` suppresses a finding of `rule`, or one of `places` where types are missing.
    fn is_needed(&mut self, piece: TextRange, rule: Option<RuleId>, places: &[Diagnostic]) -> bool {
        let concerned = self
            .ours
            .iter()
            .filter(|it| rule.is_none() || it.rule == rule);
        let concerned = diagnostics(concerned);
        let original = &self.comments.text()[piece];
        let span = piece.start().to_usize()..piece.end().to_usize();
        // Still a well-formed code, name or comment, so that its neighbours are read as before.
        let spoiled = original.replace(|it: char| it.is_ascii_alphabetic(), "Z");
        let mut without = self.text.clone();
        without.replace_range(span, &spoiled);
        let uncovered = |found: &[Diagnostic]| {
            let [before, after] =
                [&self.text, &without].map(|it| self.comments.suppress(it, found));
            let outcomes = found.iter().zip(before.into_iter().zip(after));
            let changed = outcomes.filter(|(_, (before, after))| before != after);
            changed
                .map(|(it, _)| it.range().unwrap_or_default())
                .collect_vec()
        };
        let is_needed = !uncovered(&concerned).is_empty()
            || (uncovered(places).into_iter()).any(|place| self.module.lacks_types(place));
        if !is_needed {
            self.text = without;
        }
        is_needed
    }
}
