//! The values that a Python file such as `setup.py` spells out, read without running it.

use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{Expr, Keyword, Operator, Stmt};
use rustc_hash::FxHashMap;
use toml::Value;

/// How many items a list may grow to by `+`. `a = a + a`, again and again, would fill the memory.
const MAX_ITEMS: usize = 1000;

/// Each value is `None` where it is computed.
type Values = FxHashMap<String, Vec<Option<Value>>>;

#[derive(Default)]
pub(crate) struct Literals {
    variables: Values,
    arguments: Values,
    /// Every string in the file.
    pub(crate) strings: Vec<String>,
}

impl Literals {
    pub(crate) fn parse(text: &str) -> Self {
        let mut literals = Self::default();
        if let Ok(module) = ruff_python_parser::parse_module(text) {
            literals.visit_body(module.suite());
        }
        literals
    }

    /// The value of a variable that is assigned once.
    pub(crate) fn variable(&self, name: &str) -> Option<&Value> {
        only(self.variables.get(name)?)
    }

    /// The values given as `f(name=…)`, `{"name": …}` or `options["name"] = …`.
    pub(crate) fn arguments(&self, name: &str) -> impl Iterator<Item = &Value> {
        self.arguments.get(name).into_iter().flatten().flatten()
    }

    /// The value of an argument that is given once.
    pub(crate) fn argument(&self, name: &str) -> Option<&Value> {
        only(self.arguments.get(name)?)
    }

    /// A collection keeps the strings among its items.
    fn evaluate(&self, expr: &Expr) -> Option<Value> {
        let string = |item: &Expr| self.evaluate(item).filter(Value::is_str);
        let array = |items: &[Expr]| Value::Array(items.iter().filter_map(string).collect());
        match expr {
            Expr::StringLiteral(literal) => Some(literal.value.to_str().into()),
            Expr::Name(name) => self.variable(&name.id).cloned(),
            Expr::List(list) => Some(array(&list.elts)),
            Expr::Tuple(tuple) => Some(array(&tuple.elts)),
            Expr::Dict(dict) => {
                let items = dict.items.iter().filter_map(|item| {
                    let key = item.key.as_ref()?.as_string_literal_expr()?;
                    Some((key.value.to_string(), string(&item.value)?))
                });
                Some(Value::Table(items.collect()))
            }
            Expr::BinOp(sum) if sum.op == Operator::Add => {
                let operands = [&sum.left, &sum.right].map(|operand| self.evaluate(operand));
                let lists = operands.iter().flatten().filter_map(Value::as_array);
                let items: Vec<_> = lists.flatten().take(MAX_ITEMS).cloned().collect();
                (!items.is_empty()).then_some(Value::Array(items))
            }
            _ => None,
        }
    }

    fn assign(&mut self, target: &Expr, value: &Expr) {
        match target {
            Expr::Name(name) => {
                let value = self.evaluate(value);
                let values = self.variables.entry(name.id.to_string()).or_default();
                values.push(value);
            }
            Expr::Subscript(item) => self.pass_by_key(&item.slice, value),
            _ => {}
        }
    }

    fn pass_by_key(&mut self, key: &Expr, value: &Expr) {
        if let Some(key) = key.as_string_literal_expr() {
            self.pass(key.value.to_str(), value);
        }
    }

    fn pass(&mut self, name: &str, value: &Expr) {
        let value = self.evaluate(value);
        let values = self.arguments.entry(name.to_owned()).or_default();
        values.push(value);
    }
}

fn only(values: &[Option<Value>]) -> Option<&Value> {
    match values {
        [value] => value.as_ref(),
        _ => None,
    }
}

impl<'a> Visitor<'a> for Literals {
    fn visit_stmt(&mut self, stmt: &'a Stmt) {
        visitor::walk_stmt(self, stmt);
        match stmt {
            Stmt::Assign(assign) => {
                for target in &assign.targets {
                    self.assign(target, &assign.value);
                }
            }
            Stmt::AnnAssign(assign) => {
                if let Some(value) = &assign.value {
                    self.assign(&assign.target, value);
                }
            }
            _ => {}
        }
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        match expr {
            Expr::StringLiteral(literal) => self.strings.push(literal.value.to_string()),
            Expr::Dict(dict) => {
                for item in &dict.items {
                    if let Some(key) = &item.key {
                        self.pass_by_key(key, &item.value);
                    }
                }
            }
            _ => {}
        }
        visitor::walk_expr(self, expr);
    }

    fn visit_keyword(&mut self, keyword: &'a Keyword) {
        if let Some(name) = &keyword.arg {
            self.pass(name, &keyword.value);
        }
        visitor::walk_keyword(self, keyword);
    }
}
