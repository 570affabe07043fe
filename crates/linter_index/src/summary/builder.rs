//! The one walk that fills a file's tables and its source map.

use ruff_python_ast::helpers::map_callable;
use ruff_python_ast::name::Name;
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Expr, ExprContext, PythonVersion, Stmt};
use ruff_text_size::{Ranged, TextRange, TextSize};

use super::exports::ExportsBuilder;
use super::import_path::ImportPath;
use super::parts::{Parts, body_range};
use super::source_map::SourceMap;
use super::table::{
    ClassData, FunctionData, ImportData, Kind, OUTLINE, Outline, Receiver, ScopeKind, Table,
};
use super::term::Term;
use super::writer::Writer;
use crate::condition::Condition;
use crate::syntax::{callee_name, has_decorator};

/// A file's tables, and where their entries stand.
pub(crate) struct Tables {
    pub(crate) outline: Outline,
    /// By part. The first, in the outline's place, is empty.
    pub(crate) bodies: Vec<Table>,
    pub(crate) source_map: SourceMap,
}

pub(crate) fn build(module: &[Stmt], parts: &Parts, version: PythonVersion) -> Tables {
    let mut builder = Builder {
        writer: Writer::new(parts.count()),
        parts,
        version,
        imports: Vec::new(),
        exports: ExportsBuilder::default(),
    };
    let everything = TextRange::up_to(TextSize::new(u32::MAX));
    builder.scope(ScopeKind::Module, everything, |this| {
        this.visit_body(module)
    });

    let (mut bodies, parts) = builder.writer.finish();
    let (imports, import_places) = builder.imports.into_iter().unzip();
    let (exports, export_places) = builder.exports.finish();
    Tables {
        outline: Outline {
            table: std::mem::take(&mut bodies[OUTLINE as usize]),
            imports,
            exports,
        },
        bodies,
        source_map: SourceMap {
            parts,
            imports: import_places,
            exports: export_places,
        },
    }
}

struct Builder<'a> {
    writer: Writer,
    parts: &'a Parts,
    version: PythonVersion,
    imports: Vec<(ImportData, TextRange)>,
    exports: ExportsBuilder,
}

