//! Compiles the text of a pattern.

use linter_plugin::Ranged;
use linter_plugin::ast::{self, AnyNodeRef, Expr, ExprRef, NodeKind};
use ruff_python_parser::parse_expression;

use crate::head;
use crate::shape::{self, Shape};
use crate::snippet::{Snippet, Variable};

#[derive(Debug)]
pub(crate) struct Pattern {
    pub(crate) root: Node,
    pub(crate) kind: NodeKind,
    /// The [word](head::word) of all that it matches. It is empty if that can be any.
    pub(crate) word: String,
    /// The dotted name that the word ends, which code may know by another.
    pub(crate) dotted: Option<String>,
    /// As written: `$X` and `$$$REST`.
    pub(crate) variables: Vec<String>,
}

#[derive(Debug)]
pub(crate) enum Node {
    /// `$X`, or `$_` with no name.
    Variable(Option<String>),
    /// `self`, or a name that the pattern binds itself.
    Local(String),
    Dotted(String),
    Attribute(Box<Node>, String),
    Call {
        callee: Box<Node>,
        positional: Sequence,
        /// `**$X` has no name.
        keywords: Vec<(Option<String>, Node)>,
    },
    Collection(NodeKind, Sequence),
    Lambda(Vec<Node>, Box<Node>),
    Shaped(Shape, Vec<Node>),
}

/// Items with at most one gap, so that each has one place and no match is ever undone.
#[derive(Debug, Default)]
pub(crate) struct Sequence {
    pub(crate) before: Vec<Node>,
    pub(crate) gap: Option<Gap>,
    pub(crate) after: Vec<Node>,
}

/// `$$$REST`, or `...` with no name.
#[derive(Debug)]
pub(crate) struct Gap(pub(crate) Option<String>);

impl Pattern {
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let snippet = Snippet::parse(text)?;
        let expr = snippet.expr();
        if snippet.variable(expr).is_some() {
            return Err(format!("`{}` would match every expression", snippet.text));
        }
        let mut compiler = Compiler {
            snippet: &snippet,
            variables: Vec::new(),
        };
        let root = compiler.node(expr)?;
        let subject = match &root {
            Node::Call { callee, .. } => Some(&**callee),
            Node::Shaped(Shape::Plain(NodeKind::ExprSubscript), operands) => operands.first(),
            other => Some(other),
        };
        let word = match subject {
            Some(Node::Variable(_)) => "",
            _ => head::word(expr.into()),
        };
        Ok(Self {
            kind: AnyNodeRef::from(expr).kind(),
            word: word.to_owned(),
            dotted: match subject {
                Some(Node::Dotted(name)) => Some(name.clone()),
                _ => None,
            },
            variables: compiler.variables,
            root,
        })
    }

    /// The kinds of node that it can match: `os.sep` may be imported as `sep`.
    pub(crate) fn kinds(&self) -> &[NodeKind] {
        match self.root {
            Node::Dotted(_) => &[NodeKind::ExprName, NodeKind::ExprAttribute],
            _ => std::slice::from_ref(&self.kind),
        }
    }

    pub(crate) fn binds(&self, variable: &str) -> bool {
        self.variables.iter().any(|it| it == variable)
    }
}

struct Compiler<'a> {
    snippet: &'a Snippet<'a>,
    variables: Vec<String>,
}

