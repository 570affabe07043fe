//! Recognises the ways in which code looks into an annotation that it holds.

use ruff_python_ast::{AnyNodeRef, Expr};
use ruff_text_size::Ranged;

use super::effect::{Act, Form, Probe, Shape, Value};
use super::libraries::Key;
use super::queries::Slot;
use super::walk::{Path, Walk};
use crate::Module;
use crate::facts::bindings::Kind;
use crate::facts::definition::{Definition, mentions};
use crate::facts::syntax::{each_expression, each_part, last_name};
use crate::facts::{Facts, View};

impl<'a> Walk<'a> {
    /// Libraries are taken to cope with every spelling, so only the team's own code counts.
    pub(super) fn probe(&mut self, probe: Probe, path: Path<'_, 'a>, value: &Value) {
        if let Some(place) = path.first().filter(|_| self.module.is_first_party()) {
            let is_raw = value.is_raw();
            self.note(Act::Probes { probe, is_raw }, value, place);
        }
    }

    /// Looks at the node around the expression that `path` starts with.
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
                for other in operands.filter(|it| it.range() != child.range()) {
                    self.probe_comparison(other, around, value);
                }
            }
            AnyNodeRef::StmtMatch(choice) if is_type => {
                self.probe(Probe::Value, path, value);
                if choice
                    .cases
                    .iter()
                    .any(|it| mentions(self.text(&it.pattern), "Union"))
                {
                    self.probe_old_union(path, value);
                }
            }
            AnyNodeRef::InterpolatedElement(_) => self.probe_text(around, value),
            _ => {}
        }
    }

    fn probe_comparison(&mut self, other: &Expr, path: Path<'_, 'a>, value: &Value) {
        // These say only whether there is an annotation.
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
            && names.iter().any(|it| it == "Union")
            && !names.iter().any(|it| it == "UnionType")
        {
            self.probe_old_union(path, value);
        }
    }

    fn probe_old_union(&mut self, path: Path<'_, 'a>, value: &Value) {
        let aware = |it: &String| it == "UnionType";
        let function = self.function_around(path);
        let mut names = Vec::new();
        // A constant of the file may stand for both kinds.
        if mentions(self.source, "UnionType")
            && let Some(AnyNodeRef::StmtFunctionDef(function)) = function
        {
            each_expression(&function.body, |it| {
                if it.is_name_expr() {
                    names.extend(self.names_in(it));
                }
            });
        }
        if !mentions(self.code_around(path), "UnionType") && !names.iter().any(aware) {
            self.probe(Probe::OldUnion, path, value);
        }
    }

    fn probe_text(&mut self, path: Path<'_, 'a>, value: &Value) {
        let is_complaint = |node: &AnyNodeRef| match node {
            AnyNodeRef::ExprCall(call) => {
                matches!(
                    last_name(&call.func),
                    Some("warn" | "warning" | "debug" | "info" | "error")
                )
            }
            AnyNodeRef::StmtAssign(it) => it
                .targets
                .iter()
                .any(|it| matches!(last_name(it), Some("msg" | "message"))),
            _ => node.is_stmt_raise(),
        };
        if value.shape() != Some(Shape::Origin) && !path.iter().any(is_complaint) {
            self.probe(Probe::Text, path, value);
        }
    }

    pub(super) fn probe_listing(&mut self, path: Path<'_, 'a>, value: &Value) {
        let code = self.code_around(path);
        if !code.contains("\"return\"") && !code.contains("'return'") {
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
                    .for_each(|it| self.note(Act::Inspects, value, it));
            }
            ("__required_keys__" | "__optional_keys__", None) => Probe::RequiredKeys,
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
        callee: &Key<'_>,
        path: Path<'_, 'a>,
        slot: &Slot,
        value: &Value,
    ) -> Option<Value> {
        let (shape, call) = (value.shape()?, path.first()?.expr_call()?);
        let is_hint = matches!(shape, Shape::Hint | Shape::Arguments);
        match (callee.package, callee.name.as_str()) {
            ("builtins", "print" | "str" | "repr" | "format") => self.probe_text(path, value),
            _ if !is_hint => {}
            ("typing" | "typing_inspect", "get_origin") => {
                self.probe(Probe::Origin, path, value);
                return Some(value.with_shape(Shape::Origin));
            }
            ("typing" | "typing_inspect", "get_args") => {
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
                let has = |name: &str| names.iter().any(|it| it == name);
                let tests = [
                    (Probe::ClassTest, has("type")),
                    (Probe::StringTest, has("str")),
                    (
                        Probe::ForwardReference,
                        has("ForwardRef") && !mentions(self.code_around(path), "str"),
                    ),
                    (
                        Probe::OldAlias,
                        has("_GenericAlias") && !mentions(self.code_around(path), "GenericAlias"),
                    ),
                ];
                for (probe, _) in tests.into_iter().filter(|it| it.1) {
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

    /// The last parts of the names in `expr`, under their real names too, and of those in the
    /// constants that it names.
    fn names_in(&self, expr: &Expr) -> Vec<String> {
        let mut names = Vec::new();
        each_part(expr, |part| {
            names.extend(last_name(part).map(str::to_owned));
            for origin in Facts::of(self.module).origins(part, View::Checker) {
                names.extend(
                    origin
                        .names()
                        .filter_map(|it| it.rsplit('.').next())
                        .map(str::to_owned),
                );
                if let Some(step) = origin.defined()
                    && let Kind::Value(range) = step.binding.kind
                    && let Some(text) = step.module.source().get(range.to_std_range())
                {
                    let words = text.split(|it: char| !it.is_alphanumeric() && it != '_');
                    names.extend(words.map(str::to_owned));
                }
            }
        });
        names
    }

    fn function_around(&self, path: Path<'_, 'a>) -> Option<AnyNodeRef<'a>> {
        path.iter().copied().find(AnyNodeRef::is_stmt_function_def)
    }

    /// The text of the function, or else of the file.
    fn code_around(&self, path: Path<'_, 'a>) -> &'a str {
        self.function_around(path)
            .map_or(self.source, |it| self.text(it))
    }
}

/// Whether `annotation` holds a `Callable` that must give an awaitable, also through aliases.
pub(super) fn asks_for_coroutine(module: Module<'_>, annotation: &Expr, depth: u8) -> bool {
    let mut asks = false;
    each_part(annotation, |part| match part {
        Expr::Subscript(item) if last_name(&item.value) == Some("Callable") => {
            let result = item.slice.as_tuple_expr().and_then(|it| it.elts.last());
            let result = result.map(ruff_python_ast::helpers::map_subscript);
            asks |= matches!(result.and_then(last_name), Some("Awaitable" | "Coroutine"));
        }
        _ if depth > 0 => {
            let origins = Facts::of(module).origins(part, View::Checker);
            asks |= origins.iter().filter_map(|it| it.defined()).any(|step| {
                Definition::of(step).read(module.db(), |nodes| {
                    let value = match nodes.first() {
                        Some(AnyNodeRef::StmtAssign(it)) => Some(&it.value),
                        Some(AnyNodeRef::StmtAnnAssign(it)) => it.value.as_ref(),
                        Some(AnyNodeRef::StmtTypeAlias(it)) => Some(&it.value),
                        _ => None,
                    };
                    value.is_some_and(|it| asks_for_coroutine(step.module, it, depth - 1))
                })
            });
        }
        _ => {}
    });
    asks
}
