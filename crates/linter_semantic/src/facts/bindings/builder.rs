//! The one walk that fills a file's [`Bindings`].

use ruff_python_ast::name::Name;
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Expr, ExprContext, PythonVersion, Stmt};
use ruff_text_size::{Ranged, TextRange, TextSize};

use super::{Binding, Bindings, Branch, Exports, Import, Kind, Scope, ScopeKind};
use crate::facts::imports::ImportPath;
use crate::facts::syntax::{Condition, dotted, imported_by_call, last_name};

pub(super) fn build(body: &[Stmt], version: PythonVersion) -> Bindings {
    let everything = TextRange::up_to(TextSize::new(u32::MAX));
    let mut builder = Builder {
        built: Bindings {
            scopes: Vec::new(),
            by_start: Vec::new(),
            imports: Vec::new(),
            exports: Exports::default(),
        },
        version,
        at: Position::default(),
        statement: TextRange::default(),
        declared_global: Vec::new(),
    };
    builder.scope(ScopeKind::Module, everything, |it| it.visit_body(body));
    let mut built = builder.built;
    built.by_start = (0..built.scopes.len()).collect();
    built
        .by_start
        .sort_by_key(|&it| built.scopes[it].range.start());
    built
}

struct Builder {
    built: Bindings,
    version: PythonVersion,
    at: Position,
    statement: TextRange,
    declared_global: Vec<(usize, Name)>,
}

#[derive(Clone, Copy, Default)]
struct Position {
    scope: usize,
    branch: Branch,
    in_function: bool,
}

impl Builder {
    fn scope(&mut self, kind: ScopeKind, range: TextRange, fill: impl FnOnce(&mut Self)) -> usize {
        let (outer, index) = (self.at, self.built.scopes.len());
        self.built.scopes.push(Scope {
            kind,
            range,
            parent: (index > 0).then_some(outer.scope),
            names: Default::default(),
        });
        self.at.scope = index;
        self.at.in_function |= kind == ScopeKind::Function;
        (self.at.branch.block, self.at.branch.choice) = (None, None);
        fill(self);
        self.at = outer;
        index
    }

    fn bind(&mut self, name: &Name, range: TextRange, kind: Kind) {
        let (mut scope, mut branch) = (self.at.scope, self.at.branch);
        if self
            .declared_global
            .iter()
            .any(|it| it.0 == scope && it.1 == *name)
        {
            (scope, branch.block) = (0, Some(self.statement));
        }
        let from = match kind {
            Kind::Other | Kind::Parameter | Kind::TypeParameter => range.end(),
            _ => self.statement.end(),
        };
        let bound = self.built.scopes[scope].names.entry(name.clone());
        bound
            .or_insert_with(|| Vec::with_capacity(1))
            .push(Binding {
                kind,
                range,
                statement: self.statement,
                from,
                branch,
            });
    }

    fn block(&mut self, body: &[Stmt], adjust: impl FnOnce(&mut Branch)) {
        let (Some(first), Some(last)) = (body.first(), body.last()) else {
            return;
        };
        let outer = self.at;
        self.at.branch.block = Some(first.range().cover(last.range()));
        self.at.branch.choice = None;
        adjust(&mut self.at.branch);
        self.visit_body(body);
        self.at = outer;
    }

    fn arms(&mut self, statement: &ast::StmtIf) {
        let outer = self.at;
        let clauses = statement.elif_else_clauses.iter();
        let clauses = clauses.map(|it| (it.test.as_ref(), &it.body));
        let mut is_certain = true;
        for (test, body) in [(Some(&*statement.test), &statement.body)]
            .into_iter()
            .chain(clauses)
        {
            test.inspect(|test| self.visit_expr(test));
            let condition =
                test.map_or(Condition::Known(true), |it| Condition::of(it, self.version));
            let choice = Some(statement.range);
            match condition {
                Condition::Known(false) => continue,
                Condition::Known(true) if is_certain => self.visit_body(body),
                Condition::TypeChecking(holds) => {
                    let branch = self.at.branch;
                    self.at.branch.type_checking = branch.type_checking.or(Some(holds));
                    if is_certain {
                        self.visit_body(body);
                    } else {
                        self.block(body, |it| it.choice = choice);
                    }
                    self.at.branch.type_checking = branch.type_checking.or(Some(!holds));
                }
                _ => {
                    is_certain = false;
                    self.block(body, |it| {
                        it.choice = choice;
                        it.is_main |= condition == Condition::Main;
                    });
                }
            }
            if condition == Condition::Known(true) {
                break;
            }
        }
        self.at = outer;
    }

