//! The places where a file may take a name out of another module.

use ruff_db::files::File;
use ruff_python_ast::name::Name;
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Expr, Stmt};
use ruff_python_stdlib::identifiers::is_identifier;
use ruff_text_size::{Ranged, TextRange};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bindings::{Kind, bindings};
use super::imports::ImportPath;
use super::origin::End;
use super::syntax::{covering, dotted, imported_by_call, last_name, root_name, string_value};
use super::{Facts, View};
use crate::{Db, Module};

/// Parts of the names of functions that take a module's attribute as a string.
const TAKE_NAMES: &[&str] = &[
    "delattr", "getattr", "hasattr", "import", "locate", "patch", "resolve", ".setattr", "spy",
];

/// By the name that is taken. From-imports are in the file's bindings, and not here.
#[salsa::tracked(returns(ref))]
pub(super) fn reaches(db: &dyn Db, file: File) -> FxHashMap<Name, Vec<Reach>> {
    let module = Module::new(db, file);
    let mut collector = Collector {
        module,
        roots: first_party_names(module),
        found: FxHashMap::default(),
    };
    collector.visit_body(module.parsed().suite());
    collector.found
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Reach {
    owner: Owner,
    pub(super) range: TextRange,
    /// Whether a string names it, and not an attribute.
    pub(super) is_text: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Owner {
    Path(ImportPath),
    /// A dotted name in the file.
    Name(Box<str>),
}

impl Reach {
    /// Whether this, in `user`, takes the name from `source`.
    pub(super) fn is_into(&self, source: File, user: Module<'_>, view: View) -> bool {
        match &self.owner {
            Owner::Path(path) => path.resolve(user, view).and_then(|it| it.file()) == Some(source),
            Owner::Name(name) => {
                let origins = Facts::of(user).origins_at(name, self.range.start(), view);
                let is_source =
                    |end: &End| matches!(end, End::Module(it) if it.file() == Some(source));
                origins.iter().any(|it| is_source(&it.end))
            }
        }
    }
}

/// The names in `module` that may stand for a first-party module. `None` if any may.
fn first_party_names(module: Module<'_>) -> Option<FxHashSet<&str>> {
    let table = bindings(module.db(), module.file());
    let mut names = FxHashSet::default();
    for import in &table.imports {
        let found = import.module.resolve(module, View::Checker);
        if found.is_some_and(|it| it.exists && (it.module.is_none() || it.first_party().is_some()))
        {
            names.insert(import.bound.as_str());
        }
    }
    let made = table.all().filter(|(_, binding)| match &binding.kind {
        Kind::Module(_) => !table.imports.iter().any(|it| it.range == binding.range),
        Kind::Alias(other) => other.split('.').next().is_some_and(|it| names.contains(it)),
        _ => false,
    });
    let made: Vec<&str> = made.map(|it| it.0).collect();
    names.extend(made);
    (!names.contains("*")).then_some(names)
}

struct Collector<'db> {
    module: Module<'db>,
    roots: Option<FxHashSet<&'db str>>,
    found: FxHashMap<Name, Vec<Reach>>,
}

impl Collector<'_> {
    fn add(&mut self, owner: Owner, name: &str, range: TextRange, is_text: bool) {
        let reach = Reach {
            owner,
            range,
            is_text,
        };
        self.found.entry(Name::new(name)).or_default().push(reach);
    }

    fn owner(&self, expr: &Expr) -> Option<Owner> {
        if let Some(path) = imported_by_call(expr) {
            return Some(Owner::Path(path));
        }
        let root = root_name(expr)?.id.as_str();
        let may_be_module = self
            .roots
            .as_ref()
            .map_or(root != "self", |it| it.contains(root));
        may_be_module
            .then(|| dotted(expr))?
            .map(|it| Owner::Name(it.into()))
    }

    /// Takes `"a.b.c"` or `"a.b:c"` to name `b` in `a`, and `c` in `a.b`.
    fn path(&mut self, text: &str, range: TextRange) {
        if !text.split(['.', ':']).all(is_identifier) {
            return;
        }
        for (at, _) in text.match_indices(['.', ':']) {
            let name = text[at + 1..].split(['.', ':']).next().unwrap_or_default();
            self.add(
                Owner::Path(ImportPath::absolute(&text[..at])),
                name,
                range,
                true,
            );
        }
    }

    fn call(&mut self, call: &ast::ExprCall) {
        let callee = dotted(&call.func).unwrap_or_default();
        let Some(first) = call.arguments.find_argument_value("target", 0) else {
            return;
        };
        if !TAKE_NAMES.iter().any(|it| callee.contains(it)) {
            return;
        }
        let text = self.constant_text(first);
        if let Some(text) = &text {
            self.path(text, first.range());
        }
        let by_text = text.map(|it| Owner::Path(ImportPath::absolute(&it)));
        let Some(owner) = by_text.or_else(|| self.owner(first)) else {
            return;
        };
        if last_name(&call.func) == Some("multiple") {
            for name in call
                .arguments
                .keywords
                .iter()
                .filter_map(|it| it.arg.as_ref())
            {
                self.add(owner.clone(), name, name.range, true);
            }
        } else if let Some(name) = call.arguments.find_argument_value("attribute", 1)
            && let Some(text) = string_value(name)
        {
            self.add(owner, text, name.range(), true);
        }
    }

    /// The value of a string that is put together from literals, constants and `__name__`.
    fn constant_text(&self, expr: &Expr) -> Option<String> {
        match expr {
            Expr::StringLiteral(text) => Some(text.value.to_string()),
            Expr::BinOp(sum) if sum.op.is_add() => {
                Some(self.constant_text(&sum.left)? + &self.constant_text(&sum.right)?)
            }
            Expr::FString(text) => (text.value.elements())
                .map(|element| match element {
                    ast::InterpolatedStringElement::Literal(it) => Some(it.value.to_string()),
                    ast::InterpolatedStringElement::Interpolation(it) => {
                        self.constant_text(&it.expression)
                    }
                })
                .collect(),
            Expr::Name(name) if name.id == "__name__" => self.module.name().map(str::to_owned),
            Expr::Attribute(it) if &it.attr == "__name__" => {
                let origin = Facts::of(self.module)
                    .origins(&it.value, View::RunTime)
                    .pop()?;
                origin.names().last().map(str::to_owned)
            }
            Expr::Name(name) => {
                let table = bindings(self.module.db(), self.module.file());
                let Kind::Value(range) = table
                    .scope_of(&name.id, name.start())?
                    .get(&name.id)
                    .last()?
                    .kind
                else {
                    return None;
                };
                let parsed = self.module.parsed();
                let nodes = covering(parsed.syntax(), range);
                Some(
                    nodes
                        .iter()
                        .find_map(|it| it.expr_string_literal())?
                        .value
                        .to_string(),
                )
            }
            _ => None,
        }
    }
}

impl Visitor<'_> for Collector<'_> {
    fn visit_stmt(&mut self, statement: &Stmt) {
        if !ast::helpers::is_docstring_stmt(statement) {
            visitor::walk_stmt(self, statement);
        }
    }

    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Attribute(attribute) if !attribute.ctx.is_store() => {
                if let Some(owner) = self.owner(&attribute.value) {
                    self.add(owner, &attribute.attr, attribute.range, false);
                }
            }
            Expr::Call(call) => self.call(call),
            Expr::StringLiteral(literal) => {
                let text = literal.value.to_str();
                let is_path = text.rsplit_once('.').is_some_and(|it| !is_extension(it.1));
                if is_path || text.contains(':') {
                    self.path(text, literal.range);
                }
            }
            _ => {}
        }
        visitor::walk_expr(self, expr);
    }
}

/// Alone, `"config.json"` is the name of a file, and not of a module's attribute.
fn is_extension(end: &str) -> bool {
    end.len() <= "parquet".len() && end.bytes().all(|it| it.is_ascii_lowercase())
}
