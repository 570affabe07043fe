//! Values that are kept for later: in variables, containers, attributes and results.

use ruff_python_ast::{self as ast, AnyNodeRef, Expr};
use ruff_text_size::{Ranged, TextRange};

use super::effect::{Act, Form, Member, Probe, Shape, Value};
use super::queries::{INSTANCE_FUEL, through_attribute, through_name, through_result};
use super::walk::{Path, Walk};
use crate::facts::bindings::{Scope, ScopeKind, bindings};
use crate::facts::definition::{Definition, defined_name, is_quoted_type, occurrences};
use crate::facts::syntax::covering;
use crate::facts::targets::{Resolver, Target};
use crate::facts::{Facts, View};

impl<'a> Walk<'a> {
    /// `value` is assigned to `target`.
    pub(super) fn store(&mut self, target: &Expr, value: &Value) {
        match target {
            Expr::Name(name) => {
                let table = bindings(self.db, self.module.file());
                match table.scope_of(&name.id, name.start()).map(|it| it.kind) {
                    Some(ScopeKind::Class) if value.form == Form::Function => {
                        self.note(Act::BindsAsMethod, value, name)
                    }
                    Some(ScopeKind::Class) => self.store_in_class(name, value),
                    Some(ScopeKind::Module) if value.shape().is_none() => {
                        self.store_in_global(Definition::new(self.module, name), value);
                    }
                    _ => self.store_item(target, value),
                }
            }
            Expr::Tuple(ast::ExprTuple { elts, .. }) | Expr::List(ast::ExprList { elts, .. }) => {
                let mut item = value.unsure();
                if value.shape() == Some(Shape::Arguments) {
                    if elts.len() > 1 {
                        self.probe(Probe::Position, &self.expression_at(target.range()), value);
                    }
                    item = item.with_shape(Shape::Hint);
                }
                elts.iter().for_each(|it| self.store_item(it, &item));
            }
            Expr::Subscript(item) if value.shape() == Some(Shape::Hint) => {
                self.store_in(&item.value, &value.with_shape(Shape::Mapping), true);
            }
            Expr::Subscript(item) => self.store_in(&item.value, value, true),
            Expr::Attribute(attribute) => {
                self.store_in_attribute(&attribute.value, &attribute.attr, value)
            }
            _ => {}
        }
    }

    /// `value` is bound to `target`, which no other module reads.
    pub(super) fn store_item(&mut self, target: &Expr, value: &Value) {
        match target {
            Expr::Name(name) => {
                let table = bindings(self.db, self.module.file());
                if let Some(scope) = table.scope_of(&name.id, name.start()) {
                    self.read_in(scope, &name.id, Some(name.range), value);
                }
            }
            Expr::Starred(starred) => self.store_item(&starred.value, value),
            _ => self.store(target, value),
        }
    }

    /// `around` are the nodes around `parameter`.
    pub(super) fn store_in_parameter(
        &mut self,
        parameter: &ast::Parameter,
        around: Path<'_, 'a>,
        value: &Value,
    ) {
        let name = around.iter().find_map(|it| defined_name(*it));
        if let Some(body) = name.and_then(|it| Definition::new(self.module, it).body(self.db)) {
            self.read_in(body, &parameter.name, None, value);
        }
    }

    /// Goes on from each place that reads `name` of `scope`. At the top level, where one name
    /// often serves several loops, only those count that the binding at `bound` reaches.
    fn read_in(&mut self, scope: &Scope, name: &str, bound: Option<TextRange>, value: &Value) {
        let table = bindings(self.db, self.module.file());
        let end = scope.range.end().to_usize().min(self.source.len());
        let text = self
            .source
            .get(scope.range.start().to_usize()..end)
            .unwrap_or_default();
        let bound = bound.filter(|_| scope.kind == ScopeKind::Module);
        // Another binding may replace the value before it is read.
        let value = if scope.get(name).len() > 1 {
            &value.unsure()
        } else {
            value
        };
        for word in occurrences(text, name).map(|it| it + scope.range.start()) {
            let is_read = match covering(self.syntax, word).as_slice() {
                [AnyNodeRef::ExprName(read), ..] => read.ctx.is_load(),
                [AnyNodeRef::StringLiteral(_), around @ ..] => {
                    value.form == Form::Class && is_quoted_type(around)
                }
                _ => false,
            };
            let is_reached = |bound| {
                let origins = Facts::of(self.module).origins_at(name, word.start(), View::Checker);
                origins
                    .iter()
                    .flat_map(|it| it.steps.first())
                    .any(|it| it.binding.range == bound)
            };
            if is_read
                && table
                    .scope_of(name, word.start())
                    .is_some_and(|it| std::ptr::eq(it, scope))
                && bound.is_none_or(is_reached)
            {
                self.queue(word, value);
            }
        }
    }

