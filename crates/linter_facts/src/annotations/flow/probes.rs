//! Recognises the ways in which code looks into an annotation that it holds.

use linter_index::libraries::{Behavior, LibraryName};
use linter_index::syntax::{each_part, find_expression, find_part, last_name, string_value};
use linter_index::{Definition, IndexedFile, Limit, Origin, View};
use ruff_python_ast::helpers::map_subscript;
use ruff_python_ast::{AnyNodeRef, Expr, Pattern, StmtRef};
use ruff_text_size::Ranged;

use super::effect::{Action, Form, Probe, Shape, Slot, Value};
use super::walk::{Path, Walk};

/// An alias may name itself.
static ALIASES: Limit = Limit {
    most: 2,
    of: "aliases followed to a `Callable`",
};

impl<'a> Walk<'a> {
    /// Only first-party code counts: a library is assumed to handle `Union[a, b]` and `a | b` alike.
    pub(super) fn probe(&mut self, probe: Probe, path: Path<'_, 'a>, value: &Value) {
        if let Some(place) = path.first().filter(|_| self.file.is_first_party()) {
            let is_raw = value.is_raw();
            self.note(Action::Probes { probe, is_raw }, value, place);
        }
    }

    /// Records how the parent node uses the annotation that `path` starts with: `hint()`,
    /// `hint is int`.
    pub(super) fn probe_use(&mut self, path: Path<'_, 'a>, value: &Value) {
        let (Some(shape), [child, parent, ..]) = (value.shape(), path) else {
            return;
        };
        let around = &path[1..];
        let is_type = matches!(shape, Shape::Hint | Shape::Origin);
        match parent {
            AnyNodeRef::ExprCall(_) if is_type => self.probe(Probe::Value, around, value),
            AnyNodeRef::ExprSubscript(item) if item.slice.range() == child.range() && is_type => {
                self.probe_comparison(&item.value, around, value);
            }
            AnyNodeRef::ExprSubscript(item)
                if shape == Shape::Arguments && !item.slice.is_slice_expr() =>
            {
                self.probe(Probe::Position, around, value);
            }
            AnyNodeRef::ExprCompare(compare) if is_type => {
                let operands = [&*compare.left].into_iter().chain(&compare.comparators);
                for other in operands.filter(|operand| operand.range() != child.range()) {
                    self.probe_comparison(other, around, value);
                }
            }
            AnyNodeRef::StmtMatch(choice) if is_type => {
                self.probe(Probe::Value, path, value);
                if choice.cases.iter().any(|case| matches_union(&case.pattern)) {
                    self.probe_old_union(path, value);
                }
            }
            AnyNodeRef::InterpolatedElement(_) => self.probe_text(around, value),
            _ => {}
        }
    }

    fn probe_comparison(&mut self, other: &Expr, path: Path<'_, 'a>, value: &Value) {
        // `hint is None` and `hint is Parameter.empty` only test whether there is an annotation.
        if other.is_none_literal_expr()
            || matches!(last_name(other), Some("empty" | "_empty" | "MISSING"))
        {
            return;
        }
        let probe = if other.is_string_literal_expr() {
            Probe::StringTest
        } else {
            Probe::Value
        };
        self.probe(probe, path, value);
        let names = self.names_in(other);
        if value.shape() == Some(Shape::Origin)
            && names.iter().any(|name| name == "Union")
            && !names.iter().any(|name| name == "UnionType")
        {
            self.probe_old_union(path, value);
        }
    }

    fn probe_old_union(&mut self, path: Path<'_, 'a>, value: &Value) {
        // A constant may stand for both kinds: `UNIONS = (Union, UnionType)`.
        let names_both = |expr: &Expr| {
            (expr.is_name_expr() && self.names_in(expr).iter().any(|name| name == "UnionType"))
                .then_some(())
        };
        let function = path.iter().find_map(|node| node.stmt_function_def());
        let handles_union_type = self.file.mentions("UnionType")
            && (self.has_word_around(path, "UnionType")
                || function
                    .is_some_and(|function| find_expression(&function.body, names_both).is_some()));
        if !handles_union_type {
            self.probe(Probe::OldUnion, path, value);
        }
    }

