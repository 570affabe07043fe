//! Writes a type as an annotation, with the imports that it needs.

use itertools::Itertools;
use linter_facts::Facts;
use linter_semantic::names::{Binding, BindingKind, Scope};
use linter_semantic::types::{Class, Kind, Type};
use ruff_python_ast::{PythonVersion, Stmt};
use ruff_text_size::{Ranged, TextRange};

use super::Editor;

impl<'a> Editor<'a> {
    /// How to spell `of` in an annotation of the statement `at`, on the target version.
    ///
    /// Only public names are imported, and under `TYPE_CHECKING` where an import could fail or close
    /// a cycle. The text is in quotes if it could not be evaluated there.
    pub fn annotation(&mut self, of: &Type<'a>, at: impl Ranged) -> Option<String> {
        let is_deferred = self.module.is_stub()
            || self.module.python_version() >= PythonVersion::PY314
            || (self
                .tree
                .suite()
                .iter()
                .filter_map(Stmt::as_import_from_stmt))
            .any(|it| {
                it.module.as_deref() == Some("__future__")
                    && it.names.iter().any(|it| &it.name == "annotations")
            });
        let mut speller = Speller {
            scope: self.module.scope_at(at.range()),
            at: at.range(),
            editor: self,
            is_deferred,
            needs_quotes: false,
            imported: Vec::new(),
        };
        let text = speller.spell(of)?;
        Some(match speller.needs_quotes && !is_deferred {
            true if text.contains('"') => format!("'{text}'"),
            true => format!("\"{text}\""),
            false => text,
        })
    }
}

struct Speller<'e, 'a> {
    editor: &'e mut Editor<'a>,
    scope: Scope<'a>,
    at: TextRange,
    is_deferred: bool,
    needs_quotes: bool,
    /// The qualified names that this annotation has imported, with their spellings.
    imported: Vec<(String, String)>,
}

