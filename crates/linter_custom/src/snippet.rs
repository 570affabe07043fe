//! Parses a Python expression that has `$X` and `$$$REST` in it.
//!
//! Each `$` is read as `_`, so the parser sees names, and its ranges hold in the text as written.

use linter_plugin::ast::token::{TokenKind, Tokens};
use linter_plugin::ast::visitor::source_order::{SourceOrderVisitor, TraversalSignal};
use linter_plugin::ast::{self, AnyNodeRef, Expr, Mod};
use linter_plugin::{Ranged, TextRange};
use ruff_python_parser::{Mode, ParseErrorType, Parsed, parse_unchecked};

/// Bounds the work of one match.
const MAX_BYTES: usize = 1000;
/// Bounds the recursion over a pattern.
const MAX_DEPTH: usize = 50;

pub(crate) struct Snippet<'a> {
    pub(crate) text: &'a str,
    expr: Expr,
    parsed: Parsed<Mod>,
    /// The names that its own lambdas and comprehensions bind.
    locals: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Variable<'a> {
    /// `$X`, or `$_` with no name.
    One(Option<&'a str>),
    /// `$$$REST`, or `$$$` with no name.
    Many(Option<&'a str>),
}

impl<'a> Variable<'a> {
    fn parse(word: &'a str) -> Option<Self> {
        let name = word.trim_start_matches('$');
        let named = Some(name).filter(|name| !matches!(*name, "" | "_"));
        if name.starts_with(|first: char| first.is_ascii_digit()) || name.contains('$') {
            return None;
        }
        match word.len() - name.len() {
            1 if !name.is_empty() => Some(Self::One(named)),
            3 => Some(Self::Many(named)),
            _ => None,
        }
    }
}

impl<'a> Snippet<'a> {
    pub(crate) fn parse(text: &'a str) -> Result<Self, String> {
        let text = text.trim();
        if text.len() > MAX_BYTES {
            return Err(format!("it is longer than the limit of {MAX_BYTES} bytes"));
        }
        let not_python = |cause: &dyn std::fmt::Display| {
            format!("`{text}` is not one Python expression: {cause}")
        };
        let parsed = parse_unchecked(&text.replace('$', "_"), Mode::Expression.into());
        let Mod::Expression(syntax) = parsed.syntax() else {
            return Err(not_python(&"it is a statement"));
        };
        // `f(timeout=$_, ...)` is allowed. The survey refuses other arguments in that place.
        let mut errors = parsed.errors().iter().map(|error| &error.error);
        if let Some(error) = errors.find(|error| {
            !matches!(
                error,
                ParseErrorType::PositionalAfterKeywordArgument
                    | ParseErrorType::PositionalAfterKeywordUnpacking
            )
        }) {
            return Err(not_python(error));
        }
        if (parsed.tokens().iter()).any(|token| token.kind() == TokenKind::Comment) {
            return Err(format!("`{text}` cannot have a comment"));
        }
        let mut survey = Survey {
            text,
            depth: 0,
            locals: Vec::new(),
            fault: None,
        };
        survey.visit_expr(&syntax.body);
        let Survey { locals, fault, .. } = survey;
        fault.map_or(Ok(()), Err)?;
        Ok(Self {
            text,
            expr: (*syntax.body).clone(),
            parsed,
            locals,
        })
    }

    pub(crate) fn expr(&self) -> &Expr {
        &self.expr
    }

    pub(crate) fn tokens(&self) -> &Tokens {
        self.parsed.tokens()
    }

    pub(crate) fn written(&self, node: impl Ranged) -> &'a str {
        slice(self.text, node.range())
    }

    /// The variable that is written at `node`.
    pub(crate) fn variable(&self, node: impl Ranged) -> Option<Variable<'a>> {
        let word = self.written(node);
        is_word(word).then(|| Variable::parse(word))?
    }

    /// Whether `name` means just that name, and no module.
    pub(crate) fn is_local(&self, name: &str) -> bool {
        matches!(name, "self" | "cls") || self.locals.iter().any(|local| local == name)
    }

    /// The parts of a name or dotted name that starts at no variable and no local name.
    pub(crate) fn dotted(&self, expr: &Expr) -> Option<Vec<String>> {
        match expr {
            Expr::Name(name) if self.variable(name).is_none() && !self.is_local(&name.id) => {
                Some(vec![name.id.to_string()])
            }
            Expr::Attribute(attribute) => {
                let mut parts = self.dotted(&attribute.value)?;
                parts.push(attribute.attr.to_string());
                Some(parts)
            }
            _ => None,
        }
    }
}

pub(crate) fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn is_word(text: &str) -> bool {
    text.chars().all(|it| it == '$' || is_word_character(it))
}

fn slice(text: &str, range: TextRange) -> &str {
    text.get(range.to_std_range()).unwrap_or_default()
}

/// Finds the local names, and what the parser let through.
struct Survey<'a> {
    text: &'a str,
    depth: usize,
    locals: Vec<String>,
    fault: Option<String>,
}

impl Survey<'_> {
    fn fault_in(&self, node: AnyNodeRef<'_>) -> Option<String> {
        let plain = |name: &ast::Identifier| {
            let word = slice(self.text, name.range);
            (word.contains('$')).then(|| {
                format!("`{word}` is where a name must be, and a variable binds an expression")
            })
        };
        let well_formed = |range| {
            let word = slice(self.text, range);
            (word.contains('$') && !(is_word(word) && Variable::parse(word).is_some()))
                .then(|| format!("`{word}` is no variable: write `$X`, `$_` or `$$$REST`"))
        };
        match node {
            _ if self.depth > MAX_DEPTH => {
                Some(format!("it is nested deeper than the limit of {MAX_DEPTH}"))
            }
            AnyNodeRef::ExprName(name) => well_formed(name.range),
            AnyNodeRef::Parameter(parameter) => well_formed(parameter.name.range),
            AnyNodeRef::ExprAttribute(attribute) => plain(&attribute.attr),
            AnyNodeRef::Keyword(keyword) => plain(keyword.arg.as_ref()?),
            AnyNodeRef::Arguments(arguments) => {
                let first_keyword = arguments.keywords.first()?.start();
                let late = (arguments.args.iter())
                    .filter(|it| it.start() > first_keyword && !it.is_starred_expr())
                    .map(|argument| slice(self.text, argument.range()))
                    .find(|text| *text != "..." && !(text.starts_with("$$$") && is_word(text)))?;
                Some(format!("the positional `{late}` follows a keyword"))
            }
            _ => None,
        }
    }
}

impl<'ast> SourceOrderVisitor<'ast> for Survey<'_> {
    fn enter_node(&mut self, node: AnyNodeRef<'ast>) -> TraversalSignal {
        self.depth += 1;
        self.fault = self.fault.take().or_else(|| self.fault_in(node));
        match node {
            _ if self.fault.is_some() => return TraversalSignal::Skip,
            AnyNodeRef::ExprName(name) if name.ctx.is_store() => {
                self.locals.push(name.id.to_string());
            }
            AnyNodeRef::Parameter(parameter) => self.locals.push(parameter.name.to_string()),
            _ => {}
        }
        TraversalSignal::Traverse
    }

    fn leave_node(&mut self, _node: AnyNodeRef<'ast>) {
        self.depth -= 1;
    }
}