    fn probe_text(&mut self, path: Path<'_, 'a>, value: &Value) {
        let is_error_message = |node: &AnyNodeRef| match node {
            AnyNodeRef::ExprCall(call) => {
                matches!(
                    last_name(&call.func),
                    Some("warn" | "warning" | "debug" | "info" | "error")
                )
            }
            AnyNodeRef::StmtAssign(assign) => assign
                .targets
                .iter()
                .any(|target| matches!(last_name(target), Some("msg" | "message"))),
            _ => node.is_stmt_raise(),
        };
        if value.shape() != Some(Shape::Origin) && !path.iter().any(is_error_message) {
            self.probe(Probe::Text, path, value);
        }
    }

    pub(super) fn probe_listing(&mut self, path: Path<'_, 'a>, value: &Value) {
        if !self.has_word_around(path, "return") {
            self.probe(Probe::Listing, path, value);
        }
    }

    /// `path` starts with what reads the attribute `name` of `value`.
    pub(super) fn probe_attribute(&mut self, path: Path<'_, 'a>, name: &str, value: &Value) {
        let probe = match (name, value.shape()) {
            ("__name__" | "__qualname__" | "__code__" | "__get__", None)
                if value.form == Form::Function =>
            {
                return path
                    .iter()
                    .take(1)
                    .for_each(|node| self.note(Action::Inspects, value, node));
            }
            (_, None) if Behavior::KeySets.is_of_word(name) => Probe::RequiredKeys,
            ("return_annotation", Some(Shape::Holder)) => Probe::Return,
            ("__origin__", Some(Shape::Hint)) => {
                // `X | Y` has no such attribute.
                self.probe_old_union(path, value);
                Probe::Origin
            }
            ("__args__", Some(Shape::Hint)) => Probe::Arguments,
            ("__forward_arg__" | "_evaluate", Some(Shape::Hint)) => Probe::ForwardReference,
            ("_name" | "copy_with", Some(Shape::Hint)) => Probe::OldAlias,
            ("__name__" | "__qualname__", Some(Shape::Hint)) => {
                return self.probe_text(path, value);
            }
            _ => return,
        };
        self.probe(probe, path, value);
    }

    /// `path` starts with a call of `callee`, which is given `value`. Gives what the result holds.
    pub(super) fn probe_call(
        &mut self,
        callee: &LibraryName,
        path: Path<'_, 'a>,
        slot: &Slot,
        value: &Value,
    ) -> Option<Value> {
        let (shape, call) = (value.shape()?, path.first()?.expr_call()?);
        let is_hint = matches!(shape, Shape::Hint | Shape::Arguments);
        match (callee.library.package.as_str(), callee.name.as_str()) {
            ("builtins", "print" | "str" | "repr" | "format") => self.probe_text(path, value),
            _ if !is_hint => {}
            ("typing", "get_origin") => {
                self.probe(Probe::Origin, path, value);
                return Some(value.with_shape(Shape::Origin));
            }
            ("typing", "get_args") => {
                self.probe(Probe::Arguments, path, value);
                return Some(value.with_shape(Shape::Arguments));
            }
            ("inspect", "isclass") => self.probe(Probe::ClassTest, path, value),
            ("builtins", "hasattr") => {
                let name = call.arguments.args.get(1)?.as_string_literal_expr()?;
                self.probe_attribute(path, name.value.to_str(), value);
            }
            ("builtins", "isinstance") if *slot == Slot::Position(0) => {
                let names = self.names_in(call.arguments.args.get(1)?);
                let has = |name: &str| names.iter().any(|known| known == name);
                let tests = [
                    (Probe::ClassTest, has("type")),
                    (Probe::StringTest, has("str")),
                    (
                        Probe::ForwardReference,
                        has("ForwardRef") && !self.has_word_around(path, "str"),
                    ),
                    (
                        Probe::OldAlias,
                        has("_GenericAlias") && !self.has_word_around(path, "GenericAlias"),
                    ),
                ];
                for (probe, _) in tests.into_iter().filter(|(_, holds)| *holds) {
                    self.probe(probe, path, value);
                }
                if has("_GenericAlias") || has("_UnionGenericAlias") {
                    self.probe_old_union(path, value);
                }
            }
            ("builtins", "isinstance" | "issubclass") | ("dataclasses", "is_dataclass") => {
                self.probe(Probe::Value, path, value);
            }
            _ => {}
        }
        None
    }

