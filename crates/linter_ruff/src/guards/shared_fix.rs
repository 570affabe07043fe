//! Keeps a finding's verdict from being undone by a neighbour that has the same fix.
//!
//! Ruff gives all the findings of one import statement one fix, which removes or moves every name.

use ruff_db::diagnostic::Diagnostic;
use ruff_diagnostics::Fix;
use ruff_linter::registry::Rule;
use ruff_linter::settings::flags::Noqa;
use ruff_linter::settings::rule_table::RuleTable;
use ruff_linter::source_kind::SourceKind;
use ruff_python_parser::parse_unchecked_source;
use ruff_text_size::{Ranged, TextLen};

use super::guard::{Action, Verdict};
use crate::{Input, Run};

const TAKE_IMPORTS_AWAY: [Rule; 4] = [
    Rule::UnusedImport,
    Rule::TypingOnlyFirstPartyImport,
    Rule::TypingOnlyThirdPartyImport,
    Rule::TypingOnlyStandardLibraryImport,
];

/// Narrows each fix that a kept finding shares with a judged one, or else withholds it.
pub(super) fn separate(
    run: &Run<'_>,
    findings: &mut [Diagnostic],
    verdicts: &mut [Option<Verdict>],
) {
    let (judged, kept): (Vec<_>, Vec<_>) = (0..findings.len())
        .filter(|&it| findings[it].fix().is_some())
        .partition(|&it| verdicts[it].is_some());
    let shares =
        |one: &Diagnostic, other: &Diagnostic| one.id() == other.id() && one.fix() == other.fix();
    let partner = |it: usize| {
        judged
            .iter()
            .find(|&&other| shares(&findings[it], &findings[other]))
    };
    let sharing: Vec<_> = kept
        .into_iter()
        .filter_map(|it| Some((it, *partner(it)?)))
        .collect();
    if sharing.is_empty() {
        return;
    }

    let spared = judged
        .iter()
        .map(|&it| &findings[it])
        .filter(|it| takes_import_away(it));
    let again = findings_sparing(run, &spared.collect::<Vec<_>>());
    for (kept, partner) in sharing {
        let fix_of = |finding: &Diagnostic| {
            let same = |it: &&Diagnostic| it.id() == finding.id() && it.range() == finding.range();
            again.iter().find(same).and_then(Diagnostic::fix)
        };
        let end = run.locator.contents().text_len();
        let is_inside = |fix: &&Fix| fix.edits().iter().all(|edit| edit.end() <= end);
        let is_narrow = |fix: &&Fix| judged.iter().all(|&it| fix_of(&findings[it]) != Some(fix));
        match fix_of(&findings[kept]).filter(is_inside).filter(is_narrow) {
            Some(fix) => findings[kept].set_fix(fix.clone()),
            None => {
                verdicts[kept] = verdicts[partner].clone().map(|verdict| Verdict {
                    action: Action::Withhold,
                    reason: format!("the fix changes another name too, and {}", verdict.reason),
                    ..verdict
                });
            }
        }
    }
}

pub(super) fn takes_import_away(finding: &Diagnostic) -> bool {
    TAKE_IMPORTS_AWAY
        .iter()
        .any(|rule| rule.name().as_str() == finding.name())
}

/// Asks Ruff again, with a use of each spared name added at the end, where it moves nothing.
fn findings_sparing(run: &Run<'_>, spared: &[&Diagnostic]) -> Vec<Diagnostic> {
    let Input {
        source, settings, ..
    } = run.input;
    if spared.is_empty() || source.as_ipy_notebook().is_some() {
        return Vec::new();
    }
    let mut code = source.source_code().to_owned();
    for range in spared.iter().filter_map(|it| it.range()) {
        code.extend([
            run.stylist.line_ending().as_str(),
            &source.source_code()[range],
        ]);
    }
    let source_type = source.py_source_type();
    let parsed = parse_unchecked_source(&code, source_type);

    let mut narrow = settings.clone();
    narrow.rules = RuleTable::empty();
    for rule in TAKE_IMPORTS_AWAY
        .into_iter()
        .filter(|it| settings.rules.enabled(*it))
    {
        narrow.rules.enable(rule, true);
    }
    // Otherwise the spared name would excuse the other imports from its module.
    narrow.flake8_type_checking.strict = true;
    let input = Input {
        settings: &narrow,
        source: &SourceKind::Python {
            code,
            is_stub: source_type.is_stub(),
        },
        parsed: &parsed,
        ..run.input
    };
    Run::new(input).findings(Noqa::Disabled)
}
