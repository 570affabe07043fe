//! What a definition itself sets going: its decorators, bases, metaclass and descriptors.

use itertools::Itertools;
use ruff_python_ast::{self as ast, AnyNodeRef};
use ruff_text_size::Ranged;

use super::effect::{Act, Effect, Form, Part, Value};
use super::libraries::{self, Key, Reader, Role};
use super::queries::{FUEL, INSTANCE_FUEL, Slot, from_places, through_parameter, through_result};
use super::takers::{is_taker, may_read};
use super::walk::Walk;
use crate::facts::bindings::Kind;
use crate::facts::definition::{Definition, occurrences};
use crate::facts::hierarchy::lineage;
use crate::facts::syntax::covering;
use crate::facts::targets::{Resolver, Target, receiver, takes_class};
use crate::facts::words::files_with;
use crate::{Db, Module};

/// These need no search for the places that name `subject`.
pub(crate) fn declared_effects(db: &dyn Db, subject: Definition) -> &[Effect] {
    #[salsa::tracked(returns(deref))]
    fn query(db: &dyn Db, subject: Definition, _: ()) -> Vec<Effect> {
        let outcome = Walk::run(subject.module(db), FUEL, |walk| {
            let nodes = covering(walk.syntax, subject.range);
            match nodes.get(1..).unwrap_or_default() {
                path @ [AnyNodeRef::StmtFunctionDef(it), ..] => {
                    walk.decorate(&it.decorator_list, path, &Value::new(Form::Function));
                }
                path @ [AnyNodeRef::StmtClassDef(it), ..] => {
                    let value = Value::new(Form::Class);
                    walk.decorate(&it.decorator_list, path, &value);
                    inherit(walk, subject, &value);
                    name_descriptors(walk, it, &value);
                }
                _ => {}
            }
        });
        outcome.effects
    }
    query(db, subject, ())
}

fn inherit(walk: &mut Walk<'_>, class: Definition, value: &Value) {
    let db = walk.db;
    let own = lineage(db, class);
    let metaclasses = own.metaclasses.iter().map(|it| lineage(db, *it));
    let mut is_model = false;
    for base in own
        .names
        .iter()
        .chain(metaclasses.clone().flat_map(|it| &it.names))
    {
        let key = Key::of(&base.name);
        let listed = || libraries::listed_base(&db.project().runtime_evaluated, &base.name);
        let reader: Option<Reader> = key
            .reader()
            .filter(|it| it.role == Role::Model)
            .or_else(listed);
        let is_record = key.package == "typing" && matches!(&*key.name, "TypedDict" | "NamedTuple");
        if let Some(act) = reader
            .map(Act::Evaluates)
            .or(is_record.then_some(Act::MakesRecord))
        {
            is_model |= reader.is_some();
            let (file, range) = (base.heir.file, base.range);
            walk.add(Effect {
                act,
                part: Part::default(),
                is_sure: true,
                file,
                range,
            });
        }
    }
    for &base in own.classes.iter().skip(1) {
        walk.adopt(through_subclass_lists(db, base), &value.unsure());
    }
    let ancestors = own.classes.iter().map(|it| (*it, false));
    let makers = metaclasses.flat_map(|it| &it.classes).map(|it| (*it, true));
    for (ancestor, is_metaclass) in ancestors.chain(makers) {
        let module = ancestor.module(db);
        if module.is_first_party()
            || !(is_model || module.name().is_none_or(libraries::is_described))
        {
            walk.adopt(through_receivers(db, ancestor, is_metaclass), value);
        }
    }
}

/// Python hands a new class to the `__set_name__` of each object in its body.
fn name_descriptors(walk: &mut Walk<'_>, class: &ast::StmtClassDef, value: &Value) {
    let db = walk.db;
    let values = class
        .body
        .iter()
        .filter_map(|it| it.as_ann_assign_stmt()?.value.as_deref());
    for made in values.filter(|it| it.is_call_expr() && is_taker(db, "__set_name__")) {
        let resolver = Resolver::new(db);
        let objects = resolver.expression(walk.module, made);
        for hook in objects
            .iter()
            .flat_map(|it| resolver.member(it, "__set_name__"))
        {
            if let Target::Function { function, .. } = hook {
                let outcome =
                    through_parameter(db, function, Slot::Position(1), Form::Class, FUEL - 1);
                walk.adopt(&outcome.effects, value);
            }
        }
    }
}

/// What is done with the classes that `base.__subclasses__()` gives.
fn through_subclass_lists(db: &dyn Db, base: Definition) -> &[Effect] {
    #[salsa::tracked(returns(deref))]
    fn query(db: &dyn Db, base: Definition, _: ()) -> Vec<Effect> {
        let written = format!("{}.__subclasses__()", base.name(db));
        let mut places = Vec::new();
        for file in files_with(db, "__subclasses__") {
            let source = Module::new(db, file).source();
            places.extend(occurrences(&source, &written).map(|it| (file, it)));
        }
        from_places(db, &places, FUEL - 1, |walk, range| {
            walk.queue(range, &Value::new(Form::Class))
        })
    }
    query(db, base, ())
}

/// What the methods of `class` do with the class that they are called on.
#[salsa::tracked(returns(deref))]
fn through_receivers(db: &dyn Db, class: Definition, is_metaclass: bool) -> Vec<Effect> {
    let module = class.module(db);
    let members = class
        .body(db)
        .into_iter()
        .flat_map(|it| it.names.values().flatten());
    let methods = members
        .filter(|it| matches!(it.kind, Kind::Function(_)))
        .sorted_by_key(|it| it.start());
    let outcome = Walk::run(module, FUEL, |walk| {
        for binding in methods {
            let nodes = covering(walk.syntax, binding.range);
            let method = nodes.iter().find_map(|it| it.stmt_function_def());
            let Some(method) = method.filter(|it| receiver(it).is_some()) else {
                continue;
            };
            // Only these are sure to run.
            let is_hook = match method.name.as_str() {
                "__new__" | "__init__" => is_metaclass,
                name => name == "__init_subclass__",
            };
            let is_relevant = || may_read(db, class.file) && is_taker(db, &method.name);
            if !is_hook && !is_relevant() {
                continue;
            }
            let (form, fuel) = match is_metaclass || takes_class(method) {
                true => (Form::Class, FUEL - 1),
                false => (Form::Instance, INSTANCE_FUEL),
            };
            // A metaclass's constructor also gets the namespace of the class.
            let positions: &[usize] = if is_metaclass && is_hook {
                &[0, 3]
            } else {
                &[0]
            };
            for &position in positions {
                let method = Definition::new(module, binding);
                let outcome = through_parameter(db, method, Slot::Position(position), form, fuel);
                walk.adopt(
                    &outcome.effects,
                    &Value {
                        is_sure: is_hook,
                        ..Value::new(form)
                    },
                );
                for result in outcome.returned.iter().filter(|it| it.shape().is_some()) {
                    walk.adopt(
                        through_result(db, method, result.form, fuel),
                        &result.unsure(),
                    );
                }
            }
        }
    });
    outcome.effects
}
