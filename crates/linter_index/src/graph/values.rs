//! The resolver's second step: from names on through calls and attributes, as in `FastAPI().get`.
//!
//! Type inference cannot stand in for this. It loses a library that is not installed, and the
//! result of a function without annotations, which most decorators are.

use std::cell::Cell;

use itertools::Itertools;
use linter_source::Db;
use ruff_python_ast::Expr;
use ruff_text_size::Ranged;

use super::modules::View;
use super::origins::Origin;
use crate::definition::{Definition, DefinitionId};
use crate::file::IndexedFile;
use crate::limit::Limit;
use crate::summary::table::{Kind, Point, Receiver};
use crate::summary::term::Term;

/// Functions return the results of others, and recursion never ends.
static STEPS: Limit = Limit {
    most: 32,
    of: "expressions followed for one value",
};

/// What an expression may be.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Target {
    /// A qualified name, with `()` after what is called on the way: `fastapi.FastAPI().get`.
    Named(String),
    Function {
        function: DefinitionId,
        is_bound: bool,
    },
    Class(DefinitionId),
    Instance(DefinitionId),
}

/// What the headers of a class and of its ancestors name.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Ancestry {
    /// The class, then the ancestors whose source can be read, in method resolution order.
    pub classes: Vec<DefinitionId>,
    /// Every qualified name that an ancestor or a metaclass goes by.
    pub names: Vec<Inherited>,
    pub metaclasses: Vec<DefinitionId>,
    /// Whether some base is not among [`Self::classes`], as it cannot be read.
    pub is_incomplete: bool,
}

/// A base or a metaclass, and the header that names it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Inherited {
    pub name: String,
    pub heir: DefinitionId,
    /// Its position among the bases. The metaclass has none.
    pub position: Option<usize>,
}

/// One resolution. [`Resolver::new`] makes one.
pub struct Resolver<'db> {
    db: &'db dyn Db,
    view: View,
    steps: Cell<usize>,
    /// Absent while a header is resolved, where looking a member up would ask for headers again.
    ancestry: Option<fn(Definition<'db>) -> &'db Ancestry>,
}

