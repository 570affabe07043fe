//! Suppression comments that were written for a newer Ruff.
//!
//! Our Ruff is told that the newer codes and names are another tool's, so it leaves them alone. Those
//! that stand for a rule that we have are then applied here.

use linter_config::{Doubt, NewerName, RuleId};
use linter_ruff::Run;
use ruff_db::diagnostic::{
    Annotation, Diagnostic, DiagnosticId, DiagnosticTag, SecondaryCode, Severity, Span,
};
use ruff_diagnostics::{Applicability, Fix};
use ruff_linter::registry::Rule;
use ruff_linter::settings::LinterSettings;
use ruff_python_trivia::indentation_at_offset;
use ruff_source_file::SourceFileBuilder;
use ruff_text_size::TextRange;

use super::directives::{Directive, directives};
use super::plan::Plan;
use super::suppression::Comments;

const UNUSED_NOQA: RuleId = RuleId::Ruff(Rule::UnusedNOQA);

pub(super) struct NewerComments<'a> {
    plan: &'a Plan,
    directives: Vec<Directive<'a>>,
    /// The codes and names in the file that only a newer Ruff takes, with our rule if we have it.
    words: Vec<(&'a str, Option<Rule>)>,
    /// With `words` as `external`, if there are any.
    settings: Option<LinterSettings>,
}

impl<'a> NewerComments<'a> {
    pub(super) fn read(plan: &'a Plan, text: &'a str, comments: &[TextRange]) -> Self {
        let likely = comments.iter().copied().filter(|&comment| {
            let mut windows = text[comment].as_bytes().windows(4);
            windows.any(|word| word == b"ruff" || word.eq_ignore_ascii_case(b"noqa"))
        });
        let directives = directives(text, &likely.collect::<Vec<_>>());
        let mut written: Vec<_> = (directives.iter())
            .flat_map(|directive| directive.codes.iter().map(|&(word, _)| word))
            .collect();
        written.sort_unstable();
        written.dedup();
        let words: Vec<_> = (written.into_iter())
            .filter_map(|word| match meaning(plan, word)? {
                NewerName::Of(rule) => Some((word, Some(rule))),
                NewerName::Lacking => Some((word, None)),
            })
            .collect();
        let settings = (!words.is_empty()).then(|| {
            let mut settings = LinterSettings::clone(&plan.ruff);
            (settings.external).extend(words.iter().map(|&(word, _)| word.to_owned()));
            settings
        });
        Self {
            plan,
            directives,
            words,
            settings,
        }
    }

    /// Those to run Ruff's rules with.
    pub(super) fn settings(&self) -> &LinterSettings {
        self.settings.as_ref().unwrap_or(&self.plan.ruff)
    }

    /// Corrects the `findings` of Ruff's rules.
    pub(super) fn amend(&self, run: &Run<'_>, findings: &mut Vec<Diagnostic>) {
        let newer = self.plan.target.settings.newer_ruff;
        if !self.words.is_empty() {
            // Our Ruff may know such a name as that of a removed rule, as it does `eval`.
            findings.retain(|found| {
                let message = found.headline_message();
                let is_named = |(word, _): &(&str, _)| message.contains(&format!("`{word}`"));
                !(is_of(found, Rule::UnusedNOQA) && self.words.iter().any(is_named))
            });
            self.apply_names(run, findings);
        }
        if newer.selects_lacking_rules {
            findings.retain(|found| !self.is_about_blanket(found));
        }
        if newer.doubt > Doubt::None {
            for found in findings {
                self.doubt(found, newer.doubt);
            }
        }
    }

    fn apply_names(&self, run: &Run<'_>, findings: &mut Vec<Diagnostic>) {
        let (mut indices, mut stand_ins) = (Vec::new(), Vec::new());
        for (index, found) in findings.iter().enumerate() {
            for &(word, rule) in &self.words {
                if rule.is_some_and(|rule| is_of(found, rule)) {
                    indices.push(index);
                    stand_ins.push(stand_in(found, word));
                }
            }
        }
        let comments = Comments::new(run);
        if self.plan.options.respect_noqa {
            let mut keep = vec![true; findings.len()];
            let suppressed = comments.suppress(comments.text(), &stand_ins);
            for (index, is_suppressed) in indices.into_iter().zip(suppressed) {
                keep[index] &= !is_suppressed;
            }
            let mut keep = keep.into_iter();
            findings.retain(|_| keep.next() == Some(true));
        }
        if self.plan.ruff.rules.enabled(Rule::UnusedNOQA) && run.input.parsed.has_valid_syntax() {
            findings.extend(self.unused_names(&comments, &stand_ins));
        }
    }