impl Builder<'_> {
    fn scope<R>(
        &mut self,
        kind: ScopeKind,
        range: TextRange,
        fill: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let outer = self.writer.at;
        self.writer.open_scope(kind, range, outer.scope.part);
        let result = fill(self);
        self.writer.at = outer;
        result
    }

    fn block(&mut self, body: &[Stmt], choice: Option<u32>, adjust: impl FnOnce(&mut Writer)) {
        let (Some(first), Some(last)) = (body.first(), body.last()) else {
            return;
        };
        let outer = self.writer.at;
        self.writer
            .open_block(first.range().cover(last.range()), choice);
        adjust(&mut self.writer);
        self.visit_body(body);
        self.writer.at = outer;
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::FunctionDef(function) => self.function(function),
            Stmt::ClassDef(class) => self.class(class),
            Stmt::Import(import) => {
                (import.names.iter()).for_each(|alias| self.import(alias, None, import.is_lazy));
            }
            Stmt::ImportFrom(import) => {
                for alias in &import.names {
                    self.import(alias, Some(ImportPath::of(import)), import.is_lazy);
                }
            }
            Stmt::Assign(assign) => {
                self.visit_expr(&assign.value);
                for target in &assign.targets {
                    self.assign(target, Some(&assign.value), Term::Unknown);
                }
            }
            Stmt::AnnAssign(assign) => {
                assign.value.iter().for_each(|value| self.visit_expr(value));
                let declared = Term::of_annotation(&assign.annotation);
                self.assign(&assign.target, assign.value.as_deref(), declared);
            }
            Stmt::AugAssign(assign) => {
                self.exports.add(&assign.target, &assign.value);
                visitor::walk_stmt(self, statement);
            }
            Stmt::TypeAlias(alias) => {
                self.visit_expr(&alias.name);
                self.generic(alias.type_params.as_deref(), |_| ());
            }
            Stmt::Global(global) => self.writer.declare_global(&global.names),
            Stmt::Nonlocal(nonlocal) => self.writer.declare_nonlocal(&nonlocal.names),
            Stmt::Return(ast::StmtReturn {
                value: Some(value), ..
            }) => {
                self.visit_expr(value);
                self.writer.add_returned(Term::of(value));
            }
            Stmt::If(choice) => self.arms(choice),
            Stmt::Try(attempt) => self.attempt(attempt),
            Stmt::With(with) if with.items.iter().any(suppresses) => {
                with.items
                    .iter()
                    .for_each(|item| self.visit_with_item(item));
                self.block(&with.body, None, |writer| writer.at.branch.is_tried = true);
            }
            Stmt::For(each) => {
                self.visit_expr(&each.target);
                self.visit_expr(&each.iter);
                self.block(&each.body, None, |_| {});
                self.block(&each.orelse, None, |_| {});
            }
            Stmt::While(repeat) => {
                self.visit_expr(&repeat.test);
                self.block(&repeat.body, None, |_| {});
                self.block(&repeat.orelse, None, |_| {});
            }
            Stmt::Match(choice) => {
                self.visit_expr(&choice.subject);
                let number = Some(self.writer.next_choice());
                for case in &choice.cases {
                    self.visit_pattern(&case.pattern);
                    case.guard.iter().for_each(|guard| self.visit_expr(guard));
                    self.block(&case.body, number, |_| {});
                }
            }
            _ => visitor::walk_stmt(self, statement),
        }
    }

    /// An arm that the target version rules out is left out, and one that is sure to run is no block.
    fn arms(&mut self, statement: &ast::StmtIf) {
        let (outer, choice) = (self.writer.at, Some(self.writer.next_choice()));
        let first = (Some(&*statement.test), &statement.body);
        let clauses = statement.elif_else_clauses.iter();
        let clauses = clauses.map(|clause| (clause.test.as_ref(), &clause.body));
        let mut is_certain = true;
        for (test, body) in std::iter::once(first).chain(clauses) {
            test.inspect(|test| self.visit_expr(test));
            let condition =
                test.map_or(Condition::Known(true), |it| Condition::of(it, self.version));
            match condition {
                Condition::Known(false) => continue,
                Condition::Known(true) if is_certain => self.visit_body(body),
                Condition::TypeChecking(holds) => {
                    let known = self.writer.at.branch.type_checking;
                    self.writer.at.branch.type_checking = known.or(Some(holds));
                    if is_certain {
                        self.visit_body(body);
                    } else {
                        self.block(body, choice, |_| {});
                    }
                    self.writer.at.branch.type_checking = known.or(Some(!holds));
                }
                _ => {
                    is_certain = false;
                    let is_main = condition == Condition::Main;
                    self.block(body, choice, |writer| writer.at.branch.is_main |= is_main);
                }
            }
            if condition == Condition::Known(true) {
                break;
            }
        }
        self.writer.at = outer;
    }

    fn attempt(&mut self, attempt: &ast::StmtTry) {
        let is_handled = !attempt.handlers.is_empty();
        self.block(&attempt.body, None, |writer| {
            writer.at.branch.is_tried |= is_handled
        });
        for ast::ExceptHandler::ExceptHandler(handler) in &attempt.handlers {
            self.block(&handler.body, None, |writer| {
                if let Some(name) = &handler.name {
                    writer.bind(&name.id, name.range, Kind::Other, Term::Unknown);
                }
            });
        }
        self.block(&attempt.orelse, None, |_| {});
        self.visit_body(&attempt.finalbody);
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
        self.writer.bind(&bound, alias.range, kind, Term::Unknown);
        let at = self.writer.at;
        let import = ImportData {
            member: from.is_some().then(|| alias.name.id.clone()),
            module: from.unwrap_or_else(|| ImportPath::absolute(whole)),
            bound,
            branch: at.branch,
            is_global: at.scope == Default::default(),
            is_deferred: at.scope.part != OUTLINE || is_lazy,
            is_reexport: alias.asname.as_deref() == Some(whole),
        };
        self.imports.push((import, alias.range));
    }

    fn assign(&mut self, target: &Expr, value: Option<&Expr>, declared: Term) {
        let assigned = value.map_or(Term::Unknown, Term::of);
        let kind = match (value, &assigned) {
            (None, _) => Kind::Declared,
            (Some(Expr::Name(_) | Expr::Attribute(_)), Term::Path(other)) => {
                Kind::Alias(other.clone())
            }
            (Some(value), _) => {
                ImportPath::of_dynamic_import(value).map_or(Kind::Value, Kind::Module)
            }
        };
        let term = match declared {
            Term::Unknown => assigned,
            _ => Term::either([assigned, declared]),
        };
        match target {
            Expr::Name(name) => {
                value.inspect(|value| self.exports.add(target, value));
                self.writer.bind(&name.id, name.range, kind, term);
            }
            Expr::Attribute(attribute)
                if attribute
                    .value
                    .as_name_expr()
                    .is_some_and(|owner| owner.id == "self") =>
            {
                self.writer.add_attribute(&attribute.attr.id, term);
            }
            _ => self.visit_expr(target),
        }
    }

    /// Runs `define` where the type parameters of a definition are in scope.
    fn generic<R>(
        &mut self,
        parameters: Option<&ast::TypeParams>,
        define: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let Some(parameters) = parameters else {
            return define(self);
        };
        let range = parameters
            .range
            .cover_offset(self.writer.at.statement.end());
        self.scope(ScopeKind::TypeParameters, range, |this| {
            for name in parameters.iter().map(ast::TypeParam::name) {
                this.writer
                    .bind(&name.id, name.range, Kind::TypeParameter, Term::Unknown);
            }
            define(this)
        })
    }

    fn parameters(&mut self, parameters: &ast::Parameters) {
        for parameter in parameters {
            let declared = parameter
                .annotation()
                .map_or(Term::Unknown, Term::of_annotation);
            let name = parameter.name();
            self.writer
                .bind(&name.id, name.range, Kind::Parameter, declared);
        }
    }

    fn function(&mut self, function: &ast::StmtFunctionDef) {
        let is_method = self.writer.scope_kind() == ScopeKind::Class;
        let range = body_range(&function.body, function.range);
        let body = self.generic(function.type_params.as_deref(), |this| {
            let outer = this.writer.at;
            let part = this.parts.of_statement_at(range.start());
            let body = this.writer.open_scope(ScopeKind::Function, range, part);
            this.parameters(&function.parameters);
            this.visit_body(&function.body);
            this.writer.at = outer;
            body
        });
        let decorators = function.decorator_list.iter();
        let data = FunctionData {
            body,
            decorators: decorators
                .map(|it| Term::of(map_callable(&it.expression)))
                .collect(),
            result: (function.returns.as_deref()).map_or(Term::Unknown, Term::of_annotation),
            receiver: receiver(function).filter(|_| is_method),
        };
        self.writer
            .define(&function.name, Kind::Function(Box::new(data)), body);
    }

    fn class(&mut self, class: &ast::StmtClassDef) {
        let range = body_range(&class.body, class.range);
        let (body, attributes) = self.generic(class.type_params.as_deref(), |this| {
            this.scope(ScopeKind::Class, range, |this| {
                this.writer.open_class();
                this.visit_body(&class.body);
                (this.writer.at.scope, this.writer.close_class())
            })
        });
        let metaclass = class
            .arguments
            .as_ref()
            .and_then(|it| it.find_keyword("metaclass"));
        let data = ClassData {
            body,
            bases: class.bases().iter().map(Term::of).collect(),
            metaclass: metaclass.map(|keyword| Term::of(&keyword.value)),
            attributes,
            is_decorated: !class.decorator_list.is_empty(),
            has_parameters: class.type_params.is_some()
                || class.bases().iter().any(Expr::is_subscript_expr),
        };
        self.writer
            .define(&class.name, Kind::Class(Box::new(data)), body);
    }
}

