//! The code that a fix touches, before and after it.

use linter_facts::Evidence;
use ruff_diagnostics::Edit;
use ruff_python_ast::visitor::source_order::SourceOrderVisitor;
use ruff_python_ast::{Expr, ModModule, Stmt};
use ruff_python_parser::{Parsed, parse_unchecked_source};
use ruff_text_size::{Ranged, TextLen, TextRange};

use super::region::{Code, Depth, Region, regions};
use super::walk::Nodes;
use crate::guards::case::Case;

/// How many bytes of code a sentence quotes.
const MAX_QUOTE: usize = 40;

/// One fix, as a general check sees it.
pub(in crate::guards) struct Rewrite<'a> {
    pub(in crate::guards) case: &'a Case<'a>,
    /// Nodes of the file's own tree, which can be asked for their types.
    pub(in crate::guards) before: Side<'a>,
    /// Nodes of a scratch text. Their ranges mean nothing in the file.
    pub(in crate::guards) after: Side<'a>,
    /// Each edit, with the range of what it wrote in the text of `after`.
    pub(in crate::guards) edits: &'a [(&'a Edit, TextRange)],
}

/// The statements that hold a fix's edits. For an edit within one expression of a header, or of a
/// large statement, it is only that expression.
pub(in crate::guards) struct Side<'a> {
    pub(in crate::guards) source: &'a str,
    pub(in crate::guards) roots: Vec<Root<'a>>,
    /// The statements in `roots` at any depth, outer ones first.
    pub(in crate::guards) statements: Vec<&'a Stmt>,
    /// The same for expressions.
    pub(in crate::guards) expressions: Vec<&'a Expr>,
}

#[derive(Clone, Copy)]
pub(in crate::guards) enum Root<'a> {
    Statement(&'a Stmt),
    Expression(&'a Expr),
}

impl<'a> Side<'a> {
    fn new(source: &'a str, roots: Vec<Root<'a>>) -> Self {
        let mut nodes = Nodes::default();
        for root in &roots {
            match root {
                Root::Statement(statement) => nodes.visit_stmt(statement),
                Root::Expression(expr) => nodes.visit_expr(expr),
            }
        }
        Self {
            source,
            roots,
            statements: nodes.statements,
            expressions: nodes.expressions,
        }
    }

    pub(in crate::guards) fn text(&self, node: impl Ranged) -> &'a str {
        &self.source[node.range()]
    }

    /// The code of `node` in backticks, cut short if it is long.
    pub(in crate::guards) fn quote(&self, node: impl Ranged) -> String {
        let text = self.text(node);
        let line = text.lines().next().unwrap_or_default();
        let start = &line[..line.floor_char_boundary(MAX_QUOTE)];
        let rest = if start.len() < text.len() { "..." } else { "" };
        format!("`{start}{rest}`")
    }
}

impl Rewrite<'_> {
    /// Evidence at `place`, a node of `before` or another part of the file.
    pub(in crate::guards) fn evidence(
        &self,
        place: impl Ranged,
        sentence: impl Into<String>,
    ) -> Evidence {
        self.case.facts.evidence(place, sentence)
    }
}

