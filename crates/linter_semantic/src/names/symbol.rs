//! What a dotted name really stands for, through imports, re-exports and plain aliases.

use linter_source::{Db, File};
use ruff_python_ast::{self as ast, Expr};
use ty_module_resolver::{ImportingFile, ModuleName, resolve_module_confident};
use ty_python_core::Program;
use ty_python_core::definition::{Definition, DefinitionKind};

use super::binding::{Binding, BindingKind};
use super::scope::Scope;
use crate::module::Module;

/// How many bindings one question may follow. Webs of star imports have very many routes.
const MAX_STEPS: usize = 256;

/// Where a name ends up.
#[derive(Clone)]
pub enum Symbol<'db> {
    /// A `def`, `class`, variable or parameter.
    Defined(Binding<'db>),
    /// A module, or a name in a module that cannot be found.
    Imported {
        /// The absolute dotted name.
        name: String,
        /// The module, if it has a file.
        module: Option<Module<'db>>,
    },
    /// Something that only types can tell, such as an attribute of a variable.
    Unknown,
}

impl<'db> Symbol<'db> {
    /// Whether it is what `qualified_name` names. See [`Binding::is`].
    pub fn is(&self, qualified_name: &str) -> bool {
        match self {
            Self::Defined(binding) => binding.is(qualified_name),
            Self::Imported { name, .. } => name == qualified_name,
            Self::Unknown => false,
        }
    }

    /// The binding that defines it.
    pub fn binding(&self) -> Option<Binding<'db>> {
        match self {
            Self::Defined(binding) => Some(*binding),
            Self::Imported { .. } | Self::Unknown => None,
        }
    }
}

impl<'db> Binding<'db> {
    /// Whether this defines what `qualified_name` names: `builtins.int`, `queue.Queue.get`.
    ///
    /// Any module that exports it under its own name will do (`asyncio.Queue`,
    /// `collections.abc.Iterable`), and `typing.X` covers `typing_extensions.X`.
    pub fn is(self, qualified_name: &str) -> bool {
        let Some((owner, name)) = qualified_name.rsplit_once('.') else {
            return false;
        };
        if name != self.name() {
            return false;
        }
        let home = self.module.name().filter(|_| self.scope().id.is_global());
        if home == Some(owner) || (owner == "typing" && home == Some("typing_extensions")) {
            return true;
        }
        (self.module.bindings_named(qualified_name)).any(|named| named == self)
    }

    /// What an import or a plain alias (`A = B`) leads to. Any other binding leads to itself.
    pub fn resolve(self) -> Vec<Symbol<'db>> {
        Resolver::default().binding(self)
    }
}

impl<'db> Scope<'db> {
    /// What a dotted name stands for in this scope. It need not be a node of the module, and so may
    /// come from a string.
    pub fn resolve(self, dotted: &Expr) -> Vec<Symbol<'db>> {
        Resolver::default().dotted(self.module, dotted, &|name| {
            // In a class, `def list(self) -> list[int]` means the builtin.
            let mut bound = self.lookup(&name.id);
            bound.retain(|binding| binding.as_function().is_none());
            bound
        })
    }
}

impl<'db> Module<'db> {
    /// What a name or dotted name can stand for. Overloads and conditional definitions give several
    /// symbols, and there is always at least one.
    pub fn resolve(self, expr: &Expr) -> Vec<Symbol<'db>> {
        Resolver::default().expression(self, expr)
    }

    /// Whether `expr` can stand for what `qualified_name` names, however it is spelled.
    pub fn refers_to(self, expr: &Expr, qualified_name: &str) -> bool {
        self.refers_to_any(expr, &[qualified_name])
    }

    /// Whether `expr` can stand for any of `qualified_names`.
    pub fn refers_to_any(self, expr: &Expr, qualified_names: &[&str]) -> bool {
        self.resolve(expr).iter().any(|symbol| {
            let own = symbol.binding().map_or("", Binding::name);
            (qualified_names.iter()).any(|name| name.ends_with(own) && symbol.is(name))
        })
    }

    /// The qualified name of what `expr` stands for, where it is defined: `asyncio.tasks.sleep`.
    pub fn qualified_name(self, expr: &Expr) -> Option<String> {
        match self.resolve(expr).into_iter().next()? {
            Symbol::Defined(binding) => Some(binding.qualified_name()),
            Symbol::Imported { name, .. } => Some(name),
            Symbol::Unknown => None,
        }
    }

    /// What an absolute dotted name stands for, seen from this module.
    pub fn symbols_named(self, qualified_name: &str) -> Vec<Symbol<'db>> {
        StoredSymbol::load(self.db(), self.look_up(qualified_name))
    }

    /// The definitions among the [`symbols_named`](Self::symbols_named).
    pub(crate) fn bindings_named(
        self,
        qualified_name: &str,
    ) -> impl Iterator<Item = Binding<'db>> + use<'db> {
        let symbols = self.look_up(qualified_name).iter();
        symbols.filter_map(move |symbol| match symbol {
            StoredSymbol::Defined(definition) => Some(Binding::new(self.db(), *definition)),
            _ => None,
        })
    }

    fn look_up(self, qualified_name: &str) -> &'db [StoredSymbol<'db>] {
        let db = self.db();
        match qualified_name.strip_prefix("builtins.") {
            Some(name) => builtin(db, name),
            // The stubs are the same from wherever they are imported, so all modules share the answer.
            None if qualified_name.starts_with("typing.") => {
                named(db, NameKey::new(db, Start::Anywhere, qualified_name))
            }
            None => named(
                db,
                NameKey::new(db, Start::File(self.file()), qualified_name),
            ),
        }
    }

    fn imported(self, name: String) -> Symbol<'db> {
        let found = self.model().resolve_module(Some(&name), 0);
        let file = found.and_then(|module| module.file(self.db()));
        let module = file.map(|file| Module::new(self.db(), file));
        Symbol::Imported { name, module }
    }
}