impl Compiler<'_> {
    fn node(&mut self, expr: &Expr) -> Result<Node, String> {
        let written = self.snippet.written(expr);
        if let Some(parts) = self.snippet.dotted(expr) {
            return Ok(Node::Dotted(parts.join(".")));
        }
        if let Some(items) = shape::items(expr.into()) {
            let sequence = self.sequence(items, true)?;
            return Ok(Node::Collection(AnyNodeRef::from(expr).kind(), sequence));
        }
        let unsupported = || format!("a pattern cannot have the form `{written}`");
        Ok(match expr {
            Expr::Name(name) => self.name(name)?,
            Expr::Attribute(attribute) => Node::Attribute(
                Box::new(self.node(&attribute.value)?),
                attribute.attr.to_string(),
            ),
            Expr::Call(call) => self.call(call)?,
            Expr::Lambda(lambda) => {
                let names = shape::plain_parameters(lambda).ok_or_else(unsupported)?;
                let names = names.into_iter().map(|name| self.name(name));
                let parameters = names.collect::<Result<_, _>>()?;
                Node::Lambda(parameters, Box::new(self.node(&lambda.body)?))
            }
            // In `tuple[$T, ...]` the dots are Python's own.
            Expr::Subscript(subscript) if subscript.slice.is_tuple_expr() => {
                let items = shape::items((&*subscript.slice).into()).unwrap_or_default();
                let value = self.node(&subscript.value)?;
                let index = Node::Collection(NodeKind::ExprTuple, self.sequence(items, false)?);
                Node::Shaped(Shape::Plain(NodeKind::ExprSubscript), vec![value, index])
            }
            // Parsed again, since a `$` in a string is itself.
            Expr::StringLiteral(_) | Expr::BytesLiteral(_) => {
                let parsed = parse_expression(&format!("({written})"));
                let parsed = parsed.map_err(|error| error.error.to_string())?;
                let (shape, _) = shape::split(parsed.expr().into()).ok_or_else(unsupported)?;
                Node::Shaped(shape, Vec::new())
            }
            _ => {
                let (shape, operands) =
                    shape::split(ExprRef::from(expr)).ok_or_else(unsupported)?;
                let operands = operands.into_iter().map(|operand| self.node(operand));
                Node::Shaped(shape, operands.collect::<Result<_, _>>()?)
            }
        })
    }

    fn name(&mut self, name: impl Ranged) -> Result<Node, String> {
        let written = self.snippet.written(name.range());
        match self.snippet.variable(name) {
            None => Ok(Node::Local(written.to_owned())),
            Some(Variable::One(name)) => {
                let variable = name.map(|_| written.to_owned());
                self.variables.extend(variable.clone());
                Ok(Node::Variable(variable))
            }
            Some(Variable::Many(_)) => Err(format!(
                "`{written}` can stand only among arguments, or in a list, tuple or set"
            )),
        }
    }

    fn call(&mut self, call: &ast::ExprCall) -> Result<Node, String> {
        let callee = Box::new(self.node(&call.func)?);
        let positional = self.sequence(&call.arguments.args, true)?;
        let keywords = call.arguments.keywords.iter().map(|keyword| {
            let name = keyword.arg.as_ref().map(ToString::to_string);
            let value = match &keyword.value {
                // `timeout=...`
                Expr::EllipsisLiteral(_) => Node::Variable(None),
                value => self.node(value)?,
            };
            Ok((name, value))
        });
        Ok(Node::Call {
            callee,
            positional,
            keywords: keywords.collect::<Result<_, String>>()?,
        })
    }

    fn sequence(&mut self, items: &[Expr], dots_are_gap: bool) -> Result<Sequence, String> {
        let mut sequence = Sequence::default();
        for item in items {
            let written = self.snippet.written(item);
            let name = match self.snippet.variable(item) {
                Some(Variable::Many(name)) => name.map(|_| written.to_owned()),
                _ if dots_are_gap && item.is_ellipsis_literal_expr() => None,
                _ => {
                    let node = self.node(item)?;
                    match sequence.gap {
                        None => sequence.before.push(node),
                        Some(_) => sequence.after.push(node),
                    }
                    continue;
                }
            };
            // `f(..., timeout=$_, ...)` has one gap.
            let is_same_gap = |gap: &Gap| gap.0.is_none() && name.is_none();
            if !sequence.after.is_empty() || !sequence.gap.as_ref().is_none_or(is_same_gap) {
                return Err(
                    "one list of arguments or items can have only one `...` or `$$$`".into(),
                );
            }
            if name.as_ref().is_some_and(|it| self.variables.contains(it)) {
                return Err(format!("`{written}` can be bound only once"));
            }
            self.variables.extend(name.clone());
            sequence.gap = Some(Gap(name));
        }
        Ok(sequence)
    }
}
