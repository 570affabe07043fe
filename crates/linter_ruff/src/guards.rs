//! Gives each of Ruff's findings a verdict from what the whole project shows.
//!
//! A guard is a file in `guards/`, and a line in the list below for each verdict that it gives.

mod ancient_target;
mod arithmetic;
mod broken_union;
mod builtin_generic;
mod case;
mod comparison;
mod computed_type;
mod dataclass_marker;
mod dictated_signature;
mod evaluated_import;
mod foreign_receiver;
mod function_as_value;
mod functional_class;
mod future_import;
mod hoisted_import;
mod import_effect;
mod mapping;
mod model_field;
mod moved_import;
mod newer_syntax;
mod not_self;
mod quoted_value;
mod return_annotation;
mod shared_fix;
mod str_enum;
mod taken_apart;
mod test_runner;
mod type_parameters;
mod type_statement;
mod undeclared_dependency;
mod union_members;
mod unnamed_use;
mod unquoted_alias;
mod used_elsewhere;
mod used_in_text;

use std::sync::LazyLock;

use linter_semantic::facts::Evidence;
use linter_semantic::{File, Module};
use ruff_db::diagnostic::Diagnostic;
use ruff_linter::registry::Rule;
use ruff_text_size::TextRange;
use rustc_hash::FxHashMap;

use crate::Run;
use case::Case;

const GUARDS: &[Guard] = &[
    // What a name is, who uses it, and what importing does.
    used_elsewhere::UNUSED,
    used_elsewhere::TYPING_ONLY,
    used_elsewhere::RENAMED,
    used_in_text::UNUSED,
    used_in_text::TYPING_ONLY,
    test_runner::GUARD,
    unnamed_use::CERTAIN,
    unnamed_use::POSSIBLE,
    import_effect::GUARD,
    dataclass_marker::GUARD,
    hoisted_import::GUARD,
    undeclared_dependency::GUARD,
    not_self::IN_METACLASS,
    not_self::OTHER_INSTANCE,
    quoted_value::GUARD,
    unquoted_alias::GUARD,
    broken_union::GUARD,
    builtin_generic::HIDDEN,
    builtin_generic::TOLD_APART,
    computed_type::GUARD,
    moved_import::GUARD,
    type_statement::NEEDS_VALUE,
    type_statement::CHANGES_MEANING,
    type_parameters::CLASS,
    type_parameters::FUNCTION,
    type_parameters::INCOMPLETE,
    // Annotations that are read, operands and overrides.
    evaluated_import::GUARD,
    future_import::ADVISED,
    future_import::ADDED,
    ancient_target::GUARD,
    newer_syntax::ADVISED,
    newer_syntax::WRITTEN,
    taken_apart::RESPELLED,
    taken_apart::ALIAS,
    functional_class::GUARD,
    union_members::NUMBERS,
    union_members::LITERALS,
    model_field::GUARD,
    return_annotation::GUARD,
    dictated_signature::UNUSED_PARAMETER,
    dictated_signature::POSITIONAL_FLAG,
    dictated_signature::NAME,
    dictated_signature::KIND,
    function_as_value::AWAITED,
    function_as_value::OPERATOR,
    str_enum::GUARD,
    comparison::IDENTITY,
    comparison::TRUTH,
    comparison::NEGATION,
    comparison::MERGED,
    comparison::SET_LOOKUP,
    arithmetic::CONCATENATION,
    arithmetic::IN_PLACE,
    mapping::KEYS,
    mapping::ITEMS,
    mapping::PAIRS,
    mapping::PAIR_KEYS,
    foreign_receiver::AFFIX,
    foreign_receiver::PATTERN,
    foreign_receiver::PANDAS,
];

/// One kind of harm, and the rules whose advice or fix can do it.
struct Guard {
    rules: &'static [Rule],
    /// A guard that withholds is asked only about findings that have a fix.
    action: Action,
    /// The evidence of harm, if there is any.
    check: fn(&Case<'_>) -> Option<Evidence>,
}

/// What to do with a finding that there is evidence against.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    /// The advice is sound, but this rewrite would do harm.
    Withhold,
    /// Following the advice by hand would do harm too.
    Drop,
}

/// An action, with one sentence of evidence and the place that shows it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Verdict {
    pub action: Action,
    pub reason: String,
    pub file: File,
    pub range: TextRange,
}

/// The verdict on each of `findings`, which `run` made for `module`. `None` keeps one as it is.
///
/// Where several findings share one fix, that fix may be narrowed in place.
pub fn judge(
    module: Module<'_>,
    run: &Run<'_>,
    findings: &mut [Diagnostic],
) -> Vec<Option<Verdict>> {
    let judged = findings
        .iter()
        .map(|it| judge_one(module, run, it, findings));
    let mut verdicts: Vec<_> = judged.collect();
    shared_fix::separate(run, findings, &mut verdicts);
    verdicts
}

fn judge_one(
    module: Module<'_>,
    run: &Run<'_>,
    finding: &Diagnostic,
    all: &[Diagnostic],
) -> Option<Verdict> {
    let (rule, guards) = GUARDS_BY_RULE.get(finding.name())?;
    let case = Case::new(module, run, *rule, finding, all)?;
    let applies = |guard: &&&Guard| guard.action == Action::Drop || finding.fix().is_some();
    guards.iter().filter(applies).find_map(|guard| {
        let evidence = (guard.check)(&case)?;
        Some(Verdict {
            action: guard.action,
            reason: evidence.sentence,
            file: evidence.file,
            range: evidence.range,
        })
    })
}

/// By the rule's name. Guards that drop come first, since the first verdict stands.
static GUARDS_BY_RULE: LazyLock<FxHashMap<&str, (Rule, Vec<&Guard>)>> = LazyLock::new(|| {
    let mut guards: Vec<&Guard> = GUARDS.iter().collect();
    guards.sort_by_key(|guard| std::cmp::Reverse(guard.action));
    let mut table = FxHashMap::default();
    for guard in guards {
        for &rule in guard.rules {
            let entry = table.entry(rule.name().as_str());
            entry.or_insert((rule, Vec::new())).1.push(guard);
        }
    }
    table
});