fn builtin<'db>(db: &'db dyn Db, name: &str) -> &'db [StoredSymbol<'db>] {
    named(db, NameKey::new(db, Start::Builtins, name))
}

#[salsa::tracked(returns(copy))]
pub(crate) fn builtins(db: &dyn Db) -> Option<File> {
    let program = Program::from_settings(db, db.program_settings());
    let name = ModuleName::new_static("builtins")?;
    resolve_module_confident(db, program.resolver_environment(db), &name)?.file(db)
}

/// A [`Symbol`] as the database keeps it.
#[derive(PartialEq, Eq, salsa::SalsaValue)]
enum StoredSymbol<'db> {
    Defined(Definition<'db>),
    Imported(String, Option<File>),
    Unknown,
}

impl<'db> StoredSymbol<'db> {
    fn store(symbols: Vec<Symbol<'db>>) -> Vec<Self> {
        let stored = symbols.into_iter().map(|symbol| match symbol {
            Symbol::Defined(binding) => Self::Defined(binding.definition),
            Symbol::Imported { name, module } => Self::Imported(name, module.map(Module::file)),
            Symbol::Unknown => Self::Unknown,
        });
        stored.collect()
    }

    fn load(db: &'db dyn Db, stored: &[Self]) -> Vec<Symbol<'db>> {
        let symbols = stored.iter().map(|it| match it {
            Self::Defined(definition) => Symbol::Defined(Binding::new(db, *definition)),
            Self::Imported(name, file) => Symbol::Imported {
                name: name.clone(),
                module: file.map(|file| Module::new(db, file)),
            },
            Self::Unknown => Symbol::Unknown,
        });
        symbols.collect()
    }
}

/// Where a dotted name is looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Start {
    /// Among the builtins.
    Builtins,
    /// Among the modules that every file can import.
    Anywhere,
    /// Among the modules that this file can import.
    File(File),
}

/// Interned by hand, so that a look-up borrows the name.
#[salsa::interned]
struct NameKey<'db> {
    #[returns(copy)]
    start: Start,
    #[returns(deref)]
    name: String,
}

#[salsa::tracked(returns(deref), cycle_result = |_, _, _| vec![StoredSymbol::Unknown])]
fn named<'db>(db: &'db dyn Db, key: NameKey<'db>) -> Vec<StoredSymbol<'db>> {
    let (from, package) = match key.start(db) {
        Start::Builtins => (builtins(db), Some("builtins")),
        Start::Anywhere => (builtins(db), None),
        Start::File(file) => (Some(file), None),
    };
    let Some(from) = from.map(|file| Module::new(db, file)) else {
        return vec![StoredSymbol::Unknown];
    };
    let mut resolver = Resolver::default();
    let mut parts = package.into_iter().chain(key.name(db).split('.'));
    let root = parts.next().map(|name| from.imported(name.to_owned()));
    StoredSymbol::store(parts.fold(Vec::from_iter(root), |owners, name| {
        resolver.attributes(from, &owners, name)
    }))
}

#[salsa::tracked(returns(ref), cycle_result = |_, _, _| vec![StoredSymbol::Unknown])]
fn imported_by<'db>(db: &'db dyn Db, import: Definition<'db>) -> Vec<StoredSymbol<'db>> {
    StoredSymbol::store(Resolver::default().enter(Binding::new(db, import)))
}

#[derive(Default)]
struct Resolver<'db> {
    following: Vec<Binding<'db>>,
    steps: usize,
}

