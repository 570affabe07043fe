//! Whether the types of a statement depend on an import that cannot be resolved.
//!
//! ty says only that a type is unknown, not why. So this follows the statement's names back to
//! where their types come from, through assignments, signatures, base classes and other modules.
//!
//! ```python
//! from absent import connect
//! def local(): ...
//! client = connect()
//! client.close()  # unknown because `absent` is not installed
//! local()         # unknown too, but no package would change that
//! ```

use ruff_python_ast::helpers::any_over_expr;
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, AnyNodeRef, Expr, Stmt};
use ruff_text_size::{Ranged, TextRange};
use rustc_hash::FxHashSet;

use super::class::Class;
use super::tree::{Kind, Type};
use crate::module::Module;
use crate::names::{Binding, BindingKind, Symbol, suite_holding};
use linter_index::syntax::{
    covering, dotted, each_part, each_statement, last_name, returned_values, type_names,
};

/// Bounds the work for one statement. A search that is cut short counts as having found a cause,
/// since callers then keep what the user wrote.
const MAX_BINDINGS: usize = 2000;

impl Module<'_> {
    /// Whether an unresolved import hides types that bear on the innermost statement around `range`.
    /// The blocks of a compound statement are not part of it.
    ///
    /// This infers types, so ask only where the answer decides something.
    #[doc(hidden)]
    pub fn lacks_types(self, range: TextRange) -> bool {
        let mut search = Search {
            module: self,
            pending: Vec::new(),
            seen: FxHashSet::default(),
            found: false,
        };
        search.start(range);
        while !search.found
            && let Some(binding) = search.pending.pop()
        {
            search.follow(binding);
        }
        search.found
    }
}

struct Search<'db> {
    /// The module whose syntax is being visited.
    module: Module<'db>,
    pending: Vec<Binding<'db>>,
    seen: FxHashSet<Binding<'db>>,
    found: bool,
}

impl<'db> Search<'db> {
    /// Visits the statement, and the code around it that rules judge it by.
    fn start(&mut self, range: TextRange) {
        let parsed = self.module.tree();
        let nodes = covering(parsed.syntax(), range);
        let mut nodes = nodes.into_iter().skip_while(|node| !node.is_statement());
        let (Some(node), Some(parent)) = (nodes.next(), nodes.next()) else {
            return;
        };
        let suite = suite_holding(parent, node.range()).unwrap_or_default();
        let Some(position) = suite.iter().position(|it| it.range() == node.range()) else {
            return;
        };
        let statement = &suite[position];
        self.visit_stmt(statement);
        // Nothing runs after a loop over an endless iterator.
        if let Some(Stmt::For(previous)) = suite[..position].last() {
            self.visit_expr(&previous.iter);
        }
        match statement {
            Stmt::Import(ast::StmtImport { names, .. })
            | Stmt::ImportFrom(ast::StmtImportFrom { names, .. }) => {
                self.start_at_import(names, parsed.suite());
            }
            Stmt::FunctionDef(function) => {
                for value in returned_values(&function.body) {
                    self.visit_expr(value);
                }
            }
            Stmt::ClassDef(class) => self.add(self.module.class(class).map(Class::binding)),
            _ => {}
        }
        let gives_result = match statement {
            Stmt::Expr(it) => it.value.is_yield_expr() || it.value.is_yield_from_expr(),
            _ => statement.is_return_stmt(),
        };
        let owner = std::iter::once(parent).chain(nodes).find(|node| {
            matches!(
                node,
                AnyNodeRef::StmtClassDef(_) | AnyNodeRef::StmtFunctionDef(_)
            )
        });
        match owner {
            // A member may override one of a base.
            Some(AnyNodeRef::StmtClassDef(class)) => {
                class.bases().iter().for_each(|base| self.visit_expr(base));
            }
            Some(AnyNodeRef::StmtFunctionDef(function)) if gives_result => {
                if let Some(returns) = &function.returns {
                    self.visit_annotation(returns);
                }
            }
            _ => {}
        }
    }

