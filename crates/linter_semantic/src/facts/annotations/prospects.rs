//! Cheap tests that rule out most definitions before the project is searched for their readers.

use crate::Db;
use crate::facts::definition::Definition;
use crate::facts::flow::{Act, declared_effects, is_handed, is_near_reading};
use crate::facts::hierarchy::{lineage, subclasses};

/// Whether the annotations of `owner` may be evaluated on a way that leaves no doubt.
pub(super) fn may_be_evaluated(db: &dyn Db, owner: Definition) -> bool {
    may_meet(db, owner, is_handed, |act| matches!(act, Act::Evaluates(_)))
}

/// Whether the project's own code may look into the annotations of `owner`.
pub(super) fn may_be_probed(db: &dyn Db, owner: Definition) -> bool {
    let is_probe = |act: Act| matches!(act, Act::Probes { .. });
    match owner.class(db).filter(|_| owner.is_function(db)) {
        // An ordinary method is read where its own name is handed over, or by its class's hooks.
        Some(class) if !matches!(&*owner.name(db), "__init__" | "__call__") => {
            declares(db, owner, is_probe)
                || declares(db, class, is_probe)
                || is_handed(db, &owner.name(db))
                || is_handed(db, &class.name(db))
        }
        _ => may_meet(db, owner, is_near_reading, is_probe),
    }
}

fn may_meet(
    db: &dyn Db,
    owner: Definition,
    is_named: fn(&dyn Db, &str) -> bool,
    is_wanted: impl Fn(Act) -> bool + Copy,
) -> bool {
    let meets = |it: Definition| is_named(db, &it.name(db)) || declares(db, it, is_wanted);
    if owner.is_class(db) {
        // A record is read with whatever holds it.
        let is_record = |it: &Definition| declares(db, *it, |act| act == Act::MakesRecord);
        return meets(owner)
            || lineage(db, owner)
                .classes
                .iter()
                .filter(|it| it.module(db).is_first_party())
                .any(is_record)
            || subclasses(db, owner).iter().any(|it| meets(*it));
    }
    match owner.class(db) {
        Some(class) => declares(db, owner, is_wanted) || meets(class),
        None => meets(owner),
    }
}

fn declares(db: &dyn Db, subject: Definition, is_wanted: impl Fn(Act) -> bool) -> bool {
    declared_effects(db, subject)
        .iter()
        .any(|it| is_wanted(it.act))
}
