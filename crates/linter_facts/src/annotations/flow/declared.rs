//! The effects that come from a definition itself: its decorators, bases, metaclass and descriptors.

use linter_index::libraries::{Behavior, Library};
use linter_index::{Definition, DefinitionId, Kind, Receiver, Resolver, Target, query};
use linter_source::Db;
use ruff_python_ast::AnyNodeRef;
use ruff_text_size::Ranged;

use super::effect::{Action, Effect, Form, Part, Place, Slot, Value};
use super::reader::Reader;
use super::reading_code::{leads_to_reading, may_read};
use super::steps::{from_places, through_parameter, through_result};
use super::walk::{FUEL, INSTANCE_FUEL, Walk};

/// These need no search for the places that name `subject`.
pub(crate) fn declared_effects(subject: Definition<'_>) -> &[Effect] {
    query!(
        fn effects(db: &dyn Db, subject: DefinitionId) -> Vec<Effect> {
            let Some(subject) = subject.get(db) else {
                return Vec::new();
            };
            let value = Value::new(if subject.is_class() {
                Form::Class
            } else {
                Form::Function
            });
            let outcome = Walk::run(subject.file, FUEL.most, |walk| {
                let nodes = subject
                    .is_decorated()
                    .then(|| walk.covering(subject.range()));
                match nodes
                    .as_ref()
                    .and_then(|nodes| nodes.get(1..))
                    .unwrap_or_default()
                {
                    path @ [AnyNodeRef::StmtFunctionDef(function), ..] => {
                        walk.decorate(&function.decorator_list, path, &value)
                    }
                    path @ [AnyNodeRef::StmtClassDef(class), ..] => {
                        walk.decorate(&class.decorator_list, path, &value)
                    }
                    _ => {}
                }
                if subject.is_class() {
                    inherit(walk, subject, &value);
                    call_set_name(walk, subject, &value);
                }
            });
            outcome.effects
        }
    );
    effects(subject.db(), subject.id())
}

fn inherit(walk: &mut Walk<'_>, class: Definition<'_>, value: &Value) {
    let (db, ancestry) = (class.db(), class.ancestry());
    let metaclasses = ancestry
        .metaclasses
        .iter()
        .filter_map(|metaclass| metaclass.get(db));
    let metaclass_names = metaclasses
        .clone()
        .flat_map(|metaclass| &metaclass.ancestry().names);
    let mut is_model = false;
    for base in ancestry.names.iter().chain(metaclass_names) {
        let reader = Reader::of_base(&base.name, &db.project().runtime_evaluated);
        is_model |= reader.is_some();
        let record = || {
            Behavior::RecordBase
                .is_of(&base.name)
                .then_some(Action::MakesRecord)
        };
        if let Some(action) = reader.map(Action::Evaluates).or_else(record) {
            let place = Place::Header(base.heir, base.position);
            walk.add(Effect {
                action,
                part: Part::default(),
                is_sure: true,
                place,
            });
        }
    }
    for &base in ancestry.classes.iter().skip(1) {
        walk.add_effects(through_subclass_lists(db, base), &value.unsure());
    }
    let ancestors = class.mro().map(|ancestor| (ancestor, false));
    let metaclass_ancestors = metaclasses
        .flat_map(Definition::mro)
        .map(|metaclass| (metaclass, true));
    for (ancestor, is_metaclass) in ancestors.chain(metaclass_ancestors) {
        let is_described = |module| Library::of(module).is_some_and(Library::is_described);
        if ancestor.file.is_first_party()
            || !(is_model || ancestor.file.name().is_none_or(is_described))
        {
            walk.add_effects(through_receivers(db, ancestor.id(), is_metaclass), value);
        }
    }
}

/// Python hands a new class to the `__set_name__` of each object in its body.
fn call_set_name(walk: &mut Walk<'_>, class: Definition<'_>, value: &Value) {
    let db = class.db();
    let body = class
        .body()
        .filter(|_| leads_to_reading(class.file, "__set_name__"));
    for field in body
        .iter()
        .flat_map(|body| body.definitions())
        .filter(|member| member.kind == Kind::Value)
    {
        let resolver = Resolver::new(db);
        let objects = resolver.value_of(field, false);
        for hook in objects
            .iter()
            .flat_map(|object| resolver.member(object, "__set_name__"))
        {
            if let Target::Function { function, .. } = hook {
                let outcome =
                    through_parameter(db, function, Slot::Position(1), Form::Class, FUEL.most - 1);
                walk.add_effects(&outcome.effects, value);
            }
        }
    }
}

query!(
    /// What is done with the classes that `base.__subclasses__()` gives.
    fn through_subclass_lists(db: &dyn Db, base: DefinitionId) -> Vec<Effect> {
        let places = base
            .get(db)
            .map(Definition::subclass_listings)
            .unwrap_or_default();
        let start = |walk: &mut Walk<'_>, range| walk.queue(range, &Value::new(Form::Class));
        from_places(db, &places, FUEL.most - 1, start)
    }
);

query!(
    /// What the methods of `class` do with the class that they are called on.
    fn through_receivers(db: &dyn Db, class: DefinitionId, is_metaclass: bool) -> Vec<Effect> {
        let Some(body) = class.get(db).and_then(Definition::body) else {
            return Vec::new();
        };
        let outcome = Walk::run(body.file, FUEL.most, |walk| {
            for method in body.definitions() {
                if let Kind::Function(data) = &method.kind
                    && let Some(receiver) = data.receiver
                {
                    enter_method(walk, method, receiver, is_metaclass);
                }
            }
        });
        outcome.effects
    }
);

fn enter_method(
    walk: &mut Walk<'_>,
    method: Definition<'_>,
    receiver: Receiver,
    is_metaclass: bool,
) {
    let is_sure_to_run = match method.name() {
        "__new__" | "__init__" => is_metaclass,
        name => name == "__init_subclass__",
    };
    if !(is_sure_to_run || (may_read(method.file) && leads_to_reading(method.file, method.name())))
    {
        return;
    }
    let (form, fuel) = if is_metaclass || receiver == Receiver::Class {
        (Form::Class, FUEL.most - 1)
    } else {
        (Form::Instance, INSTANCE_FUEL.most)
    };
    let value = Value {
        is_sure: is_sure_to_run,
        ..Value::new(form)
    };
    // `def __new__(mcs, name, bases, namespace)` also gets the namespace of the class.
    let positions: &[usize] = if is_metaclass && is_sure_to_run {
        &[0, 3]
    } else {
        &[0]
    };
    for &position in positions {
        let outcome = through_parameter(
            method.db(),
            method.id(),
            Slot::Position(position),
            form,
            fuel,
        );
        walk.add_effects(&outcome.effects, &value);
        for result in outcome
            .returned
            .iter()
            .filter(|result| result.shape().is_some())
        {
            walk.add_effects(
                through_result(method.db(), method.id(), result.form, fuel),
                &result.unsure(),
            );
        }
    }
}
