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
mod search;
mod shared_fix;

use std::sync::LazyLock;

use linter_index::Reads;
use linter_semantic::Module;
use ruff_db::diagnostic::Diagnostic;
use ruff_diagnostics::Applicability;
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
    arguments, arithmetic, bases, comparison, dead_code, defaults, duplicates, edge_values, errors,
    foreign_receiver, formatting, function_as_value, generators, iteration, literals, mapping,
    membership, ordering, own_definition, paths, protocols, str_enum, templates,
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
    used_in_text::RENAMED,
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
    ordering::REGROUPED,
    ordering::EQUAL_ITEMS,
    literals::DATA,
    literals::PREFIX,
    literals::ENVIRONMENT,
    literals::EXACT,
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
    operands::frozen_default::GUARD,
    operands::logged_exception::GUARD,
    duplicates::KEY,
    formatting::TUPLE,
    formatting::ODD_KEY,
    formatting::OWN_FORMAT,
    formatting::FIELD_ORDER,
    formatting::INTERLEAVED,
    formatting::FIELDS,
    formatting::JOINED,
    formatting::HALF_NUMBERED,
    generators::GUARD,
    own_definition::METHOD,
    own_definition::OWN_WARN,
    own_definition::CALLED_BY_HANDLER,
    own_definition::REBUILT_CLASS,
    own_definition::WRAPPED_LATER,
    own_definition::OWN_LENGTH,
    own_definition::REBOUND_EXCEPTION,
    own_definition::BOUND_BEFORE,
    paths::NO_TEXT,
    paths::EMPTY,
    paths::TIDIED,
    paths::PATCHED_OPEN,
    paths::ASSERTED_MODE,
    paths::RIGHT_OPERAND,
    paths::NOT_A_FOLDER,
    paths::FAILED_LOOKUP,
    paths::LINKS,
    paths::RESULT,
    bases::REAL_BUILTIN,
    bases::READ_BASES,
    bases::HOOKS,
    bases::SLOTS_REUSED,
    bases::MOVED_ANNOTATION,
    dead_code::GUARD,
    edge_values::NEGATIVE_DIGITS,
    edge_values::AFFIX,
    edge_values::TIME_ZONE,
    edge_values::LOGARITHM,
    edge_values::NOT_INTEGER,
    edge_values::EXIT_CODE,
    edge_values::COMMON_PREFIX,
    edge_values::FROM_FLOAT,
    edge_values::EXACT_FLOAT,
    edge_values::SHORT_KEYS,
    edge_values::READ_MODE,
    edge_values::PATTERN_ESCAPE,
    edge_values::CODECS_NEWLINES,
    errors::HANDLED,
    errors::UNPACKING,
    errors::SKIPPED_ITEMS,
    errors::PARTLY_ADDED,
    errors::EMPTIED_FIRST,
    errors::SUPPRESSED,
    iteration::READ_AHEAD,
    iteration::CHANGED_IN_LOOP,
    iteration::COPIED_SOONER,
    iteration::READ_WHILE_FILLED,
    iteration::DRAINED,
    iteration::REPEATED_VALUE,
    iteration::SENT_TO,
    iteration::OWN_KEYS,
    iteration::CLOSED,
    iteration::OTHER_LOOKUP,
    membership::SINGLE_ITEM,
    membership::CHAIN,
    membership::OVERTAKEN,
    membership::NOT_YET_BOUND,
    membership::INVERTED,
    protocols::DUNDER,
    protocols::OWN_UNION,
    protocols::ASKED_LENGTH,
    protocols::OTHER_LOGGER,
    protocols::CALLABLE,
    protocols::TRUTH_TEST,
    protocols::OPERAND_RESULT,
    protocols::PLAIN_FUNCTION,
    protocols::STATIC_DISPATCH,
    templates::FILLED_LATER,
    templates::LOG_RECORD,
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
        if verdict
            .as_ref()
            .is_some_and(|it| it.action != Action::MakeUnsafe)
            && let Some(narrowed) = sorted_in_part(module, run, &findings[index])
        {
            (findings[index], *verdict) = (narrowed, None);
        }
    }
    let is_doubt = |it: &mut Verdict| it.action == Action::MakeUnsafe;
    let doubts: Vec<_> = (verdicts.iter_mut().enumerate())
        .filter_map(|(index, verdict)| Some((index, verdict.take_if(is_doubt)?)))
        .collect();
    shared_fix::separate(run, findings, &mut verdicts);
    for (doubted, doubt) in doubts {
        for (finding, verdict) in findings.iter().zip(&mut verdicts) {
            if verdict.is_none() && finding.fix() == findings[doubted].fix() {
                *verdict = Some(doubt.clone());
            }
        }
    }
    verdicts
}

/// Like [`judge`], with only the verdicts that drop a finding. Those cost far less.
pub fn drops(module: Module<'_>, run: &Run<'_>, findings: &[Diagnostic]) -> Vec<Option<Verdict>> {
    let judge = |finding: &Diagnostic| {
        let (rule, guards) = GUARDS_BY_RULE.get(finding.name())?;
        let case = Case::new(module, run, Some(*rule), finding, findings)?;
        let mut dropping = guards.iter().filter(|guard| guard.action == Action::Drop);
        let evidence = dropping.find_map(|guard| (guard.check)(&case))?;
        Some(Verdict::new(Action::Drop, evidence))
    };
    findings.iter().map(judge).collect()
}

/// The verdict of the general checks on the fix of a plugin's `finding`, which edits only `module`.
pub fn judge_plugin(module: Module<'_>, run: &Run<'_>, finding: &Diagnostic) -> Option<Verdict> {
    finding.fix()?;
    verdict(&Case::new(module, run, None, finding, &[])?, &[])
}

/// A finding of unsorted imports whose fix does harm, with a smaller fix that does none.
fn sorted_in_part(module: Module<'_>, run: &Run<'_>, finding: &Diagnostic) -> Option<Diagnostic> {
    let rule = Some(Rule::UnsortedImports).filter(|rule| rule.name().as_str() == finding.name())?;
    let fix = partial_sort::narrow(&Case::new(module, run, Some(rule), finding, &[])?)?;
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
    verdict(&Case::new(module, run, Some(rule), finding, all)?, guards)
}

fn verdict(case: &Case<'_>, guards: &[&Guard]) -> Option<Verdict> {
    let finding = case.finding;
    let applies = |guard: &&&Guard| guard.action == Action::Drop || finding.fix().is_some();
    let (found, reads) = Reads::of(|| {
        (guards.iter().filter(applies))
            .find_map(|guard| Some((guard.action, (guard.check)(case)?)))
            .or_else(|| Some((Action::Withhold, rewrites::harm(case)?)))
    });
    reads.replay();
    // A search that stopped short shows nothing, and the recheck sees no failure at run time.
    let cannot_tell = reads
        .limit_reached()
        .filter(|_| finding.has_applicable_fix(Applicability::Safe))
        .map(|limit| {
            let sentence =
                format!("cannot tell whether the fix is safe within the limit of {limit}");
            (
                Action::MakeUnsafe,
                case.facts.evidence(case.range, sentence),
            )
        });
    let (action, evidence) = found.or(cannot_tell)?;
    Some(Verdict::new(action, evidence))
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