/// The answer of `ask` about the fix of `case`. A fix that does not parse is left to the recheck.
pub(in crate::guards) fn with_rewrite<T>(
    case: &Case<'_>,
    ask: impl FnOnce(&Rewrite<'_>) -> Option<T>,
) -> Option<T> {
    // An edit at the edge of an expression or a block can add to the code around it.
    let fixed = [Depth::Innermost, Depth::Statement, Depth::TopLevel]
        .into_iter()
        .find_map(|depth| Fixed::new(case, regions(case, depth)))?;
    let mut before = Vec::new();
    for (region, _) in &fixed.regions {
        match region.code {
            Code::Statements(statements) => before.extend(statements.iter().map(Root::Statement)),
            Code::Expression(expr) => before.push(Root::Expression(expr)),
            Code::NewImport => {}
        }
    }
    ask(&Rewrite {
        case: &case.reborrow(),
        before: Side::new(case.run.input.source.source_code(), before),
        after: Side::new(&fixed.text, fixed.roots()),
        edits: &fixed.edits,
    })
}

/// The regions with the edits applied, one after another in one text.
struct Fixed<'a> {
    text: String,
    parsed: Parsed<ModModule>,
    /// Each with its range in `text`.
    regions: Vec<(Region<'a>, TextRange)>,
    edits: Vec<(&'a Edit, TextRange)>,
}

impl<'a> Fixed<'a> {
    fn new(case: &Case<'a>, regions: Vec<Region<'a>>) -> Option<Self> {
        let source = case.run.input.source;
        let original = source.source_code();
        let (mut text, mut placed, mut edits) = (String::new(), Vec::new(), Vec::new());
        let mut pending = case.edits().iter().peekable();
        for region in regions {
            let region_start = text.text_len();
            let indentation = indentation(case, region);
            if !indentation.is_empty() {
                text.extend(["if 1:\n", indentation, "pass\n"]);
            }
            let is_expression = matches!(region.code, Code::Expression(_));
            text.push_str(if is_expression { "(" } else { "" });
            let mut copied = region.range.start();
            while let Some(edit) = pending.next_if(|it| region.range.contains_range(it.range())) {
                text.push_str(original.get(copied.into()..edit.start().into())?);
                let written = edit.content().unwrap_or_default();
                let written = match region.code {
                    Code::NewImport => {
                        text.push('\n');
                        written.trim_start_matches([' ', '\t', '\r', '\n', ';'])
                    }
                    _ => written,
                };
                edits.push((edit, TextRange::at(text.text_len(), written.text_len())));
                text.push_str(written);
                copied = edit.end();
            }
            let rest = original.get(copied.into()..region.range.end().into())?;
            text.extend([rest, if is_expression { "\n)\n" } else { "\n" }]);
            placed.push((region, TextRange::new(region_start, text.text_len())));
        }
        let parsed = parse_unchecked_source(&text, source.py_source_type());
        let fixed = Self {
            text,
            parsed,
            regions: placed,
            edits,
        };
        (fixed.parsed.has_valid_syntax() && pending.next().is_none() && !fixed.adds_item())
            .then_some(fixed)
    }

    /// Whether an expression became several, which our parentheses would make a tuple of.
    fn adds_item(&self) -> bool {
        let statements = self.parsed.syntax().body.iter();
        let mut tuples = statements.filter_map(|it| it.as_expr_stmt()?.value.as_tuple_expr());
        tuples.any(|tuple| {
            (self.regions.iter()).any(|(region, range)| {
                matches!(region.code, Code::Expression(_)) && range.start() == tuple.start()
            })
        })
    }

    fn roots(&self) -> Vec<Root<'_>> {
        let mut roots = Vec::new();
        for statement in &self.parsed.syntax().body {
            let index = (self.regions).partition_point(|it| it.1.end() <= statement.start());
            let region = self.regions.get(index);
            let is_first = region.is_some_and(|it| it.1.start() == statement.start());
            match (statement, region.map(|it| it.0.code)) {
                (Stmt::Expr(it), Some(Code::Expression(_))) => {
                    roots.push(Root::Expression(&it.value));
                }
                (Stmt::If(block), _)
                    if is_first && self.text[block.range].starts_with("if 1:\n") =>
                {
                    roots.extend(block.body.iter().skip(1).map(Root::Statement));
                }
                _ => roots.push(Root::Statement(statement)),
            }
        }
        roots
    }
}

/// What the lines of `region` are indented by.
fn indentation<'a>(case: &Case<'a>, region: Region<'a>) -> &'a str {
    let Code::Statements([first, ..]) = region.code else {
        return "";
    };
    let before = case.text(TextRange::new(region.range.start(), first.start()));
    let line = before.rsplit('\n').next().unwrap_or_default();
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}
