//! The resolver: follows a dotted name through imports, re-exports, stars and aliases.

use std::cell::Cell;

use linter_source::{Db, File};
use ruff_python_ast::Expr;
use ruff_python_ast::name::Name;
use ruff_python_stdlib::builtins::is_python_builtin;
use ruff_text_size::{Ranged, TextSize};

use super::modules::{ImportedModule, View};
use crate::definition::{Definition, DefinitionId, Scope};
use crate::file::IndexedFile;
use crate::limit::Limit;
use crate::query;
use crate::summary::import_path::ImportPath;
use crate::summary::table::{Kind, Point, ScopeKind};
use crate::syntax::dotted;

/// Each conditional binding on the way multiplies the routes.
static STEPS: Limit = Limit {
    most: 128,
    of: "bindings followed for one name",
};

/// One thing that a name may stand for, and the way there.
#[derive(Debug, Clone, Default)]
pub struct Origin<'db> {
    /// The qualified names that it goes by on the way.
    names: Vec<String>,
    /// The bindings that pass it on, and last the one that defines it, if that was found.
    pub steps: Vec<Definition<'db>>,
    end: End<'db>,
}

#[derive(Debug, Clone, Default)]
enum End<'db> {
    Module(ImportedModule<'db>),
    Definition(Definition<'db>),
    /// In the standard library, or in a module that cannot be read.
    #[default]
    Outside,
}

impl<'db> Origin<'db> {
    /// Whether it goes by this name on the way. `typing.X` stands for `typing_extensions.X` too.
    pub fn is(&self, qualified: &str) -> bool {
        let backported = qualified.strip_prefix("typing.");
        self.names().any(|name| {
            name == qualified
                || (backported.is_some() && name.strip_prefix("typing_extensions.") == backported)
        })
    }

    /// The qualified names that it goes by, from the nearest to the one that defines it.
    pub fn names(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    pub fn definition(&self) -> Option<Definition<'db>> {
        match self.end {
            End::Definition(definition) => Some(definition),
            _ => None,
        }
    }

    pub fn module(&self) -> Option<&ImportedModule<'db>> {
        match &self.end {
            End::Module(module) => Some(module),
            _ => None,
        }
    }

    /// Whether it is the module in `file`.
    pub fn is_module(&self, file: IndexedFile<'_>) -> bool {
        self.module()
            .is_some_and(|module| module.id() == Some(file.id()))
    }

    fn add_name(&mut self, name: String) {
        if self.names.last() != Some(&name) {
            self.names.push(name);
        }
    }

    fn ending_in(mut self, module: Option<ImportedModule<'db>>) -> Self {
        if let Some(module) = module {
            self.add_name(module.name.to_string());
            self.end = End::Module(module);
        }
        self
    }
}

impl<'db> IndexedFile<'db> {
    /// What a name or dotted name may stand for: several things where branches bind it differently.
    pub fn origins(self, expr: &Expr, view: View) -> Vec<Origin<'db>> {
        dotted(expr).map_or_else(Vec::new, |name| self.origins_at(&name, expr.start(), view))
    }

    /// Like [`Self::origins`], for a dotted name as if it stood at `offset`.
    pub fn origins_at(self, dotted: &str, offset: TextSize, view: View) -> Vec<Origin<'db>> {
        self.origins_from(dotted, self.point(offset), view)
    }

    pub(crate) fn origins_from(self, dotted: &str, point: Point, view: View) -> Vec<Origin<'db>> {
        Lookup::new(view).dotted(self, dotted, point, &Origin::default())
    }

    /// Whether a star import of this module brings in `name`.
    pub fn offers_to_star(self, name: &str, view: View) -> bool {
        offers(self, name, view, &mut Vec::new())
    }

    /// The definitions that a name or dotted name may stand for.
    pub fn definitions(self, expr: &Expr, view: View) -> Vec<Definition<'db>> {
        self.origins(expr, view)
            .iter()
            .filter_map(Origin::definition)
            .collect()
    }

    /// The origin by which `expr` is one of these qualified names to a type checker.
    pub fn really(self, expr: &Expr, qualified: &[&str]) -> Option<Origin<'db>> {
        let mut origins = self.origins(expr, View::Checker).into_iter();
        origins.find(|origin| qualified.iter().any(|name| origin.is(name)))
    }
}

