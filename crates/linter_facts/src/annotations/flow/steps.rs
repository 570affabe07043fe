//! The steps of a walk into other code. Each is computed once for all the subjects that get there.

use itertools::Itertools;
use linter_index::syntax::{has_decorator, last_name};
use linter_index::{
    Definition, DefinitionId, IndexedFile, READS, Resolver, Role, Target, Uses, query,
};
use linter_source::{Db, File};
use ruff_python_ast::name::Name;
use ruff_python_ast::{self as ast, AnyNodeRef};
use ruff_text_size::{Ranged, TextRange};

use super::effect::{Effect, Form, Slot, Value};
use super::reading_code::{may_read, reads};
use super::walk::{Outcome, Walk};

const PASSED: Uses = Uses::roles(&[Role::Value, Role::Assigned]);
const CALLED: Uses = Uses::roles(&[Role::Called]);
const OWNER: Uses = Uses::roles(&[Role::Owner]);

query!(
    /// What `function` does with the argument in `slot`.
    pub(super) fn through_parameter(
        db: &dyn Db,
        function: DefinitionId,
        slot: Slot,
        form: Form,
        fuel: usize,
    ) -> Outcome {
        let Some(function) = function.get(db) else {
            return Outcome::default();
        };
        Walk::run(function.file, fuel, |walk| {
            let nodes = walk.covering(function.range());
            let syntax = nodes.iter().find_map(|node| node.stmt_function_def());
            if let Some(parameter) =
                syntax.and_then(|syntax| parameter_for(&syntax.parameters, &slot))
            {
                let value = Value::new(form);
                walk.callee = Some(function.range());
                parameter
                    .annotation
                    .iter()
                    .for_each(|annotation| walk.expect_coroutine(annotation, &value));
                walk.store_in_parameter(parameter, &value);
            }
        })
    }
);

fn parameter_for<'a>(parameters: &'a ast::Parameters, slot: &Slot) -> Option<&'a ast::Parameter> {
    let mut positional = parameters.posonlyargs.iter().chain(&parameters.args);
    let (named, rest) = match slot {
        Slot::Position(position) => (positional.nth(*position), &parameters.vararg),
        Slot::Keyword(name) => (parameters.find(name), &parameters.kwarg),
    };
    named.map(|named| &named.parameter).or(rest.as_deref())
}

query!(
    /// What is done wherever `name` is read.
    pub(super) fn through_name(
        db: &dyn Db,
        name: DefinitionId,
        form: Form,
        fuel: usize,
    ) -> Vec<Effect> {
        let Some(name) = name.get(db) else {
            return Vec::new();
        };
        let wanted = |file| match () {
            () if name.is_function() => PASSED.or(OWNER),
            // Only near code that reads annotations is a class followed into its instances and
            // members.
            () if name.is_class() && may_read(file) => PASSED.or(OWNER).or(CALLED),
            () if name.is_class() => PASSED,
            // A variable may be an alias, which counts in annotations too.
            () => READS,
        };
        from_places(db, &name.references(wanted), fuel, |walk, range| {
            walk.queue(range, &Value::new(form))
        })
    }
);

query!(
    /// What is done with the result of `function`.
    pub(super) fn through_result(
        db: &dyn Db,
        function: DefinitionId,
        form: Form,
        fuel: usize,
    ) -> Vec<Effect> {
        let Some(function) = function.get(db) else {
            return Vec::new();
        };
        let is_property = function.read_function(|syntax| {
            Some(has_decorator(syntax, "property") || has_decorator(syntax, "cached_property"))
        });
        let mut places = function.references(|_| READS).to_vec();
        // `form.type_of(field)`, where nothing says which class `form` is.
        let is_of_class = || function.read_function(|it| Some(has_decorator(it, "classmethod")));
        if matches!(form, Form::Annotations { .. }) && is_of_class() == Some(true) {
            let as_attribute = CALLED.only(linter_index::Form::Attribute);
            for file in function
                .file
                .neighbours_using(function.name(), as_attribute)
            {
                let calls = file.occurrences(function.name(), as_attribute).into_iter();
                places.extend(calls.map(|call| (file.id(), call.range)));
            }
        }
        from_places(db, &places, fuel, |walk, range| {
            match walk.expression_at(range).as_slice() {
                _ if is_property == Some(true) => walk.queue(range, &Value::new(form)),
                [_, AnyNodeRef::ExprCall(call), ..] => walk.queue(call.range(), &Value::new(form)),
                _ => {}
            }
        })
    }
);

query!(
    /// What is done wherever the attribute `name` of `class`, or of an instance, is read.
    pub(super) fn through_attribute(
        db: &dyn Db,
        class: DefinitionId,
        name: Name,
        form: Form,
        fuel: usize,
    ) -> Vec<Effect> {
        let Some(class) = class.get(db) else {
            return Vec::new();
        };
        let as_attribute = READS.only(linter_index::Form::Attribute);
        let users = (class.file.is_first_party())
            .then(|| class.file.neighbours_using(class.name(), Uses::ANY));
        let files = class
            .mro()
            .map(|ancestor| ancestor.file)
            .chain(users.into_iter().flatten());
        // A function may also be kept to be awaited.
        let is_searched = |file: &IndexedFile| {
            ((form == Form::Function && *file == class.file) || reads(*file))
                && file.uses_of(&name).meets(as_attribute)
        };
        let places = files.unique().filter(is_searched).flat_map(|file| {
            let occurrences = file.occurrences(&name, as_attribute).into_iter();
            occurrences.map(move |occurrence| (file.id(), occurrence.range))
        });
        from_places(db, &places.collect_vec(), fuel, |walk, range| {
            if let Some(AnyNodeRef::ExprAttribute(read)) = walk.expression_at(range).first()
                && may_be_of_class(walk.file, &read.value, class)
            {
                walk.queue(range, &Value::new(form));
            }
        })
    }
);

fn may_be_of_class<'db>(
    file: IndexedFile<'db>,
    object: &ast::Expr,
    class: Definition<'db>,
) -> bool {
    let is_related = |target: &Target| match *target {
        Target::Class(other) | Target::Instance(other) => {
            class.ancestry().classes.contains(&other)
                || other
                    .get(file.db())
                    .is_some_and(|other| other.ancestry().classes.contains(&class.id()))
        }
        _ => false,
    };
    match Resolver::new(file.db()).expression(file, object).as_slice() {
        // In a file that knows `Route`, the `route` of `for route in routes: route.handler` is one.
        [] => last_name(object).is_some(),
        targets => targets.iter().any(is_related),
    }
}

/// The first effect of each kind of the walks that `start` begins at `places`.
pub(super) fn from_places(
    db: &dyn Db,
    places: &[(File, TextRange)],
    fuel: usize,
    start: impl Fn(&mut Walk<'_>, TextRange),
) -> Vec<Effect> {
    let effects = places
        .chunk_by(|one, next| one.0 == next.0)
        .flat_map(|places| {
            let start =
                |walk: &mut Walk<'_>| places.iter().for_each(|(_, range)| start(walk, *range));
            Walk::run(IndexedFile::new(db, places[0].0), fuel, start).effects
        });
    effects
        .unique_by(|effect| (effect.action, effect.part.clone(), effect.is_sure))
        .collect()
}