    fn import(&mut self, alias: &ast::Alias, from: Option<ImportPath>, is_lazy: bool) {
        let whole = alias.name.as_str();
        let top = whole.split('.').next().unwrap_or(whole);
        let bound = Name::new(alias.asname.as_deref().unwrap_or(top));
        let kind = match (&from, &alias.asname) {
            (Some(module), _) => Kind::Member(module.clone(), alias.name.id.clone()),
            (None, Some(_)) => Kind::Module(ImportPath::absolute(whole)),
            (None, None) => Kind::Module(ImportPath::absolute(top)),
        };
        self.bind(&bound, alias.range, kind);
        self.built.imports.push(Import {
            member: from.is_some().then(|| alias.name.id.clone()),
            module: from.unwrap_or_else(|| ImportPath::absolute(whole)),
            bound,
            range: alias.range,
            branch: self.at.branch,
            is_global: self.at.scope == 0,
            is_deferred: self.at.in_function || is_lazy,
        });
    }

    fn assign(&mut self, target: &Expr, value: &Expr) {
        let Expr::Name(name) = target else {
            return self.visit_expr(target);
        };
        self.built.exports.add(target, value);
        let kind = if let Some(other) = dotted(value) {
            Kind::Alias(other.into())
        } else if let Some(module) = imported_by_call(value) {
            Kind::Module(module)
        } else {
            Kind::Value(value.range())
        };
        self.bind(&name.id, name.range, kind);
    }

    /// Runs `define` where the type parameters of a definition are in scope.
    fn generic(
        &mut self,
        parameters: Option<&ast::TypeParams>,
        define: impl FnOnce(&mut Self) -> usize,
    ) -> usize {
        let Some(parameters) = parameters else {
            return define(self);
        };
        let mut body = 0;
        let range = parameters.range.cover_offset(self.statement.end());
        self.scope(ScopeKind::TypeParameters, range, |it| {
            for parameter in parameters.iter() {
                it.bind(
                    &parameter.name().id,
                    parameter.name().range,
                    Kind::TypeParameter,
                );
            }
            body = define(it);
        });
        body
    }

    fn parameters(&mut self, parameters: &ast::Parameters) {
        for parameter in parameters {
            self.bind(
                &parameter.name().id,
                parameter.name().range,
                Kind::Parameter,
            );
        }
    }

