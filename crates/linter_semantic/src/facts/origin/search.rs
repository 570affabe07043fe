//! Walks from a name to the bindings that it may come from.

use std::cell::Cell;

use ruff_text_size::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use super::{End, Origin, Step, View};
use crate::Module;
use crate::facts::bindings::{Binding, Kind, Scope, ScopeKind, bindings};
use crate::facts::imports::{ImportPath, Imported};

/// One resolution. Its budget ends cycles, and the blow-up of many branches.
pub(crate) struct Search {
    view: View,
    budget: Cell<u32>,
}

impl Search {
    pub(crate) fn new(view: View) -> Self {
        Self {
            view,
            budget: Cell::new(128),
        }
    }

    pub(super) fn dotted<'db>(
        &self,
        module: Module<'db>,
        dotted: &str,
        offset: TextSize,
        way: &Origin<'db>,
    ) -> Vec<Origin<'db>> {
        let mut parts = dotted.split('.');
        let root = parts.next().unwrap_or_default();
        let mut found = self.name(module, root, offset, way);
        for part in parts {
            let owners = found.iter();
            found = owners
                .flat_map(|it| self.attribute(it, part, way))
                .collect();
        }
        found
    }

    fn name<'db>(
        &self,
        module: Module<'db>,
        name: &str,
        offset: TextSize,
        way: &Origin<'db>,
    ) -> Vec<Origin<'db>> {
        let visible = bindings(module.db(), module.file()).visible_at(offset);
        // A name that is bound only further down is a forward reference, unless it is a builtin.
        for is_forward in [false, true] {
            for &(scope, is_running) in &visible {
                let is_ordered =
                    is_running && !is_forward && scope.kind != ScopeKind::Comprehension;
                let reaching = self.reaching(module, scope, name, is_ordered.then_some(offset));
                if !reaching.is_empty() {
                    return self.follow_all(module, scope, name, &reaching, way);
                }
            }
            if ruff_python_stdlib::builtins::is_python_builtin(name, u8::MAX, false) {
                return self.imported(module, &ImportPath::absolute("builtins"), name, way);
            }
        }
        Vec::new()
    }

    /// The bindings of `name` that may be in force at `offset`, or else when the scope has run.
    pub(crate) fn reaching<'db>(
        &self,
        module: Module<'db>,
        scope: &'db Scope,
        name: &str,
        offset: Option<TextSize>,
    ) -> Vec<&'db Binding> {
        let stars = scope.get("*").iter();
        let stars = stars.filter(|it| self.stars(module, it, name, &mut FxHashSet::default()));
        let mut all: Vec<&Binding> = scope.get(name).iter().chain(stars).collect();
        all.sort_by_key(|it| it.from);

        let mut reaching = Vec::new();
        for binding in all.into_iter().rev() {
            let branch = binding.branch;
            let holds = |range: Option<TextRange>| Some(range?.contains_inclusive(offset?));
            let is_inside = holds(branch.block) == Some(true);
            if !self.sees(binding)
                || offset.is_some_and(|offset| binding.from > offset)
                || (holds(branch.choice) == Some(true) && !is_inside)
            {
                continue;
            }
            if binding.kind != Kind::Deleted {
                reaching.push(binding);
            }
            if (branch.block.is_none() || is_inside) && binding.kind != Kind::Declared {
                break;
            }
        }
        reaching.reverse();
        reaching
    }

    fn sees(&self, binding: &Binding) -> bool {
        binding.branch.type_checking != Some(self.view == View::RunTime)
    }

    /// Whether the star import `star` brings in `name`.
    fn stars<'db>(
        &self,
        module: Module<'db>,
        star: &Binding,
        name: &str,
        seen: &mut FxHashSet<Module<'db>>,
    ) -> bool {
        let Kind::Member(path, _) = &star.kind else {
            return false;
        };
        let source = path.resolve(module, self.view).and_then(|it| it.module);
        let Some(source) = source.filter(|it| seen.insert(*it)) else {
            return false;
        };
        let table = bindings(source.db(), source.file());
        // What a stub imports for its own use is not in the module.
        let is_private = |it: &Binding| {
            source.is_stub() && matches!(it.kind, Kind::Module(_) | Kind::Member(..))
        };
        let globals = table.globals();
        table.exports.listed.contains_key(name)
            || (table.exports.include(name)
                && (globals
                    .get(name)
                    .iter()
                    .any(|it| self.sees(it) && !is_private(it))
                    || globals
                        .get("*")
                        .iter()
                        .any(|it| self.stars(source, it, name, seen))))
    }

    fn follow_all<'db>(
        &self,
        module: Module<'db>,
        scope: &Scope,
        name: &str,
        reaching: &[&'db Binding],
        way: &Origin<'db>,
    ) -> Vec<Origin<'db>> {
        let mut way = way.clone();
        if let (ScopeKind::Module, Some(owner)) = (scope.kind, module.name()) {
            way.add_name(format!("{owner}.{name}"));
        }
        let steps = reaching.iter().map(|&binding| Step { module, binding });
        steps
            .flat_map(|step| self.follow(step, name, &way))
            .collect()
    }

    fn follow<'db>(&self, step: Step<'db>, name: &str, way: &Origin<'db>) -> Vec<Origin<'db>> {
        let Some(left) = self.budget.get().checked_sub(1) else {
            return Vec::new();
        };
        self.budget.set(left);
        let mut way = way.clone();
        way.steps.push(step);
        match &step.binding.kind {
            Kind::Module(path) => {
                let found = path.resolve(step.module, self.view);
                vec![way.ending_in(found)]
            }
            Kind::Member(path, member) => {
                let member = if member == "*" { name } else { member };
                self.imported(step.module, path, member, &way)
            }
            Kind::Alias(other) => {
                self.dotted(step.module, other, step.binding.statement.start(), &way)
            }
            _ => {
                way.end = End::Definition(step);
                vec![way]
            }
        }
    }

    fn imported<'db>(
        &self,
        importer: Module<'db>,
        path: &ImportPath,
        name: &str,
        way: &Origin<'db>,
    ) -> Vec<Origin<'db>> {
        match path.resolve(importer, self.view) {
            Some(owner) => self.member(&owner, name, way),
            None => vec![way.clone()],
        }
    }

    pub(crate) fn member<'db>(
        &self,
        owner: &Imported<'db>,
        name: &str,
        way: &Origin<'db>,
    ) -> Vec<Origin<'db>> {
        let mut way = way.clone();
        way.add_name(format!("{}.{name}", owner.name));
        let is_readable = !owner.is_standard || self.view == View::Declared;
        if let Some(module) = owner.module.filter(|_| is_readable) {
            let globals = bindings(module.db(), module.file()).globals();
            let mut reaching = self.reaching(module, globals, name, None);
            // `from . import sub` in a package leads back to itself, and means the submodule.
            reaching.retain(|it| !way.steps.iter().any(|step| std::ptr::eq(step.binding, *it)));
            if !reaching.is_empty() {
                return self.follow_all(module, globals, name, &reaching, &way);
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
        match &owner.end {
            End::Module(module) => return self.member(module, name, &way),
            End::Definition(Step { module, binding }) if matches!(binding.kind, Kind::Class(_)) => {
                if let Some(body) = bindings(module.db(), module.file()).body_of(binding) {
                    let reaching = self.reaching(*module, body, name, None);
                    return self.follow_all(*module, body, name, &reaching, &way);
                }
            }
            End::Definition(_) | End::Outside => {}
        }
        if let Some(last) = owner.names.last() {
            way.add_name(format!("{last}.{name}"));
        }
        vec![way]
    }
}

impl<'db> Origin<'db> {
    fn add_name(&mut self, name: String) {
        if self.names.last() != Some(&name) {
            self.names.push(name);
        }
    }

    fn ending_in(mut self, module: Option<Imported<'db>>) -> Self {
        if let Some(module) = module {
            self.add_name(module.name.to_string());
            self.end = End::Module(module);
        }
        self
    }
}
