//! Writes a type as an annotation, with the imports that it needs.

use itertools::Itertools;
use linter_facts::Facts;
use linter_index::syntax::unquote;
use linter_semantic::Module;
use linter_semantic::names::{Binding, BindingKind, Head, Scope, Symbol, subscript_arguments};
use linter_semantic::types::{Class, Function, Kind, ParameterKind, Type};
use ruff_python_ast::{Expr, PythonVersion, Stmt};
use ruff_text_size::{Ranged, TextRange};

use super::Editor;
use super::annotation_style::Style;

/// From this many members on, a union is written as an alias that the project has for it.
const LONG_UNION: usize = 3;

impl<'a> Editor<'a> {
    /// How to spell `of` in an annotation of the statement `at`, on the target version.
    ///
    /// It follows the module's own annotations in `Optional` or `|`, and `List` or `list`. Only
    /// public names are imported, and under `TYPE_CHECKING` where an import could fail, close a cycle
    /// or load another module of the project. The text is in quotes if it could not be evaluated there.
    pub fn annotation(&mut self, of: &Type<'a>, at: impl Ranged) -> Option<String> {
        self.spelled(at.range(), |speller| speller.spell(of))
    }

    /// Like [`annotation`](Self::annotation), for an annotation that is written in `scope` of any
    /// module. It keeps what a [`Type`] loses: aliases, `Any`, and the parameters of a `Callable`.
    pub fn annotation_like(
        &mut self,
        written: &Expr,
        scope: Scope<'a>,
        at: impl Ranged,
    ) -> Option<String> {
        self.spelled(at.range(), |speller| speller.copy(written, scope))
    }

