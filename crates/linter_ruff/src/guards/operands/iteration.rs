//! Fixes that change when, or how far, a collection or a stream is read.

use linter_facts::Evidence;
use linter_index::syntax::{callee_name, find_expression, find_part, find_statement, last_name};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Expr, Stmt};
use ruff_text_size::{Ranged, TextRange};

use super::origins::{holder, origin, values};
use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};
use crate::guards::rewrites::purity::{Purity, purity};
use crate::guards::rewrites::sharing::change_in;
use crate::guards::rewrites::syntax::{mutated, reads, scope};

fn enclosing_loop<'a>(case: &Case<'a>) -> Option<&'a ruff_python_ast::StmtFor> {
    case.ancestors().find(|it| it.is_statement())?.stmt_for()
}

/// `readlines` goes to the end of the file before the loop starts.
pub(crate) const READ_AHEAD: Guard = Guard {
    rules: &[Rule::ReadlinesInFor],
    action: Action::Withhold,
    check: |case| {
        let repeat = enclosing_loop(case)?;
        let file = case
            .call()?
            .func
            .as_attribute_expr()?
            .value
            .as_name_expr()?;
        let mut later = reads(scope(case, case.range).1, &file.id);
        later.retain(|read| {
            let member = case
                .covering(read.range())
                .get(1)
                .and_then(|it| it.expr_attribute());
            read.start() >= repeat.iter.end()
                && !member.is_some_and(|it| matches!(it.attr.as_str(), "close" | "name"))
        });
        let read = later.first()?;
        let bound = case.facts.module().bindings(file);
        let ends_early = || find_statement(&repeat.body, Stmt::as_break_stmt).is_some();
        ((read.start() < repeat.end() || ends_early())
            && case.facts.module().bindings(read.as_name_expr()?) == bound)
            .then(|| {
                let sentence = format!("`{}` is used again, and would not be at its end", file.id);
                case.facts.evidence(read, sentence)
            })
    },
};

/// `range(len(a))` and `a[1:]` are fixed before the loop, and `enumerate` and `pairwise` are not.
pub(crate) const CHANGED_IN_LOOP: Guard = Guard {
    rules: &[Rule::UnnecessaryEnumerate, Rule::ZipInsteadOfPairwise],
    action: Action::Withhold,
    check: |case| {
        let repeat = enclosing_loop(case)?;
        let source = match repeat.iter.as_call_expr()?.arguments.args.first()? {
            Expr::Subscript(slice) if case.is(Rule::ZipInsteadOfPairwise) => &*slice.value,
            source => source,
        };
        // To set an item leaves the length alone.
        let counts = |change: &Expr| {
            case.is(Rule::ZipInsteadOfPairwise)
                || !change
                    .as_subscript_expr()
                    .is_some_and(|it| it.ctx.is_store())
        };
        let change = change_in(case, &repeat.body, source, counts)?;
        let sentence = "the loop changes the sequence, which only one of the two forms would see";
        Some(case.facts.evidence(change, sentence))
    },
};

/// `[*a, a.pop()]` copies `a` before the call, and `a + [a.pop()]` after it.
pub(crate) const COPIED_SOONER: Guard = Guard {
    rules: &[Rule::CollectionLiteralConcatenation],
    action: Action::Withhold,
    check: |case| {
        let sum = case.ancestors().find_map(AnyNodeRef::expr_bin_op)?;
        let left = case.text(&*sum.left);
        let change = find_part(&sum.right, |part| {
            let changes = |it: &Expr| mutated(it).is_some_and(|it| case.text(it) == left);
            let function = part
                .as_call_expr()
                .and_then(|it| case.own_function(&it.func));
            (changes(part)
                || function.is_some_and(|it| case.find_through_calls(&it.body, &changes).is_some()))
            .then_some(part)
        })?;
        Some(case.facts.evidence(
            change,
            format!("`{left}` would be copied before this changes it"),
        ))
    },
};

/// These fixes compute all items before they add the first.
pub(crate) const READ_WHILE_FILLED: Guard = Guard {
    rules: &[
        Rule::ManualDictComprehension,
        Rule::ManualListComprehension,
        Rule::RepeatedAppend,
    ],
    action: Action::Withhold,
    check: |case| {
        let start = case.covering(TextRange::at(case.range.start(), 1.into()));
        let statement = start.iter().find(|it| it.is_statement())?;
        let filled = match statement {
            AnyNodeRef::StmtExpr(it) => mutated(&it.value),
            AnyNodeRef::StmtAssign(it) => mutated(it.targets.first()?),
            _ => None,
        };
        let name = case.text(filled?);
        let extent = match start.iter().find(|it| it.is_stmt_for()) {
            Some(repeat) if !case.is(Rule::RepeatedAppend) => repeat.range(),
            _ => case.range,
        };
        let call = find_expression(scope(case, case.range).1, |expr| {
            let call = expr
                .as_call_expr()
                .filter(|it| extent.contains_range(it.range()))?;
            let function = case.own_function(&call.func)?;
            let root = name.split('.').next()?;
            let is_own = root != "self"
                && !case
                    .facts
                    .module()
                    .function(function)?
                    .body()
                    .bindings(root)
                    .is_empty();
            let reads_it = |it: &Expr| !it.is_literal_expr() && case.text(it) == name;
            (!is_own && find_expression(&function.body, |it| reads_it(it).then_some(())).is_some())
                .then_some(call)
        })?;
        let sentence = format!("this call reads `{name}`, and needs the earlier items in it");
        Some(case.facts.evidence(call, sentence))
    },
};

