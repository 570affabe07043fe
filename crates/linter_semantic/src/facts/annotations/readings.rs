//! Spreads what reads a class's annotations to its bases, its methods and the types of its fields.

use std::collections::VecDeque;

use itertools::Itertools;
use ruff_python_ast::name::Name;
use rustc_hash::FxHashSet;

use super::import_hooks::hook_on;
use crate::Db;
use crate::facts::definition::Definition;
use crate::facts::flow::{
    Act, Effect, Member, annotated_with, effects_on, effects_on_any_annotation,
};
use crate::facts::hierarchy::{direct_subclasses, lineage, subclasses};

/// How many classes and functions are searched for one that holds a plain class. Any class may be
/// held, so this search would otherwise cover the project.
const MAX_PLAIN_HOLDERS: usize = 32;

/// An effect on the annotations of a class or function.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Reading {
    pub(super) effect: Effect,
    pub(super) way: Way,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Direct,
    /// It is an effect on this subclass.
    Heir(Definition),
    /// It is an effect on this class or function, whose annotations lead there.
    Holder(Definition),
}

/// The first reading of each kind, the most direct ones first.
pub(super) fn readings(db: &dyn Db, owner: Definition) -> &[Reading] {
    #[salsa::tracked(returns(deref))]
    fn query(db: &dyn Db, owner: Definition, _: ()) -> Vec<Reading> {
        let mut found = Vec::new();
        let own = own_readings(db, owner);
        found.extend(
            own.iter()
                .filter(|it| it.effect.part.nested.is_none())
                .cloned(),
        );
        if owner.is_class(db) {
            held(db, owner, &Member::Whole, &mut found);
            if is_record(db, owner) {
                held(db, owner, &Member::constructor(), &mut found);
            }
        } else if !owner.is_function(db) {
            used_as_alias(db, owner, &mut found);
        } else if let Some(class) = owner
            .class(db)
            .filter(|_| member(db, owner) == Member::constructor())
        {
            held(db, class, &Member::constructor(), &mut found);
        }
        found.extend(hook_on(owner.module(db)).map(|it| Reading {
            effect: it.clone(),
            way: Way::Direct,
        }));
        found.retain(|it| matches!(it.effect.act, Act::Evaluates(_) | Act::Probes { .. }));
        found
            .into_iter()
            .unique_by(|it| (it.effect.act, it.effect.is_sure, it.way == Way::Direct))
            .collect()
    }
    query(db, owner, ())
}

/// The effects on `owner` itself, on it as a method, and on the subclasses that inherit it.
fn own_readings(db: &dyn Db, owner: Definition) -> &[Reading] {
    #[salsa::tracked(returns(deref))]
    fn query(db: &dyn Db, owner: Definition, _: ()) -> Vec<Reading> {
        let mut found = Vec::new();
        if owner.is_class(db) {
            on_family(db, owner, &Member::Whole, &mut found);
            // A dataclass's constructor is made from its fields.
            if is_record(db, owner) && !defines(db, owner, &Member::constructor()) {
                on_family(db, owner, &Member::constructor(), &mut found);
            }
        } else {
            let effects = effects_on(db, owner)
                .iter()
                .filter(|it| it.part.own == Member::Whole);
            found.extend(effects.map(|it| Reading {
                effect: it.clone(),
                way: Way::Direct,
            }));
            if let Some(class) = owner.class(db).filter(|_| owner.is_function(db)) {
                on_family(db, class, &member(db, owner), &mut found);
            }
        }
        found
    }
    query(db, owner, ())
}

fn on_family(db: &dyn Db, class: Definition, member: &Member, found: &mut Vec<Reading>) {
    let mut pending = VecDeque::from([class]);
    let mut seen = FxHashSet::from_iter([class]);
    while let Some(heir) = pending.pop_front() {
        let way = if heir == class {
            Way::Direct
        } else {
            Way::Heir(heir)
        };
        let effects = effects_on(db, heir)
            .iter()
            .filter(|it| it.part.own.covers(member));
        let effects = effects
            .filter(|it| *member == Member::Whole || !matches!(it.act, Act::Annotates { .. }));
        found.extend(effects.map(|it| Reading {
            effect: it.clone(),
            way,
        }));
        let heirs = direct_subclasses(db, heir)
            .iter()
            .filter(|it| !defines(db, **it, member));
        pending.extend(heirs.filter(|it| seen.insert(**it)));
    }
}

