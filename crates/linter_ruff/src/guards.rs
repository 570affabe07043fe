//! Gives each of Ruff's findings a verdict from what the whole project shows.
//!
//! A guard is a file in one of the four folders of `guards/`, and a line in the list below for each verdict that it gives.

mod annotations;
mod case;
mod guard;
mod imports;
mod metadata;
mod operands;
mod overrides;
mod rewrites;
mod rule_groups;
mod shared_fix;

use std::sync::LazyLock;

use linter_index::Reads;
use linter_semantic::Module;
use ruff_db::diagnostic::Diagnostic;
use ruff_linter::registry::Rule;
use rustc_hash::FxHashMap;

use self::annotations::{
    ancient_target, broken_union, builtin_generic, computed_type, evaluated_import,
    functional_class, future_import, inner_quotes, model_field, newer_syntax, quoted_value,
    return_annotation, taken_apart, type_parameters, type_statement, union_members, unquoted_alias,
};
use self::case::Case;
use self::guard::Guard;
pub use self::guard::{Action, Verdict};
use self::imports::{
    dataclass_marker, hoisted_import, import_effect, moved_import, partial_sort, test_runner,
    undeclared_dependency, unnamed_use, used_elsewhere, used_in_text,
};
use self::operands::{
    arguments, arithmetic, comparison, defaults, duplicates, foreign_receiver, formatting,
    function_as_value, generators, literals, mapping, ordering, own_definition, paths, str_enum,
};
use self::overrides::{dictated_signature, not_self};
use crate::Run;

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
    import_effect::MODULE,
    import_effect::NAME,
    test_runner::PARAMETER,
    dataclass_marker::GUARD,
    hoisted_import::GUARD,
    undeclared_dependency::GUARD,
    not_self::IN_METACLASS,
    not_self::OTHER_INSTANCE,
    quoted_value::GUARD,
    inner_quotes::GUARD,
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
    comparison::SWAPPED,
    comparison::MERGED,
    comparison::SET_LOOKUP,
    comparison::DECODED_LOOKUP,
    comparison::LITERAL_IDENTITY,
    ordering::TIES,
    ordering::PARTIAL,
    literals::DATA,
    literals::PREFIX,
    literals::ENVIRONMENT,
    arithmetic::CONCATENATION,
    arithmetic::IN_PLACE,
    mapping::KEYS,
    mapping::ITEMS,
    mapping::PAIRS,
    mapping::PAIR_KEYS,
    mapping::REBUILT_ROWS,
    foreign_receiver::AFFIX,
    foreign_receiver::PATTERN,
    foreign_receiver::PANDAS,
    arguments::UNPACKED,
    arguments::NORMALIZED,
    arguments::SWAPPED,
    arguments::BATCHED,
    arguments::SEPARATOR,
    arguments::REPLACEMENT,
    arguments::PAIRS,
    arguments::NESTED_TUPLE,
    defaults::GUARD,
    duplicates::KEY,
    formatting::TUPLE,
    formatting::OWN_FORMAT,
    formatting::FIELD_ORDER,
    formatting::INTERLEAVED,
    formatting::PRECISION,
    formatting::JOINED,
    generators::GUARD,
    own_definition::METHOD,
    own_definition::CALLED_BY_HANDLER,
    own_definition::REBUILT_CLASS,
    own_definition::WRAPPED_LATER,
    own_definition::OWN_LENGTH,
    own_definition::REBOUND_EXCEPTION,
    paths::NO_TEXT,
    paths::EMPTY,
    paths::FINAL_SLASH,
    paths::PATCHED_OPEN,
    paths::ASSERTED_MODE,
    paths::RIGHT_OPERAND,
];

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
    for (index, verdict) in verdicts.iter_mut().enumerate() {
        if verdict.is_some()
            && let Some(narrowed) = sorted_in_part(module, run, &findings[index])
        {
            (findings[index], *verdict) = (narrowed, None);
        }
    }
    shared_fix::separate(run, findings, &mut verdicts);
    verdicts
}

/// A finding of unsorted imports whose fix does harm, with a smaller fix that does none.
fn sorted_in_part(module: Module<'_>, run: &Run<'_>, finding: &Diagnostic) -> Option<Diagnostic> {
    let rule = Some(Rule::UnsortedImports).filter(|rule| rule.name().as_str() == finding.name())?;
    let fix = partial_sort::narrow(&Case::new(module, run, rule, finding, &[])?)?;
    let mut narrowed = finding.clone();
    narrowed.set_fix(fix);
    judge_one(module, run, &narrowed, &[])
        .is_none()
        .then_some(narrowed)
}

/// Whether a guard names `rule`. The general checks name none.
pub fn has_guard(rule: Rule) -> bool {
    GUARDS.iter().any(|guard| guard.rules.contains(&rule))
}

fn judge_one(
    module: Module<'_>,
    run: &Run<'_>,
    finding: &Diagnostic,
    all: &[Diagnostic],
) -> Option<Verdict> {
    let (rule, guards) = match GUARDS_BY_RULE.get(finding.name()) {
        Some((rule, guards)) => (*rule, &guards[..]),
        None => (
            finding.fix().and(Rule::from_name(finding.name()).ok())?,
            &[][..],
        ),
    };
    let case = Case::new(module, run, rule, finding, all)?;
    let applies = |guard: &&&Guard| guard.action == Action::Drop || finding.fix().is_some();
    let (found, reads) = Reads::of(|| {
        (guards.iter().filter(applies))
            .find_map(|guard| Some((guard.action, (guard.check)(&case)?)))
            .or_else(|| Some((Action::Withhold, rewrites::harm(&case)?)))
    });
    reads.replay();
    // A search that stopped short shows nothing, and the recheck sees no failure at run time.
    let cannot_tell = reads
        .limit_reached()
        .filter(|_| finding.fix().is_some())
        .map(|limit| {
            let sentence =
                format!("cannot tell whether the fix is safe within the limit of {limit}");
            (Action::Withhold, case.facts.evidence(case.range, sentence))
        });
    let (action, evidence) = found.or(cannot_tell)?;
    Some(Verdict {
        action,
        reason: evidence.sentence,
        file: evidence.file,
        range: evidence.range,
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
