//! Where walks start. Each is computed once for all the subjects that get there.

use itertools::Itertools;
use ruff_db::files::File;
use ruff_python_ast::name::Name;
use ruff_python_ast::{self as ast, AnyNodeRef};
use ruff_text_size::{Ranged, TextRange};

use super::declared::declared_effects;
use super::effect::{Act, Effect, Form, Member, Shape, Value};
use super::libraries::{self, Key};
use super::takers::reads;
use super::walk::{Outcome, Walk};
use crate::facts::definition::{Definition, Mentions, occurrences, references};
use crate::facts::hierarchy::lineage;
use crate::facts::syntax::{covering, last_name};
use crate::facts::targets::{Resolver, Target, has_decorator};
use crate::facts::words::{files_with, has_word};
use crate::{Db, Module};
use linter_source::Unbilled;

/// How many calls, variables and attributes deep a class or function is followed.
pub(super) const FUEL: u8 = 7;
/// The same for an instance or an attribute, which far more code gets hold of.
pub(super) const INSTANCE_FUEL: u8 = 3;

/// Which parameter an argument is for.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    Position(usize),
    Keyword(Name),
}

/// Everything that is done with a class, a function or an alias: by its decorators, its ancestors,
/// and the code that names it.
pub(crate) fn effects_on(db: &dyn Db, subject: Definition) -> &[Effect] {
    #[salsa::tracked(returns(deref))]
    fn query(db: &dyn Db, subject: Definition, _: ()) -> Vec<Effect> {
        let form = if subject.is_function(db) {
            Form::Function
        } else {
            Form::Class
        };
        let value = Value::new(form);
        let outcome = Walk::run(subject.module(db), FUEL, |walk| {
            walk.adopt(declared_effects(db, subject), &value);
            if form == Form::Class && !subject.is_class(db) {
                // An alias is itself what an annotation would give.
                let hint = value.with_shape(Shape::Hint);
                walk.adopt(through_name(db, subject, hint.form, FUEL), &hint);
            }
            walk.adopt(through_name(db, subject, form, FUEL), &value);
            // These read a class that only an annotation or a header names.
            let name = subject.name(db);
            let is_used = |word: &&str| files_with(db, word).any(|it| has_word(db, it, &name));
            if subject.is_class(db) && ["Depends", "RootModel"].iter().any(is_used) {
                walk.adopt(annotated_with(db, subject), &value);
            }
        });
        outcome.effects
    }
    query(db, subject, ())
}

/// Everything that is done with the function that the expression at `range` gives.
pub(crate) fn effects_of_expression(module: Module<'_>, range: TextRange) -> Vec<Effect> {
    Walk::run(module, FUEL, |walk| {
        walk.queue(range, &Value::new(Form::Function))
    })
    .effects
}

/// What the project's own code does with the annotations that it reads, whoever's they are. What is
/// not among these need not be looked for on any one subject.
#[salsa::tracked(returns(deref))]
pub(crate) fn effects_on_any_annotation(db: &dyn Db) -> Vec<(Act, Option<Member>)> {
    let _unbilled = Unbilled::start();
    let files = libraries::sources()
        .unique()
        .flat_map(|word| files_with(db, word));
    files
        .unique()
        .flat_map(|file| from_sources(db, file))
        .unique()
        .cloned()
        .collect()
}

#[salsa::tracked(returns(deref))]
fn from_sources(db: &dyn Db, file: File) -> Vec<(Act, Option<Member>)> {
    let outcome = Walk::run(Module::new(db, file), FUEL, |walk| {
        let (source, class) = (walk.source, Value::new(Form::Class));
        for word in libraries::sources().unique() {
            for range in occurrences(source, word) {
                let path = walk.expression_at(range);
                match path.as_slice() {
                    _ if word.starts_with("__")
                        && path.first().is_some_and(AnyNodeRef::is_expr_string_literal) =>
                    {
                        let mut reads = path
                            .iter()
                            .map(|it| it.is_expr_call() || it.is_expr_subscript());
                        if let Some(at) = reads.position(|it| it) {
                            walk.attribute(&path[at..], word, &class);
                        }
                    }
                    [callee, AnyNodeRef::ExprCall(call), ..]
                        if call.func.range() == callee.range() =>
                    {
                        let is_tool = |it: &Target| matches!(it, Target::Named(it) if Key::of(it).tool().is_some());
                        if Resolver::new(db)
                            .expression(walk.module, &call.func)
                            .iter()
                            .any(is_tool)
                        {
                            (call.arguments.args.iter().take(1))
                                .for_each(|it| walk.queue(it.range(), &class));
                        }
                    }
                    [AnyNodeRef::ExprAttribute(it), ..] if &it.attr == word => {
                        walk.attribute(&path, word, &class)
                    }
                    _ => {}
                }
            }
        }
    });
    let is_reading = |it: &Effect| matches!(it.act, Act::Evaluates(_) | Act::Probes { .. });
    outcome
        .effects
        .into_iter()
        .filter(is_reading)
        .map(|it| (it.act, it.part.nested))
        .unique()
        .collect()
}

#[salsa::tracked(returns(ref))]
pub(super) fn through_parameter(
    db: &dyn Db,
    function: Definition,
    slot: Slot,
    form: Form,
    fuel: u8,
) -> Outcome {
    Walk::run(function.module(db), fuel, |walk| {
        let nodes = covering(walk.syntax, function.range);
        let syntax = nodes.iter().find_map(|it| it.stmt_function_def());
        if let Some(parameter) = syntax.and_then(|it| parameter_for(&it.parameters, &slot)) {
            let value = Value::new(form);
            walk.callee = Some(function.range);
            parameter
                .annotation
                .iter()
                .for_each(|it| walk.expect_coroutine(it, &value));
            walk.store_in_parameter(parameter, &nodes, &value);
        }
    })
}