    fn start_at_import(&mut self, aliases: &[ast::Alias], top_level: &[Stmt]) {
        for alias in aliases {
            let scope = self.module.scope_at(alias.range());
            let name = alias.asname.as_ref().unwrap_or(&alias.name);
            self.add(scope.lookup(name.split('.').next().unwrap_or_default()));
            if scope.is_type_checking_only(alias.range()) {
                // A base class or a decorator decides whether an annotation needs the name.
                each_statement(top_level, |statement| match statement {
                    Stmt::ClassDef(_) => self.visit_stmt(statement),
                    Stmt::FunctionDef(function) => {
                        for decorator in &function.decorator_list {
                            self.visit_decorator(decorator);
                        }
                    }
                    _ => {}
                });
            }
        }
    }

    fn add(&mut self, bindings: impl IntoIterator<Item = Binding<'db>>) {
        for binding in bindings {
            if !binding.module().is_standard_library() && self.seen.insert(binding) {
                self.pending.push(binding);
            }
        }
        self.found |= self.seen.len() > MAX_BINDINGS;
    }

    fn add_symbols(&mut self, symbols: Vec<Symbol<'db>>) {
        for symbol in symbols {
            match symbol {
                Symbol::Defined(binding) => self.add([binding]),
                // A namespace package has no file either.
                Symbol::Imported { name, module: None } => self.import(Some(&name), 0),
                Symbol::Imported { .. } | Symbol::Unknown => {}
            }
        }
    }

    fn import(&mut self, name: Option<&str>, level: u32) {
        self.found |= self.module.model().resolve_module(name, level).is_none();
    }

    /// Visits the code that gives `binding` its type.
    fn follow(&mut self, binding: Binding<'db>) {
        self.module = binding.module();
        let parsed = self.module.tree();
        let nodes = covering(parsed.syntax(), binding.range());
        match binding.kind() {
            // `global client` and `client = absent.Client()` in some function.
            _ if binding.is_from_nested_scope() => {
                let scopes = self.module.scopes();
                self.add(scopes.flat_map(|scope| scope.bindings(binding.name())));
            }
            BindingKind::Import | BindingKind::FromImport => self.add_symbols(binding.resolve()),
            BindingKind::Parameter if binding.is_receiver() => self.add_class_at(binding.range()),
            BindingKind::Parameter => {
                let parameter = nodes.iter().find_map(|node| node.parameter());
                if let Some(annotation) = parameter.and_then(|it| it.annotation()) {
                    self.visit_annotation(annotation);
                } else if let Some(default) = nodes
                    .iter()
                    .find_map(|node| node.parameter_with_default()?.default())
                {
                    self.visit_expr(default);
                }
            }
            _ => {
                let mut around = nodes.iter().skip_while(|node| !node.is_statement());
                if let (Some(node), Some(parent)) = (around.next(), around.next()) {
                    let suite = suite_holding(*parent, node.range()).unwrap_or_default();
                    if let Some(statement) = suite.iter().find(|it| it.range() == node.range()) {
                        self.visit_stmt(statement);
                    }
                }
                if binding
                    .value()
                    .is_some_and(|value| is_new_collection(&value))
                {
                    self.visit_fillings(binding.name(), body_around(&nodes));
                }
                // An installed class often names optional packages in members that nobody uses.
                if let Some(class) = binding.as_class().filter(|_| self.module.is_first_party()) {
                    self.add_implicit_members(class);
                }
            }
        }
    }

    /// ty infers the items of `rows = []` from later statements such as `rows.append(row)`.
    fn visit_fillings(&mut self, name: &str, body: &[Stmt]) {
        let is_name = |part: &Expr| part.as_name_expr().is_some_and(|it| it.id == name);
        each_statement(body, |statement| {
            let receiver = match statement {
                Stmt::Expr(it) => &it.value,
                Stmt::Assign(it) => &it.targets[0],
                Stmt::AugAssign(it) => &it.target,
                _ => return,
            };
            if any_over_expr(receiver, &is_name) {
                self.visit_stmt(statement);
            }
        });
    }

