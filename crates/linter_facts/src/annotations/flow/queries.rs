//! Where walks start.

use itertools::Itertools;
use linter_index::libraries::{Behavior, LibraryName};
use linter_index::{
    Cluster, Definition, DefinitionId, IndexedFile, READS, Resolver, Role, Target, Uses, query,
};
use linter_source::{Db, File, Unbilled};
use ruff_python_ast::AnyNodeRef;
use ruff_text_size::{Ranged, TextRange};

use super::declared::declared_effects;
use super::effect::{Action, Effect, Form, Member, Shape, Value};
use super::reading_code::{SOURCES, files_using};
use super::steps::{from_places, through_name};
use super::walk::{FUEL, Walk};

/// The fuel of a walk that needs only the code around each reference.
const NO_STEPS: usize = 0;

/// Everything that is done with a class, a function or an alias: by its decorators, its ancestors,
/// and the code that names it.
pub(crate) fn effects_on(subject: Definition<'_>) -> &[Effect] {
    query!(
        fn effects(db: &dyn Db, id: DefinitionId) -> Vec<Effect> {
            let Some(subject) = id.get(db) else {
                return Vec::new();
            };
            let form = if subject.is_function() {
                Form::Function
            } else {
                Form::Class
            };
            let value = Value::new(form);
            let outcome = Walk::run(subject.file, FUEL.most, |walk| {
                walk.add_effects(declared_effects(subject), &value);
                if form == Form::Class && !subject.is_class() {
                    // After `Ids = list[int]`, `get_args(Ids)` takes a hint apart with no
                    // annotation read.
                    let hint = value.with_shape(Shape::Hint);
                    walk.add_effects(through_name(db, id, hint.form, FUEL.most), &hint);
                }
                walk.add_effects(through_name(db, id, form, FUEL.most), &value);
                if subject.is_class() && may_be_read_from_annotation(subject) {
                    walk.add_effects(annotated_with(subject), &value);
                }
            });
            outcome.effects
        }
    );
    effects(subject.db(), subject.id())
}

/// `user: User = Depends()` and `RootModel[User]` read a class that no call is given.
fn may_be_read_from_annotation(class: Definition<'_>) -> bool {
    let words = Behavior::Injects
        .words()
        .chain(Behavior::ReadsTypeArgument.words());
    let mut files = words.flat_map(|(_, word)| class.file.neighbours_using(word, READS));
    files.any(|file| file == class.file || file.mentions(class.name()))
}

/// Everything that is done with the function that the expression at `range` gives.
pub(crate) fn effects_of_expression(file: IndexedFile<'_>, range: TextRange) -> Vec<Effect> {
    Walk::run(file, FUEL.most, |walk| {
        walk.queue(range, &Value::new(Form::Function))
    })
    .effects
}

/// The effects where `function` is named, without following it into other code.
pub(crate) fn effects_of_calls(function: Definition<'_>) -> Vec<Effect> {
    let start = |walk: &mut Walk<'_>, range| walk.queue(range, &Value::new(Form::Function));
    from_places(
        function.db(),
        &function.references(|_| READS),
        NO_STEPS,
        start,
    )
}

/// The classes and functions whose annotations name `class` itself.
pub(crate) fn annotated_with(class: Definition<'_>) -> &[Effect] {
    query!(
        fn effects(db: &dyn Db, class: DefinitionId) -> Vec<Effect> {
            let wanted = Uses::roles(&[Role::Annotation, Role::Base]);
            let places = class.get(db).map(|class| class.references(|_| wanted));
            let start = |walk: &mut Walk<'_>, range| walk.queue(range, &Value::new(Form::Class));
            from_places(db, &places.unwrap_or_default(), NO_STEPS, start)
        }
    );
    effects(class.db(), class.id())
}

/// What the code in the cluster of `file` does with any annotations at all. An action that is not
/// among these need not be searched for on a single subject.
pub(crate) fn effects_on_any_annotation(file: IndexedFile<'_>) -> &[(Action, Option<Member>)] {
    query!(
        fn effects(db: &dyn Db, cluster: Cluster) -> Vec<(Action, Option<Member>)> {
            let _unbilled = Unbilled::start();
            let sources = files_using(db, cluster, SOURCES).into_iter();
            let effects =
                sources.flat_map(|(file, word, _)| from_source(db, file.id(), word.to_owned()));
            effects.unique().cloned().collect()
        }
    );
    effects(file.db(), file.cluster())
}

query!(
    /// What `file` does with the annotations that it gets from `word`, such as `get_type_hints`.
    fn from_source(db: &dyn Db, file: File, word: String) -> Vec<(Action, Option<Member>)> {
        let word = word.as_str();
        let (file, class) = (IndexedFile::new(db, file), Value::new(Form::Class));
        let gives_annotations = |target: &Target| match target {
            Target::Named(name) => {
                LibraryName::of(name).is_some_and(|known| known.find(SOURCES).is_some())
            }
            _ => false,
        };
        let outcome = Walk::run(file, FUEL.most, |walk| {
            for occurrence in file.occurrences(word, READS) {
                let path = walk.expression_at(occurrence.range);
                match path.as_slice() {
                    // `getattr(cls, "__annotations__")` and `namespace["__annotations__"]`
                    [AnyNodeRef::ExprStringLiteral(_), ..] if word.starts_with("__") => {
                        let read = path
                            .iter()
                            .position(|node| node.is_expr_call() || node.is_expr_subscript());
                        read.into_iter()
                            .for_each(|at| walk.attribute(&path[at..], word, &class));
                    }
                    [callee, AnyNodeRef::ExprCall(call), ..]
                        if call.func.range() == callee.range() =>
                    {
                        if let Some(first) = call.arguments.args.first()
                            && Resolver::new(db)
                                .expression(file, &call.func)
                                .iter()
                                .any(gives_annotations)
                        {
                            walk.queue(first.range(), &class);
                        }
                    }
                    [AnyNodeRef::ExprAttribute(_), ..] => walk.attribute(&path, word, &class),
                    _ => {}
                }
            }
        });
        let readings = outcome
            .effects
            .into_iter()
            .filter(|effect| effect.action.is_reading());
        readings
            .map(|effect| (effect.action, effect.part.nested))
            .unique()
            .collect()
    }
);