    /// `value` goes into `container`, if `is_stored`.
    pub(super) fn store_in(&mut self, container: &Expr, value: &Value, is_stored: bool) {
        if !is_stored || !is_worth_keeping(value) {
            return;
        }
        let value = &value.unsure();
        let origins = Facts::of(self.module).origins(container, View::Checker);
        let defined = origins
            .iter()
            .find_map(|it| it.defined())
            .map(Definition::of);
        match (container, defined.filter(|it| it.parent(self.db).is_none())) {
            (_, Some(global)) => self.store_in_global(global, value),
            (Expr::Name(_), None) => self.store_item(container, value),
            (Expr::Attribute(it), None) => self.store_for_readers_of(&it.value, &it.attr, value),
            (Expr::Subscript(inner), None) => self.store_in(&inner.value, value, true),
            // `handlers.setdefault(key, [])`.
            (Expr::Call(call), None) if let Expr::Attribute(method) = &*call.func => {
                self.store_in(&method.value, value, true);
            }
            _ => {}
        }
    }

    fn store_in_global(&mut self, global: Definition, value: &Value) {
        if let Some(fuel) = self.fuel.checked_sub(1)
            && global.module(self.db).is_first_party()
        {
            self.adopt(through_name(self.db, global, value.form, fuel), value);
        }
    }

    fn store_in_class(&mut self, name: &ast::ExprName, value: &Value) {
        if let Some(class) = Definition::new(self.module, name).class(self.db) {
            self.store_in_member(class, &name.id, value);
        }
    }

    pub(super) fn store_in_attribute(&mut self, owner: &Expr, name: &str, value: &Value) {
        if value.form == Form::Function {
            self.bind_to(owner, value);
        }
        self.store_for_readers_of(owner, name, value);
    }

    /// The function `value` becomes an attribute of `owner`.
    pub(super) fn bind_to(&mut self, owner: &Expr, value: &Value) {
        let owners = Resolver::new(self.db).expression(self.module, owner);
        if owners.iter().any(|it| matches!(it, Target::Class(_)))
            || matches!(self.text(owner), "cls" | "klass")
        {
            self.note(Act::BindsAsMethod, value, owner);
        }
    }

    fn store_for_readers_of(&mut self, owner: &Expr, name: &str, value: &Value) {
        if !is_worth_keeping(value) {
            return;
        }
        for target in Resolver::new(self.db).expression(self.module, owner) {
            if let Target::Class(class) | Target::Instance(class) = target {
                self.store_in_member(class, name, value);
            }
        }
    }

    pub(super) fn store_in_member(&mut self, class: Definition, name: &str, value: &Value) {
        if let Some(fuel) = self.fuel.checked_sub(1).filter(|_| is_worth_keeping(value)) {
            let effects = through_attribute(
                self.db,
                class,
                name.into(),
                value.form,
                fuel.min(INSTANCE_FUEL),
            );
            self.adopt(effects, &value.unsure());
        }
    }

    /// `path` starts with a `return` or `yield` of `value`.
    pub(super) fn give_back(&mut self, path: Path<'_, 'a>, value: &Value) {
        let Some(name) = path.iter().find_map(|it| defined_name(*it)) else {
            return;
        };
        let function = Definition::new(self.module, name);
        let is_in_callee = path
            .iter()
            .any(|it| defined_name(*it).is_some_and(|it| Some(it) == self.callee));
        if Some(name) == self.callee {
            if !self.outcome.returned.contains(value) {
                self.outcome.returned.push(value.clone());
            }
        } else if let Some(fuel) = self.fuel.checked_sub(1)
            && is_worth_keeping(value)
            // A wrapper that hands the subject back to its own caller leads to every other subject.
            && (value.shape().is_some() || !is_in_callee)
        {
            self.adopt(
                through_result(self.db, function, value.form, fuel),
                &value.unsure(),
            );
        }
    }
}

/// Instances, and their attributes, are stored everywhere. To follow them would link everything.
fn is_worth_keeping(value: &Value) -> bool {
    match value.form {
        Form::Instance => false,
        Form::Function => value.part.own == Member::Whole,
        Form::Class | Form::Annotations { .. } => true,
    }
}
