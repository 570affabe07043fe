//! A class's ancestors and subclasses, by names alone, so that a base need not be installed.

use itertools::Itertools;
use ruff_python_ast::AnyNodeRef;
use ruff_text_size::{Ranged, TextRange};
use rustc_hash::FxHashSet;

use super::definition::{Definition, Mentions, references};
use super::syntax::covering;
use super::targets::{Resolver, Target};
use crate::{Db, Module};

/// What the headers of a class and of its ancestors name.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Lineage {
    /// The class, then the ancestors whose source can be read, depth first.
    pub(crate) classes: Vec<Definition>,
    /// Every qualified name that an ancestor goes by.
    pub(crate) names: Vec<Inherited>,
    pub(crate) metaclasses: Vec<Definition>,
}

/// A base or a metaclass, and where a header names it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Inherited {
    pub(crate) name: String,
    pub(crate) heir: Definition,
    pub(crate) range: TextRange,
}

pub(crate) fn lineage(db: &dyn Db, class: Definition) -> &Lineage {
    #[salsa::tracked(returns(ref))]
    fn query(db: &dyn Db, class: Definition, _: ()) -> Lineage {
        let mut lineage = Lineage::default();
        let mut pending = vec![class];
        while let Some(class) = pending.pop() {
            if !lineage.classes.contains(&class) {
                let header = header(db, class);
                lineage.classes.push(class);
                lineage.names.extend(header.names.iter().cloned());
                lineage.metaclasses.extend(&header.metaclasses);
                pending.extend(header.classes.iter().rev());
            }
        }
        lineage
    }
    query(db, class, ())
}

/// The lineage of one step, without the class itself.
fn header(db: &dyn Db, class: Definition) -> &Lineage {
    #[salsa::tracked(returns(ref))]
    fn query(db: &dyn Db, class: Definition, _: ()) -> Lineage {
        class.read(db, |nodes| {
            let mut header = Lineage::default();
            let Some(AnyNodeRef::StmtClassDef(syntax)) = nodes.first() else {
                return header;
            };
            let metaclass = (syntax.arguments.iter()).filter_map(|it| it.find_keyword("metaclass"));
            let bases = syntax.bases().iter().map(|it| (it, false));
            for (expr, is_metaclass) in bases.chain(metaclass.map(|it| (&it.value, true))) {
                for target in Resolver::for_header(db).expression(class.module(db), expr) {
                    match target {
                        Target::Class(found) if is_metaclass => header.metaclasses.push(found),
                        Target::Class(found) => header.classes.push(found),
                        Target::Named(name) => header.names.push(Inherited {
                            name,
                            heir: class,
                            range: expr.range(),
                        }),
                        _ => {}
                    }
                }
            }
            header
        })
    }
    query(db, class, ())
}

/// The project's classes that list `class` as a base.
pub(crate) fn direct_subclasses(db: &dyn Db, class: Definition) -> &[Definition] {
    #[salsa::tracked(returns(deref))]
    fn query(db: &dyn Db, class: Definition, _: ()) -> Vec<Definition> {
        let mut found = Vec::new();
        let (mut names, mut searched) = (vec![class], 0);
        while let Some(&name) = names.get(searched) {
            searched += 1;
            for &(file, range) in references(db, name, Mentions::Bases) {
                let module = Module::new(db, file);
                let parsed = module.parsed();
                let nodes = covering(parsed.syntax(), range);
                let is_part = |it: &&AnyNodeRef| match it {
                    AnyNodeRef::ExprSubscript(item) => item.value.range().contains_range(range),
                    _ => {
                        it.is_identifier()
                            || it.is_expr_name()
                            || it.is_expr_attribute()
                            || it.is_arguments()
                    }
                };
                let alias = match nodes.iter().find(|it| !is_part(it)) {
                    Some(AnyNodeRef::StmtClassDef(heir)) => {
                        found.push(Definition::new(module, &heir.name));
                        None
                    }
                    Some(AnyNodeRef::StmtAssign(assign)) => assign.targets.first(),
                    Some(AnyNodeRef::StmtAnnAssign(assign))
                        if assign.annotation.end() < range.start() =>
                    {
                        Some(&*assign.target)
                    }
                    _ => None,
                };
                let alias = alias
                    .filter(|it| it.is_name_expr())
                    .map(|it| Definition::new(module, it));
                names.extend(alias.filter(|it| !names.contains(it)));
            }
        }
        let inherits = |it: &Definition| header(db, *it).classes.contains(&class);
        found.into_iter().unique().filter(inherits).collect()
    }
    query(db, class, ())
}

/// The project's classes that inherit from `class`, the nearest first.
pub(crate) fn subclasses(db: &dyn Db, class: Definition) -> &[Definition] {
    #[salsa::tracked(returns(deref))]
    fn query(db: &dyn Db, class: Definition, _: ()) -> Vec<Definition> {
        let (mut found, mut searched) = (vec![class], 0);
        let mut seen = FxHashSet::from_iter([class]);
        while let Some(&base) = found.get(searched) {
            searched += 1;
            found.extend(
                direct_subclasses(db, base)
                    .iter()
                    .filter(|it| seen.insert(**it)),
            );
        }
        found.split_off(1)
    }
    query(db, class, ())
}