impl<'db> Resolver<'db> {
    fn expression(&mut self, module: Module<'db>, expr: &Expr) -> Vec<Symbol<'db>> {
        self.dotted(module, expr, &|name| module.bindings(name))
    }

    /// `bindings_of` gives the bindings of the first name in `expr`.
    fn dotted(
        &mut self,
        module: Module<'db>,
        expr: &Expr,
        bindings_of: &dyn Fn(&ast::ExprName) -> Vec<Binding<'db>>,
    ) -> Vec<Symbol<'db>> {
        let mut symbols = match expr {
            Expr::Name(name) => {
                let bindings = bindings_of(name);
                if bindings.is_empty() {
                    let mut found = if self.following.is_empty() {
                        StoredSymbol::load(module.db(), builtin(module.db(), &name.id))
                    } else {
                        self.attribute(module, &module.imported("builtins".to_owned()), &name.id)
                    };
                    found.retain(|symbol| symbol.binding().is_some());
                    found
                } else {
                    self.bindings(bindings)
                }
            }
            Expr::Attribute(attribute) => {
                let owners = self.dotted(module, &attribute.value, bindings_of);
                self.attributes(module, &owners, &attribute.attr)
            }
            _ => Vec::new(),
        };
        if symbols.is_empty() {
            symbols.push(Symbol::Unknown);
        }
        symbols
    }

    fn attributes(
        &mut self,
        from: Module<'db>,
        of: &[Symbol<'db>],
        name: &str,
    ) -> Vec<Symbol<'db>> {
        of.iter()
            .flat_map(|owner| self.attribute(from, owner, name))
            .collect()
    }

    fn attribute(&mut self, from: Module<'db>, of: &Symbol<'db>, name: &str) -> Vec<Symbol<'db>> {
        match of {
            Symbol::Imported { name: path, module } => {
                let globals = module.map(|module| module.global_scope().bindings(name));
                let symbols = self.bindings(globals.unwrap_or_default());
                if symbols.is_empty() {
                    return vec![from.imported(format!("{path}.{name}"))];
                }
                symbols
            }
            Symbol::Defined(binding) => match binding.as_class().and_then(|it| it.member(name)) {
                Some(member) => self.bindings(member.bindings),
                None => vec![Symbol::Unknown],
            },
            Symbol::Unknown => vec![Symbol::Unknown],
        }
    }

    fn bindings(&mut self, bindings: Vec<Binding<'db>>) -> Vec<Symbol<'db>> {
        bindings
            .into_iter()
            .flat_map(|binding| self.binding(binding))
            .collect()
    }

    fn binding(&mut self, binding: Binding<'db>) -> Vec<Symbol<'db>> {
        // Further in, the answer depends on the imports that are being followed already.
        let is_import = matches!(
            binding.kind(),
            BindingKind::Import | BindingKind::FromImport
        );
        if is_import && self.following.is_empty() {
            let db = binding.module.db();
            return StoredSymbol::load(db, imported_by(db, binding.definition));
        }
        self.enter(binding)
    }

    fn enter(&mut self, binding: Binding<'db>) -> Vec<Symbol<'db>> {
        if self.following.contains(&binding) {
            return Vec::new();
        }
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return vec![Symbol::Unknown];
        }
        self.following.push(binding);
        let symbols = self.follow(binding);
        self.following.pop();
        symbols
    }

    fn follow(&mut self, binding: Binding<'db>) -> Vec<Symbol<'db>> {
        let module = binding.module;
        match binding.details() {
            DefinitionKind::Import(import) => {
                let tree = module.tree();
                let alias = import.alias(&tree);
                let name = match alias.asname {
                    Some(_) => alias.name.as_str(),
                    None => binding.name(),
                };
                vec![module.imported(name.to_owned())]
            }
            DefinitionKind::ImportFrom(import) => {
                let tree = module.tree();
                self.import_from(module, import.import(&tree), &import.alias(&tree).name)
            }
            DefinitionKind::StarImport(import) => {
                self.import_from(module, import.import(&module.tree()), binding.name())
            }
            // Importing from a submodule binds its name in the package, unless something else does.
            DefinitionKind::ImportFromSubmodule(_) => Vec::new(),
            _ => binding
                .value()
                .filter(|value| value.is_name_expr() || value.is_attribute_expr())
                .map(|value| self.expression(module, &value))
                .filter(|symbols| !symbols.iter().any(|it| matches!(it, Symbol::Unknown)))
                .unwrap_or_else(|| vec![Symbol::Defined(binding)]),
        }
    }

    fn import_from(
        &mut self,
        module: Module<'db>,
        import: &ast::StmtImportFrom,
        name: &str,
    ) -> Vec<Symbol<'db>> {
        let db = module.db();
        let importer = ImportingFile::ResolverFile(module.program_file().resolver_file(db));
        match ModuleName::from_import_statement(db, importer, import) {
            Ok(source) => self.attribute(module, &module.imported(source.to_string()), name),
            Err(_) => vec![Symbol::Unknown],
        }
    }
}