    /// The unqualified names in `expr`, also through import aliases and constants. After
    /// `from typing import Union as U` and `KINDS = (list, dict)`, `(U, KINDS)` has `Union` and
    /// `list`.
    fn names_in(&self, expr: &Expr) -> Vec<String> {
        let mut names = Vec::new();
        each_part(expr, |part| {
            names.extend(last_name(part).map(str::to_owned));
            for origin in self.file.origins(part, View::Checker) {
                let real = origin.names().filter_map(|name| name.rsplit('.').next());
                names.extend(real.map(str::to_owned));
                origin.definition().and_then(|constant| {
                    constant.read_value(|value| {
                        each_part(value, |part| names.extend(word(part).map(str::to_owned)));
                        Some(())
                    })
                });
            }
        });
        names
    }

    /// Whether the function around `path`, or else the file, has `wanted` as a name or a string.
    fn has_word_around(&self, path: Path<'_, 'a>, wanted: &str) -> bool {
        match path.iter().find_map(|node| node.stmt_function_def()) {
            Some(function) => find_expression(&function.body, |expr| {
                word(expr).filter(|word| *word == wanted)
            })
            .is_some(),
            None => self.file.mentions(wanted),
        }
    }

    /// Records that `value` is awaited if it goes where `Callable[..., Awaitable[T]]` is declared.
    pub(super) fn expect_coroutine(&mut self, annotation: &Expr, value: &Value) {
        if value.form == Form::Function && asks_for_coroutine(self.file, annotation, 0) {
            self.note(Action::Awaits, value, annotation);
        }
    }
}

fn word(expr: &Expr) -> Option<&str> {
    last_name(expr).or_else(|| string_value(expr))
}

fn matches_union(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::MatchValue(constant) => last_name(&constant.value) == Some("Union"),
        Pattern::MatchOr(choice) => choice.patterns.iter().any(matches_union),
        _ => false,
    }
}

/// Whether `annotation` holds a `Callable` that must give an awaitable, also through aliases.
fn asks_for_coroutine(file: IndexedFile<'_>, annotation: &Expr, aliases: usize) -> bool {
    let through = |alias: Definition<'_>| {
        alias.read_statement(|statement| {
            let value = match statement {
                StmtRef::Assign(assign) => &assign.value,
                StmtRef::AnnAssign(assign) => assign.value.as_ref()?,
                StmtRef::TypeAlias(assign) => &assign.value,
                _ => return None,
            };
            (ALIASES.allows(aliases + 1, alias.name())
                && asks_for_coroutine(alias.file, value, aliases + 1))
            .then_some(())
        })
    };
    let asks = |part: &Expr| match part {
        Expr::Subscript(item) if last_name(&item.value) == Some("Callable") => {
            let result = map_subscript(item.slice.as_tuple_expr()?.elts.last()?);
            matches!(last_name(result)?, "Awaitable" | "Coroutine").then_some(())
        }
        _ => {
            let origins = file.origins(part, View::Checker);
            let definitions = origins.iter().filter_map(Origin::definition);
            definitions
                .filter(|definition| !definition.is_class() && !definition.is_function())
                .find_map(through)
        }
    };
    find_part(annotation, asks).is_some()
}