fn parameter_for<'a>(parameters: &'a ast::Parameters, slot: &Slot) -> Option<&'a ast::Parameter> {
    let (named, rest) = match slot {
        Slot::Position(at) => (
            parameters
                .posonlyargs
                .iter()
                .chain(&parameters.args)
                .nth(*at),
            &parameters.vararg,
        ),
        Slot::Keyword(name) => (parameters.find(name), &parameters.kwarg),
    };
    named.map(|it| &it.parameter).or(rest.as_deref())
}

/// What is done wherever `name` is read.
#[salsa::tracked(returns(deref))]
pub(super) fn through_name(db: &dyn Db, name: Definition, form: Form, fuel: u8) -> Vec<Effect> {
    // A variable may be an alias, which counts in annotations too.
    let wanted = if name.is_function(db) || name.is_class(db) {
        Mentions::Values
    } else {
        Mentions::All
    };
    from_places(db, references(db, name, wanted), fuel, |walk, range| {
        walk.queue(range, &Value::new(form))
    })
}

/// What is done with the result of `function`.
#[salsa::tracked(returns(deref))]
pub(super) fn through_result(
    db: &dyn Db,
    function: Definition,
    form: Form,
    fuel: u8,
) -> Vec<Effect> {
    let is_property = function.read(db, |nodes| {
        let syntax = nodes.first().and_then(|it| it.stmt_function_def());
        syntax
            .is_some_and(|it| has_decorator(it, "property") || has_decorator(it, "cached_property"))
    });
    from_places(
        db,
        references(db, function, Mentions::All),
        fuel,
        |walk, range| match walk.expression_at(range).as_slice() {
            _ if is_property => walk.queue(range, &Value::new(form)),
            [_, AnyNodeRef::ExprCall(call), ..] => walk.queue(call.range(), &Value::new(form)),
            _ => {}
        },
    )
}

/// What is done wherever the attribute `name` of `class`, or of an instance, is read.
#[salsa::tracked(returns(deref))]
pub(super) fn through_attribute(
    db: &dyn Db,
    class: Definition,
    name: Name,
    form: Form,
    fuel: u8,
) -> Vec<Effect> {
    let family = &lineage(db, class).classes;
    let class_name = class.name(db);
    let users = class
        .module(db)
        .is_first_party()
        .then(|| files_with(db, &class_name));
    let files = family
        .iter()
        .map(|it| it.file)
        .chain(users.into_iter().flatten());
    let mut places = Vec::new();
    // A function may also be kept to be awaited.
    let is_searched = |file: &File| {
        let may_await =
            || form == Form::Function && *file == class.file && has_word(db, *file, "await");
        (reads(db, *file) || may_await()) && has_word(db, *file, &name)
    };
    for file in files.unique().filter(is_searched) {
        let source = Module::new(db, file).source();
        let is_attribute = |it: &TextRange| source[..it.start().to_usize()].ends_with('.');
        places.extend(
            occurrences(&source, &name)
                .filter(is_attribute)
                .map(|it| (file, it)),
        );
    }
    from_places(db, &places, fuel, |walk, range| {
        let Some(AnyNodeRef::ExprAttribute(read)) = walk.expression_at(range).first().copied()
        else {
            return;
        };
        let owners = Resolver::new(db).expression(walk.module, &read.value);
        let is_related = |owner: &Target| match owner {
            Target::Class(it) | Target::Instance(it) => {
                family.contains(it) || lineage(db, *it).classes.contains(&class)
            }
            _ => false,
        };
        // Beside the class, an object that cannot be placed is most likely one of its own.
        let is_unplaced = owners.is_empty() && last_name(&read.value).is_some();
        if read.ctx.is_load() && (is_unplaced || owners.iter().any(is_related)) {
            walk.queue(range, &Value::new(form));
        }
    })
}

pub(super) fn from_places(
    db: &dyn Db,
    places: &[(File, TextRange)],
    fuel: u8,
    start: impl Fn(&mut Walk<'_>, TextRange),
) -> Vec<Effect> {
    let files = places.chunk_by(|one, next| one.0 == next.0);
    let effects = files.flat_map(|places| {
        let start = |walk: &mut Walk<'_>| places.iter().for_each(|it| start(walk, it.1));
        Walk::run(Module::new(db, places[0].0), fuel, start).effects
    });
    effects
        .unique_by(|it| (it.act, it.part.clone(), it.is_sure))
        .collect()
}

/// What the calls of `function` by its own name ask of it.
pub(crate) fn effects_of_calls(db: &dyn Db, function: Definition) -> &[Effect] {
    #[salsa::tracked(returns(deref))]
    fn query(db: &dyn Db, function: Definition, _: ()) -> Vec<Effect> {
        let places = references(db, function, Mentions::All);
        from_places(db, places, 0, |walk, range| {
            walk.queue(range, &Value::new(Form::Function))
        })
    }
    query(db, function, ())
}

/// The classes and functions whose annotations name `class` itself.
pub(crate) fn annotated_with(db: &dyn Db, class: Definition) -> &[Effect] {
    #[salsa::tracked(returns(deref))]
    fn query(db: &dyn Db, class: Definition, _: ()) -> Vec<Effect> {
        let places = references(db, class, Mentions::Annotations);
        from_places(db, places, 0, |walk, range| {
            walk.queue(range, &Value::new(Form::Class))
        })
    }
    query(db, class, ())
}
