//! Small questions about syntax.

use ruff_python_ast::find_node::covering_node;
use ruff_python_ast::name::UnqualifiedName;
use ruff_python_ast::statement_visitor::{self, StatementVisitor};
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{
    AnyNodeRef, Expr, ExprBinOp, ExprCall, ExprName, ModModule, Stmt, StmtFunctionDef,
};
use ruff_text_size::{Ranged, TextRange};

/// The text of `a` or `a.b.c`.
pub fn dotted(expr: &Expr) -> Option<String> {
    UnqualifiedName::from_expr(expr).map(|name| name.segments().join("."))
}

/// The `c` of `c` or `anything.c`.
pub fn last_name(expr: &Expr) -> Option<&str> {
    match expr {
        Expr::Name(name) => Some(&name.id),
        Expr::Attribute(attribute) => Some(&attribute.attr),
        _ => None,
    }
}

pub fn string_value(expr: &Expr) -> Option<&str> {
    Some(expr.as_string_literal_expr()?.value.to_str())
}

/// The nodes that cover `range`, from the smallest out to the module.
pub fn covering(syntax: &ModModule, range: TextRange) -> Vec<AnyNodeRef<'_>> {
    if !syntax.range().contains_range(range) {
        return Vec::new();
    }
    // A search of the tree looks at each statement on its way, of which a module or class has many.
    let mut outer = vec![AnyNodeRef::from(syntax)];
    let mut body = &syntax.body[..];
    while let Some(statement) = body
        .get(body.partition_point(|it| it.end() < range.end()))
        .filter(|it| it.range().contains_range(range))
    {
        outer.push(statement.into());
        body = match statement {
            Stmt::ClassDef(class) => &class.body,
            Stmt::FunctionDef(function) => &function.body,
            _ => &[],
        };
    }
    let innermost = outer.pop().unwrap_or(syntax.into());
    let inner = covering_node(innermost, range);
    inner.ancestors().chain(outer.into_iter().rev()).collect()
}

/// Calls `each` with every expression in `body`, outer ones first.
pub fn each_expression<'a>(body: &'a [Stmt], mut each: impl FnMut(&'a Expr)) {
    find_expression(body, |expr| {
        each(expr);
        None::<()>
    });
}

/// The first answer that `ask` gives for `expr` or an expression in it, outer ones first.
pub fn find_part<'a, T>(expr: &'a Expr, mut ask: impl FnMut(&'a Expr) -> Option<T>) -> Option<T> {
    let mut found = None;
    let mut search = Expressions::until(|part| {
        found = ask(part);
        found.is_some()
    });
    search.visit_expr(expr);
    found
}

/// Calls `each` with `expr` and every expression in it, outer ones first.
pub fn each_part<'a>(expr: &'a Expr, mut each: impl FnMut(&'a Expr)) {
    find_part(expr, |part| {
        each(part);
        None::<()>
    });
}

struct Expressions<F> {
    is_last: F,
    is_done: bool,
}

impl<'a, F: FnMut(&'a Expr) -> bool> Expressions<F> {
    fn until(is_last: F) -> Self {
        Self {
            is_last,
            is_done: false,
        }
    }
}

impl<'a, F: FnMut(&'a Expr) -> bool> Visitor<'a> for Expressions<F> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        if !self.is_done {
            visitor::walk_stmt(self, statement);
        }
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        self.is_done = self.is_done || (self.is_last)(expr);
        if !self.is_done {
            visitor::walk_expr(self, expr);
        }
    }
}

/// The expression that a quoted annotation holds. Its ranges mean nothing in the file.
pub fn unquote(text: &str) -> Option<Expr> {
    let parsed = ruff_python_parser::parse_expression(&format!("({text}\n)"));
    parsed.ok().map(|it| it.into_expr())
}

/// A dotted name in a type expression.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TypeName {
    pub dotted: String,
    /// The name, or the string that holds it.
    pub range: TextRange,
    pub is_quoted: bool,
}

impl TypeName {
    pub fn root(&self) -> &str {
        self.dotted.split('.').next().unwrap_or_default()
    }
}

