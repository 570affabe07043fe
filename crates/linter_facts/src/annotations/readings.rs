//! Everything that reads a definition's annotations, directly or not: code that reads those of a
//! class also reads those of its bases, and may go on to its methods and the types of its fields.

use std::collections::VecDeque;

use itertools::Itertools;
use linter_index::{Definition, DefinitionId, Limit, query};
use linter_source::Db;
use ruff_python_ast::name::Name;
use rustc_hash::FxHashSet;

use super::flow::{Action, Effect, Member, annotated_with, effects_on, effects_on_any_annotation};
use super::import_hooks::hook_on;

/// Any class may stand in an annotation, so this search would otherwise cover the project.
static PLAIN_HOLDERS: Limit = Limit {
    most: 32,
    of: "classes and functions searched for one that holds a plain class",
};

/// An effect on the annotations of a class or function.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Reading {
    pub(super) effect: Effect,
    pub(super) way: Way,
}

/// How an effect gets to the annotations.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Direct,
    /// It is an effect on this subclass.
    Subclass(DefinitionId),
    /// It is an effect on this class or function, whose annotations lead there.
    Holder(DefinitionId),
}

impl Way {
    fn reading(self, effect: &Effect) -> Reading {
        Reading {
            effect: effect.clone(),
            way: self,
        }
    }
}

/// The first reading of each kind, the most direct ones first.
pub(super) fn readings(owner: Definition<'_>) -> &[Reading] {
    query!(
        fn all(db: &dyn Db, owner: DefinitionId) -> Vec<Reading> {
            let Some(owner) = owner.get(db) else {
                return Vec::new();
            };
            let mut found = unheld_readings(owner).cloned().collect_vec();
            if owner.is_class() {
                add_through_holders(owner, &Member::Whole, &mut found);
                if is_record(owner) {
                    add_through_holders(owner, &Member::constructor(), &mut found);
                }
            } else if !owner.is_function() {
                add_through_alias(owner, &mut found);
            } else if let Some(class) = owner
                .class()
                .filter(|_| member(owner) == Member::constructor())
            {
                add_through_holders(class, &Member::constructor(), &mut found);
            }
            found.extend(hook_on(owner.file).map(|effect| Way::Direct.reading(effect)));
            let found = found
                .into_iter()
                .filter(|reading| reading.effect.action.is_reading());
            found
                .unique_by(|reading| {
                    (
                        reading.effect.action,
                        reading.effect.is_sure,
                        reading.way == Way::Direct,
                    )
                })
                .collect()
        }
    );
    all(owner.db(), owner.id())
}

/// The readings that reach `owner` through no other annotation, which spares the search for those.
pub(super) fn unheld_readings(owner: Definition<'_>) -> impl Iterator<Item = &Reading> {
    (own_readings(owner).iter()).filter(|own| own.effect.part.nested.is_none())
}

/// The effects on `owner` itself, on it as a method, and on the subclasses that inherit it.
fn own_readings(owner: Definition<'_>) -> &[Reading] {
    query!(
        fn own(db: &dyn Db, owner: DefinitionId) -> Vec<Reading> {
            let mut found = Vec::new();
            match owner.get(db) {
                Some(class) if class.is_class() => {
                    add_with_subclasses(class, &Member::Whole, &mut found);
                    // A dataclass's constructor is made from its fields.
                    if is_record(class) && !defines(class, &Member::constructor()) {
                        add_with_subclasses(class, &Member::constructor(), &mut found);
                    }
                }
                Some(other) => {
                    let effects = effects_on(other)
                        .iter()
                        .filter(|effect| effect.part.own == Member::Whole);
                    found.extend(effects.map(|effect| Way::Direct.reading(effect)));
                    if let Some(class) = other.class().filter(|_| other.is_function()) {
                        add_with_subclasses(class, &member(other), &mut found);
                    }
                }
                None => {}
            }
            found
        }
    );
    own(owner.db(), owner.id())
}

/// Adds the effects on `member` of `class`, and of the subclasses that inherit it.
fn add_with_subclasses(class: Definition<'_>, member: &Member, found: &mut Vec<Reading>) {
    let mut pending = VecDeque::from([class]);
    let mut seen = FxHashSet::from_iter([class.id()]);
    while let Some(subclass) = pending.pop_front() {
        let way = if subclass == class {
            Way::Direct
        } else {
            Way::Subclass(subclass.id())
        };
        let effects = effects_on(subclass).iter().filter(|effect| {
            effect.part.own.covers(member)
                && (*member == Member::Whole || !matches!(effect.action, Action::Annotates { .. }))
        });
        found.extend(effects.map(|effect| way.reading(effect)));
        pending.extend(
            subclass
                .direct_subclasses()
                .filter(|child| !defines(*child, member) && seen.insert(child.id())),
        );
    }
}

