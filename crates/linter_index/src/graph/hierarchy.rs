//! A class's ancestors, by names alone, so that a base need not be installed.

use linter_source::Db;
use rustc_hash::FxHashMap;

use super::linearization::linearize;
use super::modules::View;
use super::values::{Ancestry, Inherited, Resolver, Target};
use crate::definition::{Definition, DefinitionId};
use crate::query;
use crate::summary::table::Kind;

impl<'db> Resolver<'db> {
    pub fn new(db: &'db dyn Db) -> Self {
        Self::with(db, View::RunTime, Some(Definition::ancestry))
    }
}

impl<'db> Definition<'db> {
    /// Its ancestors when the program runs. Those in the standard library have names only.
    pub fn ancestry(self) -> &'db Ancestry {
        self.ancestry_in(View::RunTime)
    }

    pub fn ancestry_in(self, view: View) -> &'db Ancestry {
        ancestry(self.db(), self.id(), view)
    }

    /// The class, then the ancestors whose source can be read, in method resolution order.
    pub fn mro(self) -> impl Iterator<Item = Self> + use<'db> {
        self.ancestry()
            .classes
            .iter()
            .filter_map(move |class| class.get(self.db()))
    }

    /// The definition that looking `name` up on the class finds.
    pub fn member(self, name: &str) -> Option<Self> {
        self.is_class()
            .then(|| self.mro().find_map(|class| class.own_member(name)))?
    }

    /// The classes that its own header names as bases.
    pub fn bases(self) -> &'db [DefinitionId] {
        &header(self.db(), self.id(), View::RunTime).classes
    }
}

impl Ancestry {
    /// Whether an ancestor goes by this qualified name.
    pub fn has(&self, qualified: &str) -> bool {
        self.names
            .iter()
            .any(|base| base.position.is_some() && base.name == qualified)
    }
}

query!(
    fn ancestry(db: &dyn Db, class: DefinitionId, view: View) -> Ancestry {
        let mut ancestry = Ancestry {
            classes: order(db, class, view, &mut FxHashMap::default()),
            ..Ancestry::default()
        };
        for header in ancestry
            .classes
            .iter()
            .map(|class| header(db, *class, view))
        {
            ancestry.names.extend(header.names.iter().cloned());
            ancestry.metaclasses.extend(&header.metaclasses);
            ancestry.is_incomplete |= header.is_incomplete;
        }
        ancestry
    }
);

/// Not a query, since by names alone two classes can seem to inherit from each other.
fn order(
    db: &dyn Db,
    class: DefinitionId,
    view: View,
    known: &mut FxHashMap<DefinitionId, Vec<DefinitionId>>,
) -> Vec<DefinitionId> {
    if let Some(order) = known.get(&class) {
        return order.clone();
    }
    known.insert(class, Vec::new());
    let bases = &header(db, class, view).classes;
    let inherited: Vec<_> = bases
        .iter()
        .map(|base| order(db, *base, view, known))
        .collect();
    let order = linearize(class, bases, inherited.iter().map(Vec::as_slice).collect());
    known.insert(class, order.clone());
    order
}

query!(
    /// The ancestry of one step, without the class itself.
    fn header(db: &dyn Db, class: DefinitionId, view: View) -> Ancestry {
        let mut header = Ancestry::default();
        let Some((definition, Kind::Class(data))) = class.get(db).map(|it| (it, &it.binding.kind))
        else {
            return header;
        };
        let bases = data
            .bases
            .iter()
            .enumerate()
            .map(|(position, base)| (Some(position), base));
        for (position, term) in bases.chain(data.metaclass.iter().map(|term| (None, term))) {
            let targets =
                Resolver::with(db, view, None).term(definition.file, term, definition.point);
            let is_known = targets
                .iter()
                .any(|target| matches!(target, Target::Class(_)));
            header.is_incomplete |= position.is_some() && !is_known;
            for target in targets {
                match target {
                    Target::Class(found) if position.is_none() => header.metaclasses.push(found),
                    Target::Class(found) if !header.classes.contains(&found) => {
                        header.classes.push(found)
                    }
                    Target::Named(name) => header.names.push(Inherited {
                        name,
                        heir: class,
                        position,
                    }),
                    _ => {}
                }
            }
        }
        header
    }
);
