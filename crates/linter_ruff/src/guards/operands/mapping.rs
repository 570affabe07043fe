//! Having `keys()` or `items()` does not make a value a mapping, and a mapping's keys may be pairs.

use linter_semantic::types::{Class, Type};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Expr, ExprRef};
use ruff_text_size::Ranged;

use super::origins::decoder;
use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

pub(crate) const KEYS: Guard = Guard {
    rules: &[Rule::InDictKeys],
    action: Action::Drop,
    check: |case| {
        let (keys, is_loop) = case.ancestors().find_map(|node| match node {
            AnyNodeRef::ExprCompare(it) => Some((it.comparators.first()?, false)),
            AnyNodeRef::StmtFor(it) => Some((&*it.iter, true)),
            AnyNodeRef::Comprehension(it) => Some((&it.iter, true)),
            _ => None,
        })?;
        let receiver = &keys.as_call_expr()?.func.as_attribute_expr()?.value;
        case.facts.operand_of(
            receiver,
            "is no mapping, and does not stand for its keys",
            |class, kind| {
                class.member("keys").is_some()
                    && !class.has_unknown_base()
                    && !case.facts.stands_for_keys(kind, is_loop)
            },
        )
    },
};

pub(crate) const ITEMS: Guard = Guard {
    rules: &[Rule::IncorrectDictIterator],
    action: Action::Drop,
    check: |case| {
        let receiver = &case.ancestors().find_map(|it| it.expr_attribute())?.value;
        let mut written = case
            .edits()
            .iter()
            .filter(|it| it.end() == case.range.end());
        let method = written.next()?.content()?;
        let lacks = |class: Class, _: &Type| {
            class.member("items").is_some()
                && !class.has_unknown_base()
                && class
                    .member(method)
                    .is_none_or(|it| !it.is_method() && it.functions().next().is_some())
                && class
                    .member("__getattr__")
                    .is_none_or(|_| class.member(method).is_some())
        };
        case.facts
            .operand_of(receiver, &format!("has no method `{method}`"), lacks)
    },
};

pub(crate) const PAIRS: Guard = Guard {
    rules: &[Rule::UnnecessaryComprehension],
    action: Action::Drop,
    check: |case| {
        let ExprRef::DictComp(comprehension) = case.ancestors().find_map(|it| it.as_expr_ref())?
        else {
            return None;
        };
        let source = &comprehension.generators.first()?.iter;
        let is_view = |it: &&Expr| case.text(*it).ends_with(".items()");
        Some(source).filter(|it| !is_view(it))?;
        case.facts
            .operand_of(source, "`dict()` would copy as a mapping", |class, _| {
                class.member("keys").is_some()
            })
    },
};

pub(crate) const PAIR_KEYS: Guard = Guard {
    rules: &[Rule::DictIterMissingItems],
    action: Action::Drop,
    check: |case| {
        let iterable = case.loop_source()?;
        case.facts
            .operand_of(iterable, "has pairs as its keys", |_, kind| {
                let is_pair = |key: &Type| {
                    key.tuple_items().map_or(
                        key.is_instance_of("builtins.tuple")
                            || key.is_instance_of("builtins.frozenset"),
                        |it| it.len() == 2,
                    )
                };
                kind.item_type()
                    .is_some_and(|key| key.alternatives().iter().any(is_pair))
            })
    },
};

/// `(a, b) for a, b in rows` makes a tuple of each row.
pub(crate) const REBUILT_ROWS: Guard = Guard {
    rules: &[
        Rule::UnnecessaryComprehension,
        Rule::UnnecessaryDictComprehensionForIterable,
        Rule::UnnecessaryGeneratorList,
        Rule::UnnecessaryGeneratorSet,
        Rule::YieldInForLoop,
    ],
    action: Action::Drop,
    check: |case| {
        let rows = repeated_rows(case)?;
        let typed = (case.facts).operand_of(rows, "has rows that are no tuples", |_, kind| {
            (kind.item_type()).is_some_and(|row| {
                let mut kinds = row.alternatives().into_iter();
                kinds.any(|it| {
                    it.is_instance_of("builtins.list") || it.is_instance_of("builtins.str")
                })
            })
        });
        typed.or_else(|| {
            let sentence = "the rows come from JSON, so they are no tuples";
            Some(case.facts.evidence(decoder(case, rows)?, sentence))
        })
    },
};

/// The `rows` of a loop at the finding that unpacks each row only to put it together again.
pub(super) fn repeated_rows<'a>(case: &Case<'a>) -> Option<&'a Expr> {
    let (loops, item) = match case.ancestors().next()? {
        AnyNodeRef::StmtFor(it) => return it.target.is_tuple_expr().then_some(&it.iter),
        AnyNodeRef::ExprListComp(it) => (&it.generators, &*it.elt),
        AnyNodeRef::ExprSetComp(it) => (&it.generators, &*it.elt),
        AnyNodeRef::ExprDictComp(it) => (&it.generators, it.key.as_deref()?),
        AnyNodeRef::ExprCall(call) => {
            let generator = call.arguments.args.first()?.as_generator_expr()?;
            (&generator.generators, &*generator.elt)
        }
        _ => return None,
    };
    let [only] = &loops[..] else {
        return None;
    };
    let bare = |expr: &Expr| case.text(expr).trim_matches(['(', ')']);
    (only.target.is_tuple_expr() && only.ifs.is_empty() && bare(&only.target) == bare(item))
        .then_some(&only.iter)
}