/// A class or function whose annotation names a class.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Holder {
    id: DefinitionId,
    is_result: bool,
    /// Whether only dataclasses and the like lie between it and the class. Libraries recurse into
    /// no other classes.
    through_records: bool,
}

/// Adds the effects that reach `member` of `class` through the annotations that name the class:
///
/// ```python
/// @dataclass
/// class Address: ...
/// class User(BaseModel):
///     address: Address    # pydantic evaluates the fields of `Address` too
/// ```
fn add_through_holders(class: Definition<'_>, member: &Member, found: &mut Vec<Reading>) {
    let own_code_recurses = || {
        let mut nested = effects_on_any_annotation(class.file)
            .iter()
            .flat_map(|(_, nested)| nested);
        nested.any(|nested| nested.covers(member))
    };
    let is_data = *member == Member::Whole && has_record_subclass(class);
    // Code that builds objects from the types of their fields has no use for a constructor.
    let is_built = *member != Member::Whole || !defines(class, &Member::constructor());
    if !(is_data || (is_built && own_code_recurses())) {
        return;
    }
    let mut pending = VecDeque::from(holders(class, is_data));
    let mut seen: FxHashSet<_> = pending.iter().copied().collect();
    let mut plain = 0;
    while let Some(Holder {
        id,
        is_result,
        through_records,
    }) = pending.pop_front()
    {
        plain += usize::from(!through_records);
        let is_searched =
            through_records || (own_code_recurses() && PLAIN_HOLDERS.allows(plain, class.name()));
        let Some(holder) = id.get(class.db()).filter(|_| is_searched) else {
            continue;
        };
        let reaching = own_readings(holder)
            .iter()
            .filter(
                |Reading { effect, .. }| match (&effect.part.nested, effect.action) {
                    (Some(nested), _) => nested.covers(member),
                    (None, Action::Evaluates(reader)) => {
                        through_records && reader.is_deep() && reader.enforces(is_result)
                    }
                    (None, _) => false,
                },
            );
        found.extend(reaching.map(|reading| Way::Holder(id).reading(&reading.effect)));
        let next = match holder.class() {
            _ if holder.is_class() => {
                holders(holder, through_records && has_record_subclass(holder))
            }
            Some(class) if self::member(holder) == *member => holders(class, false),
            _ => Vec::new(),
        };
        pending.extend(next.into_iter().filter(|holder| seen.insert(*holder)));
    }
}

fn add_through_alias(alias: Definition<'_>, found: &mut Vec<Reading>) {
    let holders = holders(alias, false)
        .into_iter()
        .filter_map(|holder| holder.id.get(alias.db()));
    for holder in holders.filter(|holder| holder.is_class() || holder.is_function()) {
        let way = Way::Holder(holder.id());
        found.extend(
            readings(holder)
                .iter()
                .map(|reading| way.reading(&reading.effect)),
        );
    }
}

/// The classes and functions whose annotations name `subject`, or a subclass of it.
fn holders(subject: Definition<'_>, through_records: bool) -> Vec<Holder> {
    let classes = subject
        .is_class()
        .then(|| std::iter::once(subject).chain(subject.subclasses()));
    let through_aliases = own_readings(subject).iter().map(|reading| &reading.effect);
    let effects = classes
        .into_iter()
        .flatten()
        .flat_map(annotated_with)
        .chain(through_aliases);
    let holders = effects.filter_map(|effect| match effect.action {
        Action::Annotates {
            holder: id,
            is_result,
        } if effect.part.nested.is_none() => Some(Holder {
            id,
            is_result,
            through_records,
        }),
        _ => None,
    });
    holders.unique().collect()
}

fn makes_record(effect: &Effect) -> bool {
    effect.action == Action::MakesRecord && effect.part.nested.is_none()
}

/// Whether it is a dataclass, a `TypedDict` or the like.
fn is_record(class: Definition<'_>) -> bool {
    let own = class
        .mro()
        .filter(|ancestor| ancestor.file.is_first_party());
    own.flat_map(effects_on).any(makes_record)
}

fn has_record_subclass(class: Definition<'_>) -> bool {
    is_record(class)
        || own_readings(class)
            .iter()
            .any(|reading| makes_record(&reading.effect))
}

fn member(method: Definition<'_>) -> Member {
    match method.name() {
        "__new__" => Member::constructor(),
        name => Member::Method(Name::new(name)),
    }
}

fn defines(class: Definition<'_>, member: &Member) -> bool {
    matches!(member, Member::Method(name) if class.own_member(name).is_some())
}