    /// The members that code can depend on without naming them: `Point(1, 2)`, `a + b`.
    fn add_implicit_members(&mut self, class: Class<'db>) {
        let (body, is_protocol) = (class.body(), class.is_protocol());
        for name in body.names() {
            let is_implicit = is_protocol || (name.starts_with("__") && name.ends_with("__"));
            let members = body.bindings(name).into_iter();
            self.add(members.filter(|member| is_implicit || member.annotation().is_some()));
        }
    }

    fn add_class_at(&mut self, range: TextRange) {
        let scopes = self.module.scope_at(range).ancestors();
        let mut owners = scopes.filter_map(|scope| scope.owner());
        self.add(owners.find(|owner| owner.kind() == BindingKind::Class));
    }

    fn visit_name(&mut self, expr: &Expr, name: &ast::ExprName) {
        let mut bindings = self.module.bindings(name);
        if !name.ctx.is_load() {
            // An import declares a type too.
            bindings.retain(|it| it.annotation().is_some() || it.kind() == BindingKind::FromImport);
            return self.add(bindings);
        }
        if name.id == "super" {
            return self.add_class_at(name.range());
        }
        let found = self.module.checked_type_of(expr);
        if is_standard(&found) {
            return;
        }
        if bindings.is_empty() {
            // `from absent import *` may bind any name.
            self.found |= found.is_unknown() && self.is_undefined(expr);
        } else if !found.is_fully_known() {
            self.visit_narrowing(expr);
        }
        self.add(bindings);
    }

    fn is_undefined(&self, name: &Expr) -> bool {
        matches!(self.module.resolve(name)[..], [Symbol::Unknown])
    }

    fn visit_attribute(&mut self, expr: &Expr, attribute: &ast::ExprAttribute) {
        let owner = self.module.checked_type_of(&*attribute.value);
        let mut is_explained = owner.is_fully_known() && dotted(expr).is_some();
        for alternative in owner.alternatives() {
            let class = match alternative.kind() {
                Kind::Module(_) => {
                    self.add_symbols(self.module.resolve(expr));
                    None
                }
                Kind::ClassObject { instance, .. } => instance.class(),
                _ => alternative.class(),
            };
            let Some((class, member)) =
                class.and_then(|class| Some((class, class.instance_member(&attribute.attr)?)))
            else {
                is_explained = false;
                continue;
            };
            // An unknown base may make an enum member or a descriptor of anything else.
            is_explained &=
                !class.has_unknown_base() || (member.class == class && member.is_method());
            self.add(member.bindings);
            // `self.pool = ...` is held to what a base declares.
            let declared = class.inherited_member(&attribute.attr);
            self.add(declared.into_iter().flat_map(|member| member.bindings));
        }
        if attribute.ctx.is_load() && !self.module.checked_type_of(expr).is_fully_known() {
            self.visit_narrowing(expr);
        }
        if !is_explained {
            self.visit_expr(&attribute.value);
        }
    }