    /// A name is unused if spoiling it uncovers none of `stand_ins`.
    fn unused_names(&self, comments: &Comments<'_>, stand_ins: &[Diagnostic]) -> Vec<Diagnostic> {
        let suppressed = comments.suppress(comments.text(), stand_ins);
        // Unused names stay spoiled, so that of two that repeat each other one is kept.
        let mut text = comments.text().to_owned();
        let mut reports = Vec::new();
        for (position, directive) in self.directives.iter().enumerate() {
            // Ruff reports a misplaced comment as RUF103.
            let is_on_own_line = indentation_at_offset(directive.range.start(), &text).is_some();
            if directive.verb == "enable" || (!is_on_own_line && !directive.may_trail()) {
                continue;
            }
            let mut following = self.directives[position..].iter();
            let end = following.find(|other| directive.is_ended_by(other));
            let mut unused = Vec::new();
            for (index, &(word, range)) in directive.codes.iter().enumerate() {
                // Ruff makes its findings on comments after it has applied the comments.
                let Some(rule) = self.rule_of(word).filter(|it| !it.lint_source().is_noqa()) else {
                    continue;
                };
                let mut without = text.clone();
                for piece in [Some(range), end.map(|end| end.codes[index].1)]
                    .into_iter()
                    .flatten()
                {
                    let spoiled = word.replace(|letter: char| letter.is_ascii_alphabetic(), "Z");
                    without.replace_range(std::ops::Range::<usize>::from(piece), &spoiled);
                }
                if comments.suppress(&without, stand_ins) == suppressed {
                    unused.push((word, range, self.plan.ruff.rules.enabled(rule)));
                    text = without;
                }
            }
            if !unused.is_empty() {
                reports.push(self.report(comments, directive, end, &unused));
            }
        }
        reports
    }

    fn report(
        &self,
        comments: &Comments<'_>,
        directive: &Directive<'_>,
        end: Option<&Directive<'_>>,
        unused: &[(&str, TextRange, bool)],
    ) -> Diagnostic {
        let (plan, text) = (self.plan, comments.text());
        let id = DiagnosticId::lint(Rule::UnusedNOQA.name().as_str());
        let mut report = Diagnostic::new(id, Severity::Error, directive.message(unused));
        report.set_secondary_code(SecondaryCode::new(plan.rules.catalog().code(UNUSED_NOQA)));
        report.set_documentation_url(plan.rules.url(UNUSED_NOQA));
        report.set_noqa_offset(directive.range.start());
        let file = SourceFileBuilder::new(plan.path().to_string_lossy(), text).finish();
        let mut annotation = Annotation::primary(Span::from(file).with_range(directive.range));
        annotation.push_tag(DiagnosticTag::Unnecessary);
        report.annotate(annotation);
        report.help(format!("Remove unused {}", directive.noun()));
        if plan.file_rules.is_fixable(UNUSED_NOQA) {
            let keep: Vec<bool> = (directive.codes.iter())
                .map(|(_, range)| unused.iter().all(|(_, unused, _)| unused != range))
                .collect();
            // Removing one part of `# fmt: off  # ruff: ignore[…]` can change what the other means.
            let applicability =
                if keep.contains(&true) || comments.ranges().contains(&directive.range) {
                    Applicability::Safe
                } else {
                    Applicability::Unsafe
                };
            report.set_fix(Fix::applicable_edits(
                directive.keeping(&keep, text),
                end.map(|end| end.keeping(&keep, text)),
                plan.file_rules.applicability(UNUSED_NOQA, applicability),
            ));
        }
        report
    }

    /// Makes a fix unsafe if it takes away a suppression that the project's own Ruff may need.
    fn doubt(&self, found: &mut Diagnostic, doubt: Doubt) {
        let is_in_doubt = self.is_about_blanket(found)
            || (is_of(found, Rule::UnusedNOQA)
                && (doubt == Doubt::Selection || found.headline_message().contains("unused: ")));
        if is_in_doubt
            && let Some(fix) = found.fix().filter(|fix| fix.applicability().is_safe())
            && let Ok(rule) = Rule::from_name(found.name())
        {
            let rules = &self.plan.file_rules;
            let applicability = rules.applicability(RuleId::Ruff(rule), Applicability::Unsafe);
            found.set_fix(fix.clone().with_applicability(applicability));
            found.info("The project uses a newer Ruff, which may still need this comment");
        }
    }

    /// Whether `found` would remove a bare `# noqa`, or narrow it to the rules that we run.
    fn is_about_blanket(&self, found: &Diagnostic) -> bool {
        let lists_codes = |range: TextRange| {
            (self.directives.iter()).any(|directive| range.contains_range(directive.list))
        };
        (is_of(found, Rule::UnusedNOQA) || is_of(found, Rule::NoqaComments))
            && !found.range().is_some_and(lists_codes)
    }

    fn rule_of(&self, word: &str) -> Option<Rule> {
        self.words.iter().find(|(known, _)| *known == word)?.1
    }
}

/// What a code or name in a comment means to the project's Ruff, if it means nothing to ours.
fn meaning(plan: &Plan, word: &str) -> Option<NewerName> {
    let catalog = plan.target.settings.catalog();
    // Every Ruff that we know reads names only in preview.
    let is_unread = plan.ruff.preview.is_disabled() && word.starts_with(char::is_lowercase);
    if !plan.target.settings.newer_ruff.has_unknown_rules {
        return if is_unread {
            None
        } else {
            catalog.newer_name(word)
        };
    }
    catalog.newer_name(word).or(match catalog.find(word) {
        Some(RuleId::Ruff(rule)) if is_unread => Some(NewerName::Of(rule)),
        Some(_) => None,
        None => Some(NewerName::Lacking),
    })
}

fn is_of(found: &Diagnostic, rule: Rule) -> bool {
    found.name() == rule.name().as_str()
}

/// A finding in the same place as `found`, which comments know as `word` and by nothing else.
fn stand_in(found: &Diagnostic, word: &str) -> Diagnostic {
    let mut stand_in = Diagnostic::new(DiagnosticId::lint(""), Severity::Error, "");
    stand_in.set_secondary_code(SecondaryCode::new(word.to_owned()));
    if let Some(place) = found.primary_annotation() {
        stand_in.annotate(place.clone());
    }
    if let Some(parent) = found.parent() {
        stand_in.set_parent(parent);
    }
    stand_in
}