impl<'a> Speller<'_, 'a> {
    fn spell(&mut self, of: &Type<'a>) -> Option<String> {
        match of.kind() {
            Kind::None => Some("None".to_owned()),
            Kind::Never => self.standard("typing", "NoReturn"),
            Kind::Literal(_) => self.spell(&of.widened()),
            Kind::Instance { class, arguments } if arguments.is_empty() => {
                self.name(class.binding())
            }
            Kind::Instance { class, arguments } => {
                let arguments = self.each(arguments)?.join(", ");
                self.generic(*class, &arguments)
            }
            Kind::Tuple { items, variable } => {
                let arguments = if *variable {
                    let item = Type::union(self.editor.module, items.iter().cloned());
                    format!("{}, ...", self.spell(&item)?)
                } else if items.is_empty() {
                    "()".to_owned()
                } else {
                    self.each(items)?.join(", ")
                };
                self.generic(of.class()?, &arguments)
            }
            Kind::ClassObject { instance, .. } => {
                let bare =
                    (instance.class().map(Class::instance)).filter(|_| !instance.is_fully_known());
                let argument = self.spell(bare.as_ref().unwrap_or(instance))?;
                self.generic(self.editor.module.class_named("builtins.type")?, &argument)
            }
            Kind::Union(members) => self.union(members),
            Kind::Variable { name, bound } if name == "Self" => self.own_class(bound),
            Kind::Variable { name, .. } => Some(name.clone()),
            Kind::NewType { binding, .. } => self.name(*binding),
            _ => None,
        }
    }

    fn each<'t>(&mut self, types: impl IntoIterator<Item = &'t Type<'a>>) -> Option<Vec<String>>
    where
        'a: 't,
    {
        types.into_iter().map(|it| self.spell(it)).collect()
    }

    fn has(&self, version: PythonVersion) -> bool {
        self.is_deferred || self.editor.module.python_version() >= version
    }

    fn union(&mut self, members: &[Type<'a>]) -> Option<String> {
        let is = |it: &Type<'a>, name| it.class().is_some_and(|it| it.is(name));
        let has = |name| members.iter().any(|it| is(it, name));
        let is_implied = |it: &Type<'a>| {
            (is(it, "builtins.int") && has("builtins.float"))
                || (is(it, "builtins.float") && has("builtins.complex"))
        };
        let spelled = self.each(members.iter().filter(|it| !it.is_none() && !is_implied(it)))?;
        let mut parts = spelled.into_iter().unique().collect_vec();
        let is_optional = members.iter().any(Type::is_none);
        if !self.has(PythonVersion::PY310) && is_optional && parts.len() == 1 {
            return Some(format!(
                "{}[{}]",
                self.standard("typing", "Optional")?,
                parts.concat()
            ));
        }
        parts.extend(is_optional.then(|| "None".to_owned()));
        if self.has(PythonVersion::PY310) || parts.len() == 1 {
            return Some(parts.join(" | "));
        }
        Some(format!(
            "{}[{}]",
            self.standard("typing", "Union")?,
            parts.join(", ")
        ))
    }

    fn generic(&mut self, class: Class<'a>, arguments: &str) -> Option<String> {
        let module = class.module();
        let old = class.typing_alias();
        let name = match old {
            Some(old) if !self.has(PythonVersion::PY39) => self.standard("typing", old)?,
            _ => self.name(class.binding())?,
        };
        // Any other class of a stub may be generic for type checkers alone.
        self.needs_quotes |= module.is_stub() && old.is_none() && module.name() != Some("typing");
        Some(format!("{name}[{arguments}]"))
    }

    fn own_class(&mut self, class: &Type<'a>) -> Option<String> {
        if let Some(known) = self.spelling_of("typing.Self") {
            return Some(known);
        }
        match self
            .editor
            .import_from_typing("Self", PythonVersion::PY311, self.at)
        {
            Some(spelling) => self.remember("typing.Self".to_owned(), spelling),
            None => self.spell(class),
        }
    }

    /// The name of a class or `NewType`.
    fn name(&mut self, target: Binding<'a>) -> Option<String> {
        let name = target.name();
        let visible = self.scope.lookup(name);
        let leads_there =
            |it: &Binding<'a>| it.resolve().iter().any(|it| it.binding() == Some(target));
        if !visible.is_empty() && visible.iter().all(leads_there) {
            self.needs_quotes |= visible.iter().any(|it| !self.is_bound_in_time(*it));
            let home = public_home(target);
            let kept = home.and_then(|it| self.editor.existing_import(&it, name, self.at));
            return Some(kept.unwrap_or_else(|| name.to_owned()));
        }
        let is_foreign = target.module() != self.editor.module;
        if is_foreign && name.starts_with('_') {
            return None;
        }
        if let Some(outer) = target.scope().owner() {
            return Some(format!(
                "{}.{name}",
                self.name(outer.as_class()?.binding())?
            ));
        }
        let home = public_home(target).filter(|_| is_foreign)?;
        if !target.module().is_standard_library() {
            return self.outside(target, &home);
        }
        match (home.as_str(), name) {
            ("typing", "AbstractSet") => self.standard("typing", name),
            ("typing", _)
                if self.has(PythonVersion::PY39)
                    && target.is(&format!("collections.abc.{name}")) =>
            {
                (self.editor.existing_import("typing", name, self.at))
                    .or_else(|| self.standard("collections.abc", name))
            }
            _ => self.standard(&home, name),
        }
    }

    fn is_bound_in_time(&self, binding: Binding<'a>) -> bool {
        let end = binding
            .as_class()
            .map_or(binding.end(), |it| it.syntax().end());
        let is_plain = matches!(
            binding.kind(),
            BindingKind::Class | BindingKind::FromImport | BindingKind::Assignment
        );
        is_plain && end <= self.at.start() && !binding.is_type_checking_only()
    }

    fn standard(&mut self, module: &str, name: &str) -> Option<String> {
        self.import_once(module, name, |editor, at| editor.import(module, name, at))
    }

    /// Imports from the project or an installed package.
    fn outside(&mut self, target: Binding<'a>, home: &str) -> Option<String> {
        let (facts, name) = (Facts::of(self.editor.module), target.name());
        if let Some(existing) = self.editor.existing_import(home, name, self.at) {
            return Some(existing);
        }
        let can_run = if target.module().is_first_party() {
            facts.cycle_through(home).is_none()
        } else {
            let package = home.split('.').next()?;
            facts.undeclared(package, self.at).is_none()
        };
        if can_run && !target.module().is_stub() && !target.is_type_checking_only() {
            return self.standard(home, name);
        }
        self.needs_quotes = true;
        let flag = self.standard("typing", "TYPE_CHECKING")?;
        self.import_once(home, name, |editor, at| {
            editor.import_under(&flag, home, name, at)
        })
    }

    fn import_once(
        &mut self,
        module: &str,
        name: &str,
        import: impl FnOnce(&mut Editor<'a>, TextRange) -> Option<String>,
    ) -> Option<String> {
        let qualified = format!("{module}.{name}");
        self.spelling_of(&qualified).or_else(|| {
            let spelling = import(self.editor, self.at)?;
            self.remember(qualified, spelling)
        })
    }

    fn spelling_of(&self, qualified: &str) -> Option<String> {
        let (_, spelling) = self.imported.iter().find(|(it, _)| it == qualified)?;
        Some(spelling.clone())
    }

    /// Gives nothing if two classes of one name would both be imported under it.
    fn remember(&mut self, qualified: String, spelling: String) -> Option<String> {
        let is_taken = self.imported.iter().any(|(_, it)| *it == spelling);
        self.imported.push((qualified, spelling.clone()));
        (!is_taken).then_some(spelling)
    }
}

/// The module to import a top-level `target` from: its own, or where that is private or foreign, the
/// outermost public one that exports it.
fn public_home(target: Binding<'_>) -> Option<String> {
    let (module, name) = (target.module(), target.name());
    if target
        .as_class()
        .is_some_and(|it| it.has_decorator("typing.type_check_only"))
    {
        return None;
    }
    let own = module.name()?;
    let is_public = |path: &&str| !path.split('.').any(|it| it.starts_with('_'));
    let packages = own.match_indices('.').filter_map(|(end, _)| own.get(..end));
    let mut candidates = packages.chain([own]).collect_vec();
    if module.is_first_party() {
        // A project may import from its own private modules.
        candidates.reverse();
    } else if module.is_standard_library() {
        candidates.push(own.trim_start_matches('_'));
    }
    let exports = |home: &&str| *home == own || target.is(&format!("{home}.{name}"));
    let found = candidates.into_iter().filter(is_public).find(exports);
    found
        .or(module.is_first_party().then_some(own))
        .map(str::to_owned)
}