/// The names in a type expression, also those in quotes, but not in what `Literal` holds.
pub fn type_names(expr: &Expr) -> Vec<TypeName> {
    let all = |parts: &mut dyn Iterator<Item = &Expr>| parts.flat_map(type_names).collect();
    match expr {
        Expr::StringLiteral(text) => {
            let names = unquote(text.value.to_str()).map_or_else(Vec::new, |it| type_names(&it));
            let quoted = |name| TypeName {
                range: text.range,
                is_quoted: true,
                ..name
            };
            names.into_iter().map(quoted).collect()
        }
        Expr::Subscript(it) => match (last_name(&it.value), &*it.slice) {
            (Some("Literal"), _) => type_names(&it.value),
            (Some("Annotated"), Expr::Tuple(parts)) => all(&mut parts.iter().take(1)),
            _ => all(&mut [&*it.value, &*it.slice].into_iter()),
        },
        Expr::BinOp(it) => all(&mut [&*it.left, &*it.right].into_iter()),
        Expr::Tuple(it) => all(&mut it.iter()),
        Expr::List(it) => all(&mut it.iter()),
        Expr::Starred(it) => type_names(&it.value),
        _ => Vec::from_iter(dotted(expr).map(|dotted| TypeName {
            dotted,
            range: expr.range(),
            is_quoted: false,
        })),
    }
}

/// The annotations of a function's parameters and of its result.
pub fn signature(function: &StmtFunctionDef) -> impl Iterator<Item = &Expr> {
    let parameters = function.parameters.iter().filter_map(|it| it.annotation());
    parameters.chain(function.returns.as_deref())
}

/// Calls `each` with the statements that run with `body`: those in its blocks too, and not those
/// in the functions and classes that it defines.
pub fn each_statement<'a>(body: &'a [Stmt], each: impl FnMut(&'a Stmt)) {
    Statements(each).visit_body(body);
}

struct Statements<F>(F);

impl<'a, F: FnMut(&'a Stmt)> StatementVisitor<'a> for Statements<F> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        (self.0)(statement);
        if !statement.is_function_def_stmt() && !statement.is_class_def_stmt() {
            statement_visitor::walk_stmt(self, statement);
        }
    }
}

/// Like [`each_statement`], and in the functions and classes too.
pub fn each_nested_statement<'a>(body: &'a [Stmt], each: &mut dyn FnMut(&'a Stmt)) {
    each_statement(body, |statement| {
        each(statement);
        match statement {
            Stmt::FunctionDef(function) => each_nested_statement(&function.body, each),
            Stmt::ClassDef(class) => each_nested_statement(&class.body, each),
            _ => {}
        }
    });
}

/// The functions of `body` and of its classes that lie in no other function, in source order.
pub fn outermost_functions(body: &[Stmt]) -> Vec<&StmtFunctionDef> {
    let mut functions = Vec::new();
    each_statement(body, |statement| match statement {
        Stmt::FunctionDef(function) => functions.push(function),
        Stmt::ClassDef(class) => functions.extend(outermost_functions(&class.body)),
        _ => {}
    });
    functions
}

/// The first answer that `ask` gives for one of [`each_statement`].
pub fn find_statement<'a, T>(
    body: &'a [Stmt],
    mut ask: impl FnMut(&'a Stmt) -> Option<T>,
) -> Option<T> {
    let mut found = None;
    each_statement(body, |statement| {
        found = found.take().or_else(|| ask(statement))
    });
    found
}

/// The first answer that `ask` gives for one of [`each_expression`].
pub fn find_expression<'a, T>(
    body: &'a [Stmt],
    mut ask: impl FnMut(&'a Expr) -> Option<T>,
) -> Option<T> {
    let mut found = None;
    let mut search = Expressions::until(|expr| {
        found = ask(expr);
        found.is_some()
    });
    search.visit_body(body);
    found
}

/// The outermost `a | b` of which the first of `nodes`, subscripted or not, is an operand.
pub fn union_around<'a>(nodes: &[AnyNodeRef<'a>]) -> Option<&'a ExprBinOp> {
    let mut inner = nodes.first()?.range();
    let mut union = None;
    for node in nodes {
        match node {
            AnyNodeRef::ExprBinOp(it) if it.op.is_bit_or() => union = Some(*it),
            AnyNodeRef::ExprSubscript(it) if it.value.range() == inner => {}
            _ if node.range() == inner => {}
            _ => break,
        }
        inner = node.range();
    }
    union
}