    fn spelled(
        &mut self,
        at: TextRange,
        spell: impl FnOnce(&mut Speller<'_, 'a>) -> Option<String>,
    ) -> Option<String> {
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
            scope: self.module.scope_at(at),
            at,
            style: std::cell::OnceCell::new(),
            editor: self,
            is_deferred,
            needs_quotes: false,
            imported: Vec::new(),
        };
        let text = spell(&mut speller)?;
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
    style: std::cell::OnceCell<Style>,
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
            Kind::Function { function, bound } => self.callable(*function, *bound),
            Kind::Callable { returns } => {
                let returns = self.spell(returns)?;
                Some(format!(
                    "{}[..., {returns}]",
                    self.named("typing.Callable")?
                ))
            }
            _ => None,
        }
    }

    fn callable(&mut self, function: Function<'a>, is_bound: bool) -> Option<String> {
        let returns = self.spell(&function.declared_return_type()?)?;
        let parameters = function.parameters().into_iter().skip(is_bound.into());
        let fixed = parameters.map(|it| {
            let is_positional = matches!(
                it.kind,
                ParameterKind::PositionalOnly | ParameterKind::Ordinary
            );
            it.declared_type
                .filter(|_| is_positional && !it.has_default)
        });
        let parameters = match fixed.collect::<Option<Vec<_>>>() {
            Some(types) => format!("[{}]", self.each(&types)?.join(", ")),
            None => "...".to_owned(),
        };
        let name = self.named("typing.Callable")?;
        Some(format!("{name}[{parameters}, {returns}]"))
    }

    fn named(&mut self, qualified_name: &str) -> Option<String> {
        let symbols = self.editor.module.symbols_named(qualified_name);
        self.name(symbols.first()?.binding()?)
    }

    fn copy(&mut self, written: &Expr, scope: Scope<'a>) -> Option<String> {
        match written {
            Expr::NoneLiteral(_) => Some("None".to_owned()),
            Expr::EllipsisLiteral(_) => Some("...".to_owned()),
            Expr::StringLiteral(it) => self.copy(&unquote(it.value.to_str())?, scope),
            Expr::List(it) => Some(format!("[{}]", self.copy_each(&it.elts, scope)?.join(", "))),
            Expr::BinOp(_) => {
                let (mut members, mut rest) = (Vec::new(), written);
                while let Expr::BinOp(union) = rest {
                    members.insert(0, &*union.right);
                    rest = &union.left;
                }
                members.insert(0, rest);
                let parts = self.copy_each(members, scope)?;
                self.join(parts)
            }
            Expr::Subscript(it) => {
                let head = scope.resolve(&it.value).first()?.binding()?;
                if head.is("typing.Literal") || head.is("typing.Annotated") {
                    return None;
                }
                let mut parts = self.copy_each(subscript_arguments(written), scope)?;
                if head.is("typing.Optional") {
                    parts.push("None".to_owned());
                }
                if head.is("typing.Optional") || head.is("typing.Union") {
                    return self.join(parts);
                }
                let arguments = Some(parts.join(", ")).filter(|it| !it.is_empty())?;
                let class = Head::Named(Symbol::Defined(head)).class();
                match class {
                    Some(class) => self.generic(class, &arguments),
                    None => Some(format!("{}[{arguments}]", self.name(head)?)),
                }
            }
            _ => {
                let target = scope.resolve(written).first()?.binding()?;
                // A type variable means nothing outside its own signature or class.
                let is_variable = target.kind() == BindingKind::Other
                    || target.value().is_some_and(|it| it.is_call_expr());
                let is_special = target.module().is_standard_library();
                (is_special || !is_variable || target.aliased().is_some())
                    .then(|| self.name(target))?
            }
        }
    }

    fn copy_each<'e>(
        &mut self,
        written: impl IntoIterator<Item = &'e Expr>,
        scope: Scope<'a>,
    ) -> Option<Vec<String>> {
        written.into_iter().map(|it| self.copy(it, scope)).collect()
    }

    fn style(&self) -> Style {
        *self.style.get_or_init(|| Style::of(self.editor.module))
    }

    /// An alias of just these plain classes, in this module or beside the first of them.
    fn alias_for(&self, members: &[Type<'a>]) -> Option<Binding<'a>> {
        let is_plain = |it: &Type<'a>| it.parts().is_empty();
        if members.len() < LONG_UNION || !members.iter().all(is_plain) {
            return None;
        }
        let beside = members.iter().find_map(Type::class).map(Class::module);
        let homes = std::iter::once(self.editor.module).chain(beside);
        let scopes = (homes.filter(|it| it.is_first_party())).map(|it| it.global_scope());
        let globals = scopes.flat_map(|scope| scope.names().flat_map(move |it| scope.bindings(it)));
        let is_member = |head: &Head<'a>| match head {
            Head::None => members.iter().any(Type::is_none),
            Head::Named(_) => head
                .class()
                .is_some_and(|it| members.contains(&it.instance())),
        };
        let mut targets = globals.filter_map(|it| it.resolve().first()?.binding());
        targets.find(|alias| {
            let value = alias.aliased().filter(|_| alias.module().is_first_party());
            let heads = value
                .map(|it| alias.module().heads(&it))
                .unwrap_or_default();
            heads.len() == members.len() && heads.iter().all(is_member)
        })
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
        let (nones, others): (Vec<_>, Vec<_>) = members.iter().cloned().partition(Type::is_none);
        if let Some(alias) = self.alias_for(members).and_then(|it| self.name(it)) {
            return Some(alias);
        }
        let alias = self.alias_for(&others).and_then(|it| self.name(it));
        let mut parts = match alias {
            Some(alias) => vec![alias],
            None => self.each(others.iter().filter(|it| !is_implied(it)))?,
        };
        parts.extend(self.each(&nones)?);
        self.join(parts)
    }

    fn join(&mut self, members: Vec<String>) -> Option<String> {
        let parts = members.into_iter().unique().collect_vec();
        if parts.len() == 1 || (self.has(PythonVersion::PY310) && !self.style().names_unions) {
            return Some(parts.join(" | "));
        }
        let (form, arguments) = match &parts[..] {
            [only, none] if none == "None" => ("Optional", only.clone()),
            _ => ("Union", parts.join(", ")),
        };
        Some(format!("{}[{arguments}]", self.standard("typing", form)?))
    }

    fn generic(&mut self, class: Class<'a>, arguments: &str) -> Option<String> {
        let module = class.module();
        let old = class.typing_alias();
        let name = match old {
            Some(old) if !self.has(PythonVersion::PY39) || self.style().uses_typing_aliases => {
                self.standard("typing", old)?
            }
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
        // The locks are classes in the stubs and functions at run time, where `RLock | None` fails.
        self.needs_quotes |= target.module().name() == Some("_thread");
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
        if !target.module().is_standard_library() || is_optional_module(&home) {
            return self.outside(target, &home);
        }
        match (home.as_str(), name) {
            ("typing", "AbstractSet") => self.standard("typing", name),
            ("typing", _)
                if self.has(PythonVersion::PY39)
                    && !self.style().uses_typing_aliases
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

    /// Imports what may be missing, or may close a cycle.
    fn outside(&mut self, target: Binding<'a>, home: &str) -> Option<String> {
        let (facts, name) = (Facts::of(self.editor.module), target.name());
        if let Some(existing) = self.editor.existing_import(home, name, self.at) {
            return Some(existing);
        }
        let can_run = if target.module().is_first_party() {
            // Two fixes could close a cycle together, unless each imports what is loaded already.
            self.always_loads(target.module()) && facts.cycle_through(home).is_none()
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

    /// Whether an import at the top level, under no condition, takes `other` or one of its names.
    fn always_loads(&self, other: Module<'a>) -> bool {
        let scope = self.editor.module.global_scope();
        let imports = self
            .editor
            .tree
            .suite()
            .iter()
            .filter(|it| it.is_import_stmt() || it.is_import_from_stmt());
        let above = imports
            .map(Ranged::range)
            .filter(|it| it.end() <= self.at.start())
            .collect_vec();
        let globals = scope.names().flat_map(|name| scope.bindings(name));
        let imported =
            globals.filter(|it| above.iter().any(|import| import.contains_range(it.range())));
        imported
            .flat_map(Binding::resolve)
            .any(|symbol| match symbol {
                Symbol::Defined(binding) => binding.module() == other,
                Symbol::Imported { module, .. } => module == Some(other),
                Symbol::Unknown => false,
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

/// Whether it is a part of the standard library that some platforms or builds of Python lack.
fn is_optional_module(name: &str) -> bool {
    const OPTIONAL: &[&str] = &[
        "bz2", "ctypes", "curses", "dbm", "grp", "lzma", "pwd", "resource", "sqlite3", "ssl",
        "tkinter", "winreg",
    ];
    (name.split('.').next()).is_some_and(|package| OPTIONAL.contains(&package))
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
    } else {
        // A private package beside the public one of its name
        candidates.extend(own.strip_prefix('_').and_then(|it| it.split('.').next()));
    }
    let exports = |home: &&str| *home == own || target.is(&format!("{home}.{name}"));
    let found = candidates.into_iter().filter(is_public).find(exports);
    found
        .or(module.is_first_party().then_some(own))
        .map(str::to_owned)
}