/// What the first parameter of `method` gets.
fn receiver(method: &ast::StmtFunctionDef) -> Option<Receiver> {
    let parameters = &method.parameters;
    if has_decorator(method, "staticmethod")
        || parameters.posonlyargs.len() + parameters.args.len() == 0
    {
        return None;
    }
    let is_implicit = matches!(
        method.name.as_str(),
        "__new__" | "__init_subclass__" | "__class_getitem__"
    );
    Some(if is_implicit || has_decorator(method, "classmethod") {
        Receiver::Class
    } else {
        Receiver::Instance
    })
}

fn suppresses(item: &ast::WithItem) -> bool {
    callee_name(&item.context_expr) == Some("suppress")
}

impl Visitor<'_> for Builder<'_> {
    fn visit_stmt(&mut self, statement: &Stmt) {
        let outer = self.writer.at;
        self.writer.start_statement(statement.range());
        self.statement(statement);
        self.writer.at = outer;
    }

    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Name(name) => {
                let kind = match name.ctx {
                    ExprContext::Store => Kind::Other,
                    ExprContext::Del => Kind::Deleted,
                    ExprContext::Load | ExprContext::Invalid => return,
                };
                self.writer.bind(&name.id, name.range, kind, Term::Unknown);
            }
            Expr::Lambda(lambda) => self.scope(ScopeKind::Function, lambda.body.range(), |this| {
                lambda
                    .parameters
                    .iter()
                    .for_each(|all| this.parameters(all));
                this.visit_expr(&lambda.body);
            }),
            Expr::ListComp(_) | Expr::SetComp(_) | Expr::DictComp(_) | Expr::Generator(_) => {
                self.scope(ScopeKind::Comprehension, expr.range(), |this| {
                    visitor::walk_expr(this, expr)
                });
            }
            _ => {
                if let Expr::Call(call) = expr
                    && let Expr::Attribute(method) = &*call.func
                    && matches!(method.attr.as_str(), "append" | "extend" | "insert")
                    && let Some(added) = call.arguments.args.last()
                {
                    self.exports.add(&method.value, added);
                }
                visitor::walk_expr(self, expr);
            }
        }
    }

    fn visit_pattern(&mut self, pattern: &ast::Pattern) {
        visitor::walk_pattern(self, pattern);
        if let ast::Pattern::MatchAs(ast::PatternMatchAs {
            name: Some(name), ..
        })
        | ast::Pattern::MatchStar(ast::PatternMatchStar {
            name: Some(name), ..
        })
        | ast::Pattern::MatchMapping(ast::PatternMatchMapping {
            rest: Some(name), ..
        }) = pattern
        {
            self.writer
                .bind(&name.id, name.range, Kind::Other, Term::Unknown);
        }
    }
}