/// The `a` of `a.b[c].d`.
pub fn root_name(expr: &Expr) -> Option<&ExprName> {
    match expr {
        Expr::Attribute(it) => root_name(&it.value),
        Expr::Subscript(it) => root_name(&it.value),
        _ => expr.as_name_expr(),
    }
}

/// Whether `word` stands whole in `text`, and not as an attribute.
pub fn mentions(text: &str, word: &str) -> bool {
    let mut paths = text.split(|it: char| !it.is_alphanumeric() && it != '_' && it != '.');
    paths.any(|path| path.split('.').next() == Some(word))
}

/// What the `return` statements of a function's own `body` give.
pub fn returned_values(body: &[Stmt]) -> Vec<&Expr> {
    let mut visitor = ruff_python_ast::helpers::ReturnStatementVisitor::default();
    visitor.visit_body(body);
    let returns = visitor.returns.into_iter();
    returns.filter_map(|it| it.value.as_deref()).collect()
}

/// The name in a `def` or `class` statement.
pub fn defined_name(node: AnyNodeRef<'_>) -> Option<TextRange> {
    match node {
        AnyNodeRef::StmtFunctionDef(function) => Some(function.name.range),
        AnyNodeRef::StmtClassDef(class) => Some(class.name.range),
        _ => None,
    }
}

/// The parameter, function or assignment in whose annotation `range` is. `nodes` cover it.
pub fn annotated<'a>(nodes: &[AnyNodeRef<'a>], range: TextRange) -> Option<AnyNodeRef<'a>> {
    nodes.iter().copied().find(|node| {
        let annotation = match node {
            AnyNodeRef::Parameter(parameter) => parameter.annotation.as_deref(),
            AnyNodeRef::StmtFunctionDef(function) => function.returns.as_deref(),
            AnyNodeRef::StmtAnnAssign(assign) => Some(&*assign.annotation),
            _ => None,
        };
        annotation.is_some_and(|annotation| annotation.range().contains_range(range))
    })
}

/// Whether the string that `nodes` start with stands where a type does.
pub fn is_quoted_type(nodes: &[AnyNodeRef<'_>]) -> bool {
    let [string, around @ ..] = nodes else {
        return false;
    };
    let is_list = |node: &&AnyNodeRef| node.is_expr_tuple() || node.is_expr_list();
    match around.iter().find(|node| !is_list(node)) {
        Some(AnyNodeRef::ExprSubscript(item)) => match (last_name(&item.value), &*item.slice) {
            (Some("Literal"), _) => false,
            (Some("Annotated"), Expr::Tuple(parts)) => {
                (parts.elts.first()).is_some_and(|first| first.range() == string.range())
            }
            _ => true,
        },
        Some(AnyNodeRef::StmtAnnAssign(assign)) => {
            assign.annotation.range().contains_range(string.range())
                || last_name(&assign.annotation) == Some("TypeAlias")
        }
        Some(AnyNodeRef::ExprBinOp(union)) => union.op.is_bit_or(),
        Some(
            AnyNodeRef::Parameter(_)
            | AnyNodeRef::StmtFunctionDef(_)
            | AnyNodeRef::StmtTypeAlias(_),
        ) => true,
        _ => false,
    }
}

/// Whether one of the decorators of `function` ends in `name`.
pub fn has_decorator(function: &StmtFunctionDef, name: &str) -> bool {
    let mut decorators = function.decorator_list.iter();
    decorators.any(|decorator| last_name(&decorator.expression) == Some(name))
}

/// The positional arguments of `call` after the first `skipped`, and then its keywords' values.
pub fn argument_values(call: &ExprCall, skipped: usize) -> impl Iterator<Item = &Expr> {
    let named = call.arguments.keywords.iter().map(|keyword| &keyword.value);
    call.arguments.args.iter().skip(skipped).chain(named)
}

/// The `c` of `c(...)` or `anything.c(...)`.
pub fn callee_name(expr: &Expr) -> Option<&str> {
    last_name(&expr.as_call_expr()?.func)
}

/// What the body of an abstract method or a stub is made of.
pub fn is_filler(statement: &Stmt) -> bool {
    match statement {
        Stmt::Pass(_) | Stmt::Raise(_) => true,
        Stmt::Expr(statement) => statement.value.is_literal_expr(),
        Stmt::Return(statement) => statement.value.as_deref().is_none_or(Expr::is_literal_expr),
        _ => false,
    }
}