impl<'db> Definition<'db> {
    /// What an import or an alias leads to. Any other definition leads to itself.
    pub fn origins(self, view: View) -> Vec<Origin<'db>> {
        Lookup::new(view).follow(self, self.name(), &Origin::default())
    }
}

impl<'db> Scope<'db> {
    /// The bindings of `name` that may be in force at `point`, or else when the scope has run.
    /// Star imports that bring the name are among them.
    pub fn reaching(self, name: &str, point: Option<Point>, view: View) -> Vec<Definition<'db>> {
        let db = self.file.db();
        let stars = (self.is_global() && self.binds("*"))
            .then(|| stars_bringing(db, self.file.id(), name.into(), view));
        let stars = stars.into_iter().flatten().filter_map(|star| star.get(db));
        let mut all: Vec<_> = self.named(name).chain(stars).collect();
        all.sort_unstable_by_key(|definition| definition.id);

        let point = point.filter(|point| point.scope.part == self.id.part);
        let mut reaching = Vec::new();
        for definition in all.into_iter().rev() {
            let is_elsewhere = |point: Point| {
                definition.id.index >= point.bindings_before
                    || definition.is_in_other_arm_than(point)
            };
            if !is_seen(definition, view) || point.is_some_and(is_elsewhere) {
                continue;
            }
            if definition.kind != Kind::Deleted {
                reaching.push(definition);
            }
            let is_certain = (definition.branch.block)
                .is_none_or(|block| point.is_some_and(|point| self.table.is_inside(point, block)));
            if is_certain && definition.kind != Kind::Declared {
                break;
            }
        }
        reaching.reverse();
        reaching
    }
}

fn is_seen(definition: Definition<'_>, view: View) -> bool {
    definition.branch.type_checking != Some(view == View::RunTime)
}

query!(
    /// Memoised, as a package may be made of hundreds of star imports.
    fn stars_bringing(db: &dyn Db, file: File, name: Name, view: View) -> Vec<DefinitionId> {
        let stars = IndexedFile::new(db, file).global("*").into_iter();
        stars
            .filter(|star| brings(*star, &name, view, &mut Vec::new()))
            .map(Definition::id)
            .collect()
    }
);

/// Whether the star import `star` brings in `name`.
fn brings<'db>(
    star: Definition<'db>,
    name: &str,
    view: View,
    seen: &mut Vec<IndexedFile<'db>>,
) -> bool {
    let Kind::Member(path, _) = &star.kind else {
        return false;
    };
    let source = path.resolve(star.file, view).and_then(|module| module.file);
    source.is_some_and(|source| offers(source, name, view, seen))
}

fn offers<'db>(
    source: IndexedFile<'db>,
    name: &str,
    view: View,
    seen: &mut Vec<IndexedFile<'db>>,
) -> bool {
    if seen.contains(&source) {
        return false;
    }
    seen.push(source);
    // What a stub imports for its own use is not in the module.
    let is_offered = |it: Definition| is_seen(it, view) && !(source.is_stub() && it.is_import());
    let exports = source.exports();
    exports.lists(name)
        || (exports.include(name)
            && (source.global(name).into_iter().any(is_offered)
                || (source.global("*").into_iter()).any(|star| brings(star, name, view, seen))))
}

/// One resolution. `way` is always the route that has led to the step at hand.
struct Lookup {
    view: View,
    steps: Cell<usize>,
}

impl Lookup {
    fn new(view: View) -> Self {
        Self {
            view,
            steps: Cell::new(0),
        }
    }