/// Adds the effects that reach `member` of `class` through the annotations that name the class.
fn held(db: &dyn Db, class: Definition, member: &Member, found: &mut Vec<Reading>) {
    let recurses = || {
        effects_on_any_annotation(db)
            .iter()
            .any(|it| it.1.as_ref().is_some_and(|it| it.covers(member)))
    };
    let is_data = *member == Member::Whole && has_record_heir(db, class);
    // Code that builds objects from the types of their fields has no use for a constructor.
    let is_built = *member != Member::Whole || !defines(db, class, &Member::constructor());
    if !(is_data || (is_built && recurses())) {
        return;
    }
    // Each with whether the way there leads through records alone, as libraries need.
    let mut pending: VecDeque<_> = holders(db, class).map(|it| (it, is_data)).collect();
    let mut seen: FxHashSet<_> = pending.iter().copied().collect();
    let mut plain = 0;
    while let Some(((holder, is_result), is_data)) = pending.pop_front() {
        plain += usize::from(!is_data);
        if !is_data && (plain > MAX_PLAIN_HOLDERS || !recurses()) {
            continue;
        }
        for reading in own_readings(db, holder) {
            let reaches = match (&reading.effect.part.nested, reading.effect.act) {
                (Some(nested), _) => nested.covers(member),
                (None, Act::Evaluates(reader)) => {
                    is_data && reader.is_deep() && reader.enforces(is_result)
                }
                (None, _) => false,
            };
            if reaches {
                found.push(Reading {
                    effect: reading.effect.clone(),
                    way: Way::Holder(holder),
                });
            }
        }
        let next = match holder.is_class(db) {
            true => Some((holder, is_data && has_record_heir(db, holder))),
            false => holder
                .class(db)
                .filter(|_| self::member(db, holder) == *member)
                .map(|it| (it, false)),
        };
        if let Some((class, is_data)) = next {
            pending.extend(
                holders(db, class)
                    .map(|it| (it, is_data))
                    .filter(|it| seen.insert(*it)),
            );
        }
    }
}

fn used_as_alias(db: &dyn Db, alias: Definition, found: &mut Vec<Reading>) {
    for (holder, _) in holders(db, alias) {
        // A holder is a class or function, so this goes no deeper.
        let is_definition = holder.is_class(db) || holder.is_function(db);
        let all = is_definition
            .then(|| readings(db, holder))
            .into_iter()
            .flatten();
        found.extend(all.map(|it| Reading {
            effect: it.effect.clone(),
            way: Way::Holder(holder),
        }));
    }
}

/// The classes and functions whose annotations name `subject`, or a subclass of it, each with
/// whether that is a return annotation.
fn holders(db: &dyn Db, subject: Definition) -> impl Iterator<Item = (Definition, bool)> {
    let heirs = if subject.is_class(db) {
        subclasses(db, subject)
    } else {
        &[]
    };
    let classes = subject
        .is_class(db)
        .then_some(subject)
        .into_iter()
        .chain(heirs.iter().copied());
    let through_aliases = own_readings(db, subject).iter().map(|it| &it.effect);
    let effects = classes
        .flat_map(|it| annotated_with(db, it))
        .chain(through_aliases);
    let holders = effects.filter_map(|it| match it.act {
        Act::Annotates { holder, is_result } if it.part.nested.is_none() => {
            Some((holder, is_result))
        }
        _ => None,
    });
    holders.unique()
}

fn makes_record(effect: &Effect) -> bool {
    effect.act == Act::MakesRecord && effect.part.nested.is_none()
}

/// Whether it is a dataclass, a `TypedDict` or the like.
fn is_record(db: &dyn Db, class: Definition) -> bool {
    let own = lineage(db, class)
        .classes
        .iter()
        .filter(|it| it.module(db).is_first_party());
    own.flat_map(|it| effects_on(db, *it)).any(makes_record)
}

fn has_record_heir(db: &dyn Db, class: Definition) -> bool {
    is_record(db, class)
        || own_readings(db, class)
            .iter()
            .any(|it| makes_record(&it.effect))
}

fn member(db: &dyn Db, method: Definition) -> Member {
    match method.name(db).as_str() {
        "__new__" => Member::constructor(),
        name => Member::Method(Name::new(name)),
    }
}

fn defines(db: &dyn Db, class: Definition, member: &Member) -> bool {
    matches!(member, Member::Method(name) if class.body(db).is_some_and(|it| !it.get(name).is_empty()))
}