impl<'db> Resolver<'db> {
    pub(super) fn with(
        db: &'db dyn Db,
        view: View,
        ancestry: Option<fn(Definition<'db>) -> &'db Ancestry>,
    ) -> Self {
        Self {
            db,
            view,
            steps: Cell::new(0),
            ancestry,
        }
    }

    pub fn expression(&self, file: IndexedFile<'db>, expr: &Expr) -> Vec<Target> {
        match Term::of(expr) {
            Term::Unknown => Vec::new(),
            term => self.term(file, &term, file.point(expr.start())),
        }
    }

    /// What `owner.name` may be.
    pub fn attribute(&self, file: IndexedFile<'db>, owner: &Expr, name: &str) -> Vec<Target> {
        let term = match Term::of(owner) {
            Term::Path(path) => Term::Path([&path, ".", name].concat().into()),
            other => Term::Attribute(Box::new(other), name.into()),
        };
        self.term(file, &term, file.point(owner.start()))
    }

    pub(super) fn term(&self, file: IndexedFile<'db>, term: &Term, point: Point) -> Vec<Target> {
        self.steps.set(self.steps.get() + 1);
        if self.steps.get() > STEPS.most {
            if self.steps.get() == STEPS.most + 1 {
                STEPS.log(file.path());
            }
            return Vec::new();
        }
        let inner = |term: &Term| self.term(file, term, point).into_iter();
        match term {
            Term::Unknown => Vec::new(),
            Term::Path(path) => self.path(file, path, point),
            Term::Attribute(owner, name) => self.members(inner(owner), name, Vec::new()),
            Term::Call(callee) => inner(callee)
                .flat_map(|callee| self.result(callee))
                .collect(),
            // `Base[T]` is the class, and an item of an object is not the object.
            Term::Subscript(owner) => inner(owner)
                .filter(|it| !matches!(it, Target::Instance(_)))
                .collect(),
            Term::Either(choices) => choices.iter().flat_map(inner).collect(),
            Term::Super => self.parents(file, point),
        }
    }

    /// A dotted name may lead through modules and classes, or through objects: `app.router.get`.
    fn path(&self, file: IndexedFile<'db>, path: &str, point: Point) -> Vec<Target> {
        let by_name = self.name(file, path, point);
        match path.rsplit_once('.') {
            Some((owner, name)) => self.members(self.path(file, owner, point), name, by_name),
            None => by_name,
        }
    }

    fn members(
        &self,
        owners: impl IntoIterator<Item = Target>,
        name: &str,
        mut found: Vec<Target>,
    ) -> Vec<Target> {
        found.extend(
            owners
                .into_iter()
                .flat_map(|owner| self.member(&owner, name)),
        );
        // A class method that is found by name alone seems unbound.
        let is_repeat = |target: &&Target| match **target {
            Target::Function {
                function,
                is_bound: false,
            } => found.contains(&Target::Function {
                function,
                is_bound: true,
            }),
            _ => false,
        };
        found
            .iter()
            .filter(|target| !is_repeat(target))
            .unique()
            .cloned()
            .collect()
    }

    fn name(&self, file: IndexedFile<'db>, dotted: &str, point: Point) -> Vec<Target> {
        let mut origins = file.origins_from(dotted, point, self.view);
        // A package that exports lazily shows its names to type checkers alone.
        if self.view == View::RunTime && origins.iter().all(|origin| origin.definition().is_none())
        {
            origins.extend(file.origins_from(dotted, point, View::Checker));
        }
        // The defining name comes first: `pydantic.fields.dataclass` is the standard library's.
        let names = origins
            .iter()
            .flat_map(|origin| origin.names().rev())
            .unique();
        let mut found = names
            .map(|name| Target::Named(name.to_owned()))
            .collect_vec();
        // Names alone do not lead through an object, as in `route = app.get`.
        let is_attribute =
            |step: &&Definition| matches!(&step.kind, Kind::Alias(other) if other.contains('.'));
        let lost = origins
            .iter()
            .filter(|origin| origin.definition().is_none());
        let aliases = lost.filter_map(|origin| origin.steps.iter().rfind(is_attribute).copied());
        let definitions = origins.iter().filter_map(Origin::definition).chain(aliases);
        found.extend(
            definitions
                .unique_by(|it| it.id())
                .flat_map(|it| self.value_of(it, false)),
        );
        found
    }

    /// What `definition` binds its name to.
    pub fn value_of(&self, definition: Definition<'db>, is_bound: bool) -> Vec<Target> {
        let stored = || self.term(definition.file, &definition.value, definition.point);
        match definition.kind {
            Kind::Class(_) => vec![Target::Class(definition.id())],
            Kind::Function(_) => vec![Target::Function {
                function: definition.id(),
                is_bound,
            }],
            Kind::Value | Kind::Alias(_) | Kind::Declared => stored(),
            Kind::Parameter => receiver(definition).into_iter().chain(stored()).collect(),
            _ => Vec::new(),
        }
    }

    fn parents(&self, file: IndexedFile<'db>, point: Point) -> Vec<Target> {
        let owner = file.scope(point.scope).and_then(|scope| scope.owner());
        let class =
            std::iter::successors(owner, |owner| owner.parent()).find(|owner| owner.is_class());
        let Some((class, Kind::Class(header))) = class.map(|class| (class, &class.binding.kind))
        else {
            return Vec::new();
        };
        let bases = header
            .bases
            .iter()
            .flat_map(|base| self.term(file, base, class.point));
        bases.flat_map(|base| self.result(base)).collect()
    }

    /// What calling `callee` gives.
    fn result(&self, callee: Target) -> Vec<Target> {
        let function = match callee {
            Target::Named(name) => return vec![Target::Named(name + "()")],
            Target::Class(class) => return vec![Target::Instance(class)],
            Target::Instance(_) => None,
            Target::Function { function, .. } => function.get(self.db),
        };
        let Some((function, Kind::Function(data))) = function.map(|it| (it, &it.binding.kind))
        else {
            return Vec::new();
        };
        let mut found = self.term(function.file, &data.result, function.point);
        let body = (!function.file.is_stub())
            .then(|| function.body())
            .flatten();
        for (value, point) in body.iter().flat_map(|body| &body.data.returned) {
            found.extend(self.term(function.file, value, *point));
        }
        found
    }

    pub fn member(&self, owner: &Target, name: &str) -> Vec<Target> {
        match owner {
            Target::Named(owner) if owner.contains("()") => {
                vec![Target::Named(format!("{owner}.{name}"))]
            }
            Target::Named(_) => Vec::new(),
            Target::Class(class) => self.class_member(*class, name, false),
            Target::Instance(class) => self.class_member(*class, name, true),
            // A decorator may put an object with methods in a function's place.
            Target::Function { function, .. } => {
                let Some((function, Kind::Function(data))) =
                    function.get(self.db).map(|it| (it, &it.binding.kind))
                else {
                    return Vec::new();
                };
                let decorators = data
                    .decorators
                    .iter()
                    .flat_map(|it| self.term(function.file, it, function.point));
                let makers =
                    decorators.filter(|decorator| !matches!(decorator, Target::Function { .. }));
                let objects = makers.flat_map(|maker| self.result(maker));
                objects
                    .flat_map(|object| self.member(&object, name))
                    .collect()
            }
        }
    }

    fn class_member(&self, class: DefinitionId, name: &str, on_instance: bool) -> Vec<Target> {
        let Some(ancestry) = self
            .ancestry
            .zip(class.get(self.db))
            .map(|(of, class)| of(class))
        else {
            return Vec::new();
        };
        let inherited = ancestry.names.iter();
        let mut found = inherited
            .map(|base| Target::Named(format!("{}().{name}", base.name)))
            .collect_vec();
        for ancestor in ancestry
            .classes
            .iter()
            .filter_map(|class| class.get(self.db))
        {
            if let Some(member) = ancestor.own_member(name) {
                let is_bound = matches!(&member.kind, Kind::Function(method)
                    if method.receiver.is_some_and(|it| on_instance || it == Receiver::Class));
                found.extend(self.value_of(member, is_bound));
                break;
            }
            if on_instance && ancestor.file.is_first_party() {
                found.extend(self.assigned(ancestor, name).unwrap_or_default());
            }
        }
        found
    }

    /// What the first `self.name = ...` in `class` stores.
    fn assigned(&self, class: Definition<'db>, name: &str) -> Option<Vec<Target>> {
        let Kind::Class(data) = &class.kind else {
            return None;
        };
        let (_, method) = data
            .attributes
            .iter()
            .find(|(attribute, _)| attribute == name)?;
        let stores = &class.file.scope(*method)?.data.attributes;
        let (_, value, point) = stores.iter().find(|(attribute, ..)| attribute == name)?;
        Some(self.term(class.file, value, *point))
    }
}

/// What `parameter` gets, if it is the `self` or `cls` of a method.
fn receiver(parameter: Definition<'_>) -> Option<Target> {
    let scope = parameter
        .scope()
        .filter(|scope| scope.data.owner.is_some())?;
    let method = scope
        .owner()
        .filter(|_| scope.data.by_name.iter().min() == Some(&parameter.id.index))?;
    let Kind::Function(data) = &method.kind else {
        return None;
    };
    let class = method.class()?.id();
    Some(match data.receiver? {
        Receiver::Instance => Target::Instance(class),
        Receiver::Class => Target::Class(class),
    })
}
