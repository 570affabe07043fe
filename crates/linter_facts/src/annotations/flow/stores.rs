//! Values that are kept for later: in variables, containers, attributes and results.

use linter_index::syntax::{defined_name, is_quoted_type};
use linter_index::{
    Definition, DefinitionId, Origin, READS, Resolver, Scope, ScopeKind, Target, View,
};
use ruff_python_ast::{self as ast, Expr};
use ruff_text_size::Ranged;

use super::effect::{Action, Form, Member, Probe, Shape, Value};
use super::steps::{through_attribute, through_name, through_result};
use super::walk::{INSTANCE_FUEL, Path, Walk};

impl<'a> Walk<'a> {
    /// `value` is assigned to `target`.
    pub(super) fn store(&mut self, target: &Expr, value: &Value) {
        match target {
            Expr::Name(name) => {
                let Some(variable) = self.file.definition_at(name) else {
                    return;
                };
                match (variable.scope().map(Scope::kind), variable.class()) {
                    (Some(ScopeKind::Class), _) if value.form == Form::Function => {
                        self.note(Action::BindsAsMethod, value, name);
                    }
                    (Some(ScopeKind::Class), Some(class)) => {
                        self.store_in_member(class.id(), &name.id, value)
                    }
                    (Some(ScopeKind::Module), _) if value.shape().is_none() => {
                        self.store_in_global(variable, value);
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
                elts.iter().for_each(|part| self.store_item(part, &item));
            }
            Expr::Subscript(item) if value.shape() == Some(Shape::Hint) => {
                self.store_in(&item.value, &value.with_shape(Shape::Mapping));
            }
            Expr::Subscript(item) => self.store_in(&item.value, value),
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
                if let Some(scope) = self.file.scope_of(&name.id, name.start()) {
                    self.read_in(scope, &name.id, self.file.definition_at(name), value);
                }
            }
            Expr::Starred(starred) => self.store_item(&starred.value, value),
            _ => self.store(target, value),
        }
    }

    pub(super) fn store_in_parameter(&mut self, parameter: &ast::Parameter, value: &Value) {
        if let Some(body) = self
            .file
            .definition_at(&parameter.name)
            .and_then(Definition::scope)
        {
            self.read_in(body, &parameter.name, None, value);
        }
    }

    /// Goes on from each place that reads `name` of `scope`. At the top level, where one name
    /// often serves several loops, only those count that the binding `bound` reaches.
    fn read_in(
        &mut self,
        scope: Scope<'a>,
        name: &str,
        bound: Option<Definition<'a>>,
        value: &Value,
    ) {
        let bound = bound.filter(|_| scope.is_global());
        // Another binding may replace the value before it is read.
        let value = if scope.get(name).len() > 1 {
            &value.unsure()
        } else {
            value
        };
        for word in scope.occurrences(name, READS) {
            let is_read = match word.form {
                linter_index::Form::Name => true,
                linter_index::Form::Attribute => false,
                linter_index::Form::String => {
                    value.form == Form::Class && is_quoted_type(&self.expression_at(word.range))
                }
            };
            let is_reached = |bound| {
                let origins = self
                    .file
                    .origins_at(name, word.range.start(), View::Checker);
                origins
                    .iter()
                    .any(|origin| origin.steps.first() == Some(&bound))
            };
            if is_read && bound.is_none_or(is_reached) {
                self.queue(word.range, value);
            }
        }
    }

    /// `value` goes into `container`.
    pub(super) fn store_in(&mut self, container: &Expr, value: &Value) {
        if !is_followed_when_stored(value) {
            return;
        }
        let value = &value.unsure();
        let defined = self
            .file
            .origins(container, View::Checker)
            .iter()
            .find_map(Origin::definition);
        match (
            container,
            defined.filter(|variable| variable.parent().is_none()),
        ) {
            (_, Some(global)) => self.store_in_global(global, value),
            (Expr::Name(_), None) => self.store_item(container, value),
            (Expr::Attribute(field), None) => {
                self.store_for_readers_of(&field.value, &field.attr, value)
            }
            (Expr::Subscript(inner), None) => self.store_in(&inner.value, value),
            // `handlers.setdefault(key, [])`
            (Expr::Call(call), None) if let Expr::Attribute(method) = &*call.func => {
                self.store_in(&method.value, value);
            }
            _ => {}
        }
    }

    fn store_in_global(&mut self, global: Definition<'_>, value: &Value) {
        if global.file.is_first_party()
            && let Some(fuel) = self.fuel_for_step()
        {
            self.add_effects(
                through_name(self.db(), global.id(), value.form, fuel),
                value,
            );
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
        let owners = Resolver::new(self.db()).expression(self.file, owner);
        if owners.iter().any(|owner| matches!(owner, Target::Class(_)))
            || owner
                .as_name_expr()
                .is_some_and(|name| name.id == "cls" || name.id == "klass")
        {
            self.note(Action::BindsAsMethod, value, owner);
        }
    }

    fn store_for_readers_of(&mut self, owner: &Expr, name: &str, value: &Value) {
        if !is_followed_when_stored(value) {
            return;
        }
        for target in Resolver::new(self.db()).expression(self.file, owner) {
            if let Target::Class(class) | Target::Instance(class) = target {
                self.store_in_member(class, name, value);
            }
        }
    }

    pub(super) fn store_in_member(&mut self, class: DefinitionId, name: &str, value: &Value) {
        if is_followed_when_stored(value)
            && let Some(fuel) = self.fuel_for_step()
        {
            let fuel = fuel.min(INSTANCE_FUEL.most);
            self.add_effects(
                through_attribute(self.db(), class, name.into(), value.form, fuel),
                &value.unsure(),
            );
        }
    }

    /// `path` starts with a `return` or `yield` of `value`.
    pub(super) fn return_value(&mut self, path: Path<'_, 'a>, value: &Value) {
        let mut names = path.iter().filter_map(|node| defined_name(*node));
        let Some(name) = names.next() else {
            return;
        };
        if Some(name) == self.callee {
            if !self.outcome.returned.contains(value) {
                self.outcome.returned.push(value.clone());
            }
            return;
        }
        // def decorator(subject):
        //     def wrapper(): return subject    # its callers get every decorated subject, not just ours
        let is_in_callee = names.any(|outer| Some(outer) == self.callee);
        if is_followed_when_stored(value)
            && (value.shape().is_some() || !is_in_callee)
            && let Some(function) = self.file.definition_at(name)
            && let Some(fuel) = self.fuel_for_step()
        {
            self.add_effects(
                through_result(self.db(), function.id(), value.form, fuel),
                &value.unsure(),
            );
        }
    }
}

/// Instances, and their attributes, are stored everywhere. Following them would connect
/// every subject to every reader.
fn is_followed_when_stored(value: &Value) -> bool {
    match value.form {
        Form::Instance => false,
        Form::Function => value.part.own == Member::Whole,
        Form::Class | Form::Annotations { .. } => true,
    }
}
