//! What the calls in a file pass for a parameter.

use linter_index::syntax::{callee_name, covering, find_expression, find_statement, last_name};
use linter_semantic::Module;
use ruff_python_ast::{AnyNodeRef, Expr, ExprName, ModModule, Stmt, StmtFunctionDef};
use ruff_text_size::{Ranged, TextLen, TextRange, TextSize};

use crate::facts::Facts;

/// How many calls of a function are read. Each can cost the inference of another scope, and they
/// only add evidence, so to leave some out is to know as little as without them.
const MAX_CALLS: usize = 8;

/// After one of these on a parameter, not all that is passed reaches every use.
const TYPE_TESTS: &[&str] = &["callable", "hasattr", "isinstance", "type"];

impl Facts<'_> {
    /// The arguments in `syntax`, this module's tree, that reach `operand`: a parameter, or an
    /// attribute of `self` that `__init__` sets to one.
    pub fn passed_values<'a>(self, syntax: &'a ModModule, operand: &Expr) -> Vec<&'a Expr> {
        let name = match operand {
            Expr::Name(name) => Some(name),
            _ => stored_parameter(syntax, operand),
        };
        name.and_then(|name| arguments(self.module(), syntax, name))
            .unwrap_or_default()
    }
}

/// The `b` of `self.a = b` in `__init__`, for `self.a`.
fn stored_parameter<'a>(syntax: &'a ModModule, operand: &Expr) -> Option<&'a ExprName> {
    let own_attribute = |expr: &Expr| {
        let attribute = expr.as_attribute_expr()?;
        (attribute.value.as_name_expr()?.id == "self").then(|| attribute.attr.id.clone())
    };
    let wanted = own_attribute(operand)?;
    let mut around = covering(syntax, operand.range()).into_iter();
    let class = around.find_map(AnyNodeRef::stmt_class_def)?;
    let mut methods = class.body.iter().filter_map(Stmt::as_function_def_stmt);
    let constructor = methods.find(|method| &method.name == "__init__")?;
    let mut assignments = constructor.body.iter().filter_map(Stmt::as_assign_stmt);
    let assignment = assignments
        .rfind(|it| it.targets.first().and_then(own_attribute).as_ref() == Some(&wanted))?;
    assignment.value.as_name_expr()
}

fn arguments<'a>(
    module: Module<'_>,
    syntax: &'a ModModule,
    name: &ExprName,
) -> Option<Vec<&'a Expr>> {
    let around = covering(syntax, name.range);
    let depth = around.iter().position(AnyNodeRef::is_stmt_function_def)?;
    let function = around[depth].stmt_function_def()?;
    let parameter = function.parameters.find(&name.id)?;
    let place = module.only_binding(name)?.place().range();
    parameter.range.contains_range(place).then_some(())?;
    let class = around.get(depth + 1).and_then(|it| it.stmt_class_def());
    let callee = match class {
        Some(class) if &function.name == "__init__" => &class.name,
        _ => &function.name,
    };
    let has_receiver =
        class.is_some() && !linter_index::syntax::has_decorator(function, "staticmethod");
    let mut positional = (function.parameters.posonlyargs.iter()).chain(&function.parameters.args);
    let position = match positional.position(|it| it.range == parameter.range) {
        Some(position) => position.checked_sub(usize::from(has_receiver))?,
        None => usize::MAX,
    };
    let (source, opening) = (module.source(), format!("{callee}("));
    let calls = source.match_indices(&opening).filter_map(|(start, _)| {
        let range = TextRange::at(TextSize::try_from(start).ok()?, opening.text_len());
        let call = covering(syntax, range).first()?.expr_call()?;
        (last_name(&call.func) == Some(callee.as_str())).then_some(call)
    });
    let passed = calls.take(MAX_CALLS).filter_map(|call| {
        let value = call.arguments.find_argument_value(&name.id, position)?;
        // In `Base.method(self, a)` the arguments stand one place further on.
        let is_shifted = (call.arguments.args.iter())
            .any(|it| it.is_starred_expr() || has_receiver && last_name(it) == Some("self"));
        let is_this = |it: TextRange| it.contains_range(callee.range);
        (!is_shifted
            && (module.definitions(&call.func).iter())
                .any(|it| it.module() == module && is_this(it.place().range())))
        .then_some(value)
    });
    let passed: Vec<_> = passed.collect();
    (!passed.is_empty() && !tests_type(function, name)).then_some(passed)
}

fn tests_type(function: &StmtFunctionDef, name: &ExprName) -> bool {
    let is_it = |expr: &Expr| expr.as_name_expr().is_some_and(|it| it.id == name.id);
    let by_call = find_expression(&function.body, |expr| {
        let subject = expr.as_call_expr()?.arguments.args.first()?;
        (is_it(subject) && TYPE_TESTS.contains(&callee_name(expr)?)).then_some(())
    });
    let by_pattern = || {
        find_statement(&function.body, |it| {
            is_it(&it.as_match_stmt()?.subject).then_some(())
        })
    };
    by_call.or_else(by_pattern).is_some()
}