    /// Visits what earlier conditions test `place` for, as in `if isinstance(place, absent.Model):`.
    fn visit_narrowing(&mut self, place: &Expr) {
        let Some(name) = dotted(place) else {
            return;
        };
        let is_place = |expr: &Expr| {
            expr.end() <= place.start() && dotted(expr).is_some_and(|other| other == name)
        };
        let parsed = self.module.tree();
        let nodes = covering(parsed.syntax(), place.range());
        let body = body_around(&nodes);
        let (mut tests, mut classes) = (Vec::<&Expr>::new(), Vec::<&Expr>::new());
        each_statement(body, |statement| match statement {
            Stmt::If(choice) => {
                let clauses = choice.elif_else_clauses.iter();
                tests.push(&choice.test);
                tests.extend(clauses.filter_map(|clause| clause.test.as_ref()));
            }
            Stmt::While(ast::StmtWhile { test, .. })
            | Stmt::Assert(ast::StmtAssert { test, .. }) => tests.push(test),
            Stmt::Match(choice) if is_place(&choice.subject) => {
                let cases = choice.cases.iter();
                let case = cases.filter(|case| case.range().contains_range(place.range()));
                classes.extend(case.filter_map(|it| Some(&*it.pattern.as_match_class()?.cls)));
            }
            _ => {}
        });
        for test in tests {
            each_part(test, |part| {
                if let Expr::Call(call) = part
                    && let [first, rest @ ..] = &call.arguments.args[..]
                    && is_place(first)
                {
                    classes.extend(rest.iter().chain([&*call.func]));
                }
            });
        }
        for class in classes {
            each_part(class, |part| self.add_symbols(self.module.resolve(part)));
        }
    }
}

impl<'ast> Visitor<'ast> for Search<'_> {
    fn visit_body(&mut self, _block: &'ast [Stmt]) {}

    fn visit_stmt(&mut self, statement: &'ast Stmt) {
        match statement {
            Stmt::Import(import) => {
                for alias in &import.names {
                    self.import(Some(&alias.name), 0);
                }
            }
            Stmt::ImportFrom(import) => self.import(import.module.as_deref(), import.level),
            Stmt::AugAssign(assignment) => {
                if let Expr::Name(name) = &*assignment.target {
                    self.add(self.module.bindings(name));
                }
            }
            _ => {}
        }
        visitor::walk_stmt(self, statement);
    }

    fn visit_annotation(&mut self, annotation: &'ast Expr) {
        for quoted in type_names(annotation).iter().filter(|it| it.is_quoted) {
            if let Some(scope) = self.module.scope_of(annotation) {
                self.add(scope.lookup(quoted.root()));
            }
        }
        self.visit_expr(annotation);
    }

    fn visit_expr(&mut self, expr: &'ast Expr) {
        match expr {
            _ if self.found => {}
            Expr::Name(name) => self.visit_name(expr, name),
            Expr::Attribute(attribute) => self.visit_attribute(expr, attribute),
            Expr::Call(call) if last_name(&call.func) == Some("cast") => {
                if let Some(target) = call.arguments.args.first() {
                    self.visit_annotation(target);
                }
                visitor::walk_expr(self, expr);
            }
            _ => visitor::walk_expr(self, expr),
        }
    }
}

/// The body of the innermost function among `nodes`, or else the module's.
fn body_around<'ast>(nodes: &[AnyNodeRef<'ast>]) -> &'ast [Stmt] {
    let body = nodes.iter().find_map(|node| match node {
        AnyNodeRef::StmtFunctionDef(ast::StmtFunctionDef { body, .. })
        | AnyNodeRef::ModModule(ast::ModModule { body, .. }) => Some(&body[..]),
        _ => None,
    });
    body.unwrap_or_default()
}

fn is_new_collection(value: &Expr) -> bool {
    match value {
        Expr::List(_) | Expr::Set(_) | Expr::Dict(_) => true,
        Expr::Call(call) => matches!(last_name(&call.func), Some("list" | "set" | "dict")),
        _ => false,
    }
}

/// Whether the standard library alone says all about the type, wherever the value came from.
fn is_standard(found: &Type<'_>) -> bool {
    let is_own_standard = match found.kind() {
        Kind::Unknown | Kind::Variable { .. } | Kind::NewType { .. } | Kind::Callable { .. } => {
            false
        }
        Kind::Function { function, .. } => function.module().is_standard_library(),
        _ => (found.class()).is_none_or(|class| class.module().is_standard_library()),
    };
    is_own_standard && found.parts().iter().all(is_standard)
}