    fn dotted<'db>(
        &self,
        file: IndexedFile<'db>,
        dotted: &str,
        point: Point,
        way: &Origin<'db>,
    ) -> Vec<Origin<'db>> {
        let mut parts = dotted.split('.');
        let root = self.name(file, parts.next().unwrap_or_default(), point, way);
        parts.fold(root, |owners, part| {
            owners
                .iter()
                .flat_map(|owner| self.attribute(owner, part, way))
                .collect()
        })
    }

    fn name<'db>(
        &self,
        file: IndexedFile<'db>,
        name: &str,
        point: Point,
        way: &Origin<'db>,
    ) -> Vec<Origin<'db>> {
        // A name that is bound only further down is a forward reference, unless it is a builtin.
        for is_forward in [false, true] {
            for (scope, is_running) in file.visible_from(point) {
                let is_ordered =
                    is_running && !is_forward && scope.kind() != ScopeKind::Comprehension;
                let reaching = scope.reaching(name, is_ordered.then_some(point), self.view);
                if !reaching.is_empty() {
                    return self.follow_all(scope, name, &reaching, way.clone());
                }
            }
            if is_python_builtin(name, u8::MAX, false) {
                return self.imported(file, &ImportPath::absolute("builtins"), name, way.clone());
            }
        }
        Vec::new()
    }

    fn follow_all<'db>(
        &self,
        scope: Scope<'db>,
        name: &str,
        reaching: &[Definition<'db>],
        mut way: Origin<'db>,
    ) -> Vec<Origin<'db>> {
        if let Some(module) = scope.is_global().then(|| scope.file.name()).flatten() {
            way.add_name([module, ".", name].concat());
        }
        reaching
            .iter()
            .flat_map(|step| self.follow(*step, name, &way))
            .collect()
    }

    fn follow<'db>(
        &self,
        step: Definition<'db>,
        name: &str,
        way: &Origin<'db>,
    ) -> Vec<Origin<'db>> {
        // `a = b` in one arm of a loop and `b = a` in another lead round for ever.
        if !step.is_import() && way.steps.contains(&step) {
            return Vec::new();
        }
        self.steps.set(self.steps.get() + 1);
        if self.steps.get() > STEPS.most {
            STEPS.give_up(name);
            return Vec::new();
        }
        let mut way = way.clone();
        way.steps.push(step);
        match &step.binding.kind {
            Kind::Module(path) => vec![way.ending_in(path.resolve(step.file, self.view))],
            Kind::Member(path, member) => self.imported(
                step.file,
                path,
                if member == "*" { name } else { member },
                way,
            ),
            Kind::Alias(other) => self.dotted(step.file, other, step.point, &way),
            _ => {
                way.end = End::Definition(step);
                vec![way]
            }
        }
    }

    fn imported<'db>(
        &self,
        importer: IndexedFile<'db>,
        path: &ImportPath,
        name: &str,
        way: Origin<'db>,
    ) -> Vec<Origin<'db>> {
        match path.resolve(importer, self.view) {
            Some(owner) => self.member(&owner, name, way),
            None => vec![way],
        }
    }

    fn member<'db>(
        &self,
        owner: &ImportedModule<'db>,
        name: &str,
        mut way: Origin<'db>,
    ) -> Vec<Origin<'db>> {
        way.add_name([owner.name.as_str(), ".", name].concat());
        let is_readable = !owner.is_standard || self.view == View::Declared;
        if let Some(globals) = owner
            .file
            .filter(|_| is_readable)
            .and_then(IndexedFile::globals)
        {
            let mut reaching = globals.reaching(name, None, self.view);
            // `from . import sub` in a package leads back to itself, and means the submodule.
            reaching.retain(|definition| !way.steps.contains(definition));
            if !reaching.is_empty() {
                return self.follow_all(globals, name, &reaching, way);
            }
        }
        vec![way.ending_in(owner.submodule(name))]
    }

    /// The way to the owner is no part of the way to its attribute.
    fn attribute<'db>(
        &self,
        owner: &Origin<'db>,
        name: &str,
        way: &Origin<'db>,
    ) -> Vec<Origin<'db>> {
        let mut way = way.clone();
        if let Some(module) = owner.module() {
            return self.member(module, name, way);
        }
        if let Some(body) = owner
            .definition()
            .filter(|it| it.is_class())
            .and_then(Definition::body)
        {
            return self.follow_all(body, name, &body.reaching(name, None, self.view), way);
        }
        if let Some(last) = owner.names.last() {
            way.add_name([last, ".", name].concat());
        }
        vec![way]
    }
}