/// `list(a)[0]` runs an iterator to its end.
pub(crate) const DRAINED: Guard = Guard {
    rules: &[
        Rule::UnnecessaryComprehensionInCall,
        Rule::UnnecessaryIterableAllocationForFirstElement,
    ],
    action: Action::Withhold,
    check: |case| {
        if case.is(Rule::UnnecessaryComprehensionInCall) {
            matches!(case.text(&*case.call()?.func), "all" | "any").then_some(())?;
        }
        let source = find_part(case.expression()?, |part| match part {
            Expr::ListComp(it) => Some(&it.generators.first()?.iter),
            Expr::Starred(it) => Some(&*it.value),
            Expr::Call(it) if it.func.is_name_expr() => it.arguments.args.first(),
            _ => None,
        })?;
        let effect = values(case, source).into_iter().find_map(|value| {
            let function = case.own_function(&value.as_call_expr()?.func)?;
            find_expression(&function.body, Expr::as_yield_expr)?;
            find_expression(&function.body, |it| {
                (it.is_call_expr() && purity(case.facts.module(), it) == Purity::Impure)
                    .then_some(it)
            })
        });
        if let Some(effect) = effect {
            let sentence = "the generator has effects, and could stop at its first item";
            return Some(case.facts.evidence(effect, sentence));
        }
        let name = source.as_name_expr()?;
        let mut later = reads(scope(case, case.range).1, &name.id).into_iter();
        later.find(|it| it.start() >= case.range.end())?;
        iterator(case, source, "is read again, and would not be used up")
    },
};

fn iterator(case: &Case<'_>, operand: &Expr, predicate: &str) -> Option<Evidence> {
    (case.facts).operand_of(operand, predicate, |class, _| {
        class.member("__next__").is_some()
    })
}

pub(crate) const REPEATED_VALUE: Guard = Guard {
    rules: &[Rule::MutableFromkeysValue],
    action: Action::Withhold,
    check: |case| {
        find_part(case.call()?.arguments.args.get(1)?, |part| {
            part.as_name_expr()?;
            iterator(case, part, "the first key would use up")
        })
    },
};

/// `yield from` hands what is sent or thrown on to the inner iterator.
pub(crate) const SENT_TO: Guard = Guard {
    rules: &[Rule::YieldInForLoop],
    action: Action::Drop,
    check: |case| {
        let source = case.source();
        (source.contains(".send(") || source.contains(".throw(")).then_some(())?;
        let function = case.ancestors().find_map(AnyNodeRef::stmt_function_def)?;
        let call = find_expression(&case.syntax().body, |expr| {
            let call = expr.as_call_expr()?;
            matches!(last_name(&call.func)?, "send" | "throw").then_some(())?;
            call.arguments
                .args
                .first()
                .filter(|it| !it.is_none_literal_expr())?;
            let generator = &call.func.as_attribute_expr()?.value;
            origin(case, generator, |it| {
                callee_name(it) == Some(&function.name)
            })
            .map(|_| call)
        })?;
        let sentence = "`yield from` would pass what this call gives on to the inner iterable";
        Some(case.facts.evidence(call, sentence))
    },
};

pub(crate) const OWN_KEYS: Guard = Guard {
    rules: &[Rule::InDictKeys],
    action: Action::Withhold,
    check: |case| {
        let repeat = enclosing_loop(case)?;
        let owner = &repeat.iter.as_call_expr()?.func.as_attribute_expr()?.value;
        case.source().contains("def keys(").then_some(())?;
        change_in(case, &repeat.body, owner, |_| true)?;
        case.overrides(
            owner,
            "keys",
            "the loop changes, and whose `keys` may give a copy",
        )
    },
};

/// A generator that is dropped halfway closes what it yields from.
pub(crate) const CLOSED: Guard = Guard {
    rules: &[Rule::YieldInForLoop],
    action: Action::Drop,
    check: |case| {
        let inner = Some(&*enclosing_loop(case)?.iter)
            .filter(|it| it.is_name_expr() || it.is_attribute_expr())?;
        let function = case.ancestors().find_map(AnyNodeRef::stmt_function_def)?;
        let is_own = inner
            .as_name_expr()
            .is_some_and(|it| !function.parameters.includes(&it.id));
        (!is_own).then_some(())?;
        case.facts.operand_of(
            inner,
            "`yield from` would close if the loop ends early",
            |class, _| {
                ["__next__", "close"]
                    .iter()
                    .all(|it| class.member(it).is_some())
                    && class.member("throw").is_none()
            },
        )
    },
};

/// Rows of `sqlite3` and messages of `email` have keys, and an `in` that means something else.
pub(crate) const OTHER_LOOKUP: Guard = Guard {
    rules: &[Rule::InDictKeys],
    action: Action::Drop,
    check: |case| {
        let test = case
            .ancestors()
            .find_map(AnyNodeRef::expr_compare)
            .filter(|it| it.range.contains_range(case.range));
        let keys = test
            .and_then(|it| it.comparators.first())
            .or(case.loop_source())?;
        let owner = &*keys.as_call_expr()?.func.as_attribute_expr()?.value;
        if case.source().contains("sqlite3.Row") {
            let fetches = |it: &Expr| {
                matches!(
                    callee_name(it),
                    Some("execute" | "fetchall" | "fetchmany" | "fetchone")
                )
            };
            let sentence = "the value may be an `sqlite3.Row`, which stands for its values";
            return Some(case.facts.evidence(holder(case, owner, fetches)?, sentence));
        }
        (test.is_some() && case.source().contains("email")).then_some(())?;
        case.facts
            .operand_of(owner, "ignores case where `keys()` does not", |class, _| {
                class.inherits_from("email.message.Message")
            })
    },
};