    fn definition(&mut self, statement: &Stmt) {
        let inside = |body: &[Stmt]| {
            let start = body.first().map_or(statement.end(), Ranged::start);
            TextRange::empty(start).cover_offset(statement.end())
        };
        let (name, kind) = match statement {
            Stmt::FunctionDef(def) => {
                let body = self.generic(def.type_params.as_deref(), |it| {
                    it.scope(ScopeKind::Function, inside(&def.body), |it| {
                        it.parameters(&def.parameters);
                        it.visit_body(&def.body);
                    })
                });
                (&def.name, Kind::Function(body))
            }
            Stmt::ClassDef(def) => {
                let body = self.generic(def.type_params.as_deref(), |it| {
                    it.scope(ScopeKind::Class, inside(&def.body), |it| {
                        it.visit_body(&def.body)
                    })
                });
                (&def.name, Kind::Class(body))
            }
            _ => return,
        };
        self.bind(&name.id, name.range, kind);
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::FunctionDef(_) | Stmt::ClassDef(_) => self.definition(statement),
            Stmt::Import(import) => {
                for alias in &import.names {
                    self.import(alias, None, import.is_lazy);
                }
            }
            Stmt::ImportFrom(import) => {
                for alias in &import.names {
                    self.import(alias, Some(ImportPath::of(import)), import.is_lazy);
                }
            }
            Stmt::Assign(assign) => {
                assign
                    .targets
                    .iter()
                    .for_each(|it| self.assign(it, &assign.value));
                self.visit_expr(&assign.value);
            }
            Stmt::AnnAssign(assign) => match (&*assign.target, &assign.value) {
                (target, Some(value)) => {
                    self.assign(target, value);
                    self.visit_expr(value);
                }
                (Expr::Name(name), None) => self.bind(&name.id, name.range, Kind::Declared),
                _ => {}
            },
            Stmt::AugAssign(assign) => {
                self.built.exports.add(&assign.target, &assign.value);
                visitor::walk_stmt(self, statement);
            }
            Stmt::TypeAlias(alias) => {
                self.visit_expr(&alias.name);
                self.generic(alias.type_params.as_deref(), |it| it.at.scope);
            }
            Stmt::Global(global) => {
                let names = global.names.iter().map(|it| (self.at.scope, it.id.clone()));
                self.declared_global.extend(names);
            }
            Stmt::If(choice) => self.arms(choice),
            Stmt::Try(attempt) => {
                self.block(&attempt.body, |it| {
                    it.is_tried |= !attempt.handlers.is_empty()
                });
                for ast::ExceptHandler::ExceptHandler(handler) in &attempt.handlers {
                    self.block(&handler.body, |_| {});
                }
                self.block(&attempt.orelse, |_| {});
                self.visit_body(&attempt.finalbody);
            }
            Stmt::With(with) if with.items.iter().any(suppresses) => {
                self.block(&with.body, |it| it.is_tried = true);
            }
            Stmt::For(ast::StmtFor { body, orelse, .. })
            | Stmt::While(ast::StmtWhile { body, orelse, .. }) => {
                if let Stmt::For(each) = statement {
                    self.visit_expr(&each.target);
                    self.visit_expr(&each.iter);
                }
                self.block(body, |_| {});
                self.block(orelse, |_| {});
            }
            Stmt::Match(choice) => {
                for case in &choice.cases {
                    self.visit_pattern(&case.pattern);
                    self.block(&case.body, |it| it.choice = Some(choice.range));
                }
            }
            _ => visitor::walk_stmt(self, statement),
        }
    }
}

fn suppresses(item: &ast::WithItem) -> bool {
    let call = item.context_expr.as_call_expr();
    call.is_some_and(|call| last_name(&call.func) == Some("suppress"))
}

impl Visitor<'_> for Builder {
    fn visit_stmt(&mut self, statement: &Stmt) {
        let outer = std::mem::replace(&mut self.statement, statement.range());
        self.statement(statement);
        self.statement = outer;
    }

    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Name(name) => match name.ctx {
                ExprContext::Store => self.bind(&name.id, name.range, Kind::Other),
                ExprContext::Del => self.bind(&name.id, name.range, Kind::Deleted),
                ExprContext::Load | ExprContext::Invalid => {}
            },
            Expr::Lambda(lambda) => {
                self.scope(ScopeKind::Function, lambda.body.range(), |it| {
                    lambda
                        .parameters
                        .as_deref()
                        .inspect(|all| it.parameters(all));
                    it.visit_expr(&lambda.body);
                });
            }
            Expr::ListComp(_) | Expr::SetComp(_) | Expr::DictComp(_) | Expr::Generator(_) => {
                self.scope(ScopeKind::Comprehension, expr.range(), |it| {
                    visitor::walk_expr(it, expr);
                });
            }
            _ => {
                if let Expr::Call(call) = expr
                    && let Expr::Attribute(method) = &*call.func
                    && matches!(method.attr.as_str(), "append" | "extend" | "insert")
                    && let Some(added) = call.arguments.args.last()
                {
                    self.built.exports.add(&method.value, added);
                }
                visitor::walk_expr(self, expr);
            }
        }
    }

    fn visit_pattern(&mut self, pattern: &ast::Pattern) {
        if let ast::Pattern::MatchAs(ast::PatternMatchAs {
            name: Some(name), ..
        })
        | ast::Pattern::MatchStar(ast::PatternMatchStar {
            name: Some(name), ..
        }) = pattern
        {
            self.bind(&name.id, name.range, Kind::Other);
        }
        visitor::walk_pattern(self, pattern);
    }
}
