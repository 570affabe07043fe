//! What the calls of a function pass for a parameter, as expressions. Types say less: `""` is a `str`.

use linter_index::syntax::{
    argument_values, callee_name, covering, find_expression, find_statement,
};
use linter_semantic::Module;
use linter_semantic::types::{CallSite, Function};
use ruff_python_ast::{AnyNodeRef, Expr, ExprName, ModModule, Stmt, StmtFunctionDef};
use ruff_text_size::Ranged;

use crate::facts::{Evidence, Facts};

/// How many calls of a function are read. Each can cost the inference of another scope, and they
/// only add evidence, so to leave some out is to know as little as without them.
const MAX_CALLS: usize = 8;

/// After one of these on a parameter, not all that is passed reaches every use.
const TYPE_TESTS: &[&str] = &["callable", "hasattr", "isinstance", "type"];

impl Facts<'_> {
    /// The arguments in `syntax`, this module's tree, that reach `operand`: a parameter, or an
    /// attribute of `self` that `__init__` sets to one.
    pub fn passed_values<'a>(self, syntax: &'a ModModule, operand: &Expr) -> Vec<&'a Expr> {
        let Some((function, name)) = parameter(self.module(), syntax, operand) else {
            return Vec::new();
        };
        let calls = function.uses_in_module().calls;
        let passed = calls.iter().take(MAX_CALLS).filter_map(|site| {
            let place = argument(site, function, name)?.range();
            let mut around = covering(syntax, site.call.range()).into_iter();
            argument_values(around.find_map(AnyNodeRef::expr_call)?, 0)
                .find(|value| value.range() == place)
        });
        passed.collect()
    }

    /// Evidence at an expression in another file that gives `operand`, and for which `is_wanted`
    /// holds: the value of an imported variable, or an argument of a call.
    pub fn value_elsewhere(
        self,
        syntax: &ModModule,
        operand: &Expr,
        is_wanted: &dyn Fn(&Expr) -> bool,
        sentence: &str,
    ) -> Option<Evidence> {
        let own = self.module();
        let written = |module: Module<'_>, value: &Expr| {
            is_wanted(value).then(|| Evidence::new(module.file(), value, sentence))
        };
        let assigned = |module: Module<'_>, variable: &Expr| {
            (variable.is_name_expr() || variable.is_attribute_expr()).then_some(())?;
            // One of several values may be a placeholder, which is gone when it is read.
            let [binding] = module.definitions_by_name(variable)?[..] else {
                return None;
            };
            let home = binding.module();
            (home.file() != own.file() && home.is_first_party()).then_some(())?;
            written(home, &*binding.value()?)
        };
        let Some((function, name)) = parameter(own, syntax, operand) else {
            return assigned(own, operand);
        };
        let calls = function.uses().calls;
        let others = calls.iter().filter(|site| site.module.file() != own.file());
        others.take(MAX_CALLS).find_map(|site| {
            let value = argument(site, function, name)?;
            written(site.module, value).or_else(|| assigned(site.module, value))
        })
    }
}

fn argument<'a>(site: &'a CallSite<'_>, function: Function<'_>, name: &str) -> Option<&'a Expr> {
    let is_shifted = site.call.arguments.args.iter().any(Expr::is_starred_expr);
    site.argument(function, name).filter(|_| !is_shifted)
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

/// The function whose parameter gives `operand` its value, and that parameter's name.
fn parameter<'a, 'db>(
    module: Module<'db>,
    syntax: &'a ModModule,
    operand: &'a Expr,
) -> Option<(Function<'db>, &'a str)> {
    let name = (operand.as_name_expr()).or_else(|| stored_parameter(syntax, operand))?;
    let mut around = covering(syntax, name.range).into_iter();
    let function = around.find_map(AnyNodeRef::stmt_function_def)?;
    let parameter = function.parameters.find(&name.id)?;
    let place = module.only_binding(name)?.place().range();
    (parameter.range.contains_range(place) && !tests_type(function, name)).then_some(())?;
    Some((module.function(function)?, name.id.as_str()))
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
