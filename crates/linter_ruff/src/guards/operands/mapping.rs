//! Having `keys()` or `items()` does not make a value a mapping, and a mapping's keys may be pairs.

use linter_semantic::types::{Class, Type};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Expr, ExprRef};
use ruff_text_size::Ranged;

use super::origins::decoder;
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
        let iterable = case.ancestors().find_map(|node| match node {
            AnyNodeRef::StmtFor(it) => Some(&*it.iter),
            AnyNodeRef::Comprehension(it) => Some(&it.iter),
            _ => None,
        })?;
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
    rules: &[Rule::UnnecessaryDictComprehensionForIterable],
    action: Action::Drop,
    check: |case| {
        let comprehension = case.ancestors().find_map(AnyNodeRef::expr_dict_comp)?;
        let repeat = comprehension.generators.first()?;
        repeat.target.as_tuple_expr()?;
        let typed =
            (case.facts).operand_of(&repeat.iter, "has rows that are no tuples", |_, kind| {
                (kind.item_type()).is_some_and(|row| {
                    row.is_instance_of("builtins.list") || row.is_instance_of("builtins.str")
                })
            });
        typed.or_else(|| {
            let sentence = "the rows come from JSON, so they are no tuples";
            Some(case.facts.evidence(decoder(case, &repeat.iter)?, sentence))
        })
    },
};
