//! The `fix` of a rule: an expression with holes, which takes the place of the match.

use itertools::Itertools;
use linter_plugin::ast::helpers::any_over_expr;
use linter_plugin::ast::token::{Tokens, parenthesized_range};
use linter_plugin::ast::visitor::source_order::{SourceOrderVisitor, TraversalSignal, walk_expr};
use linter_plugin::ast::{AnyNodeRef, ArgOrKeyword, Expr, ExprRef};
use linter_plugin::{Context, Editor, Ranged, TextRange};
use ruff_python_parser::parse_expression;

use crate::brackets::Slot;
use crate::imports::Importer;
use crate::matcher::{Bindings, Value, value_of};
use crate::snippet::{Snippet, Variable, is_word_character};

#[derive(Debug)]
pub(crate) struct Template {
    pub(crate) text: String,
    /// In source order.
    holes: Vec<(TextRange, Hole)>,
}

#[derive(Debug)]
enum Hole {
    /// As written: `$X` or `$$$REST`.
    Variable(String, Slot),
    /// `$$$REST` in a tuple or a set, which would be something else with too few items.
    Items(String),
    Dotted(Vec<String>),
}

impl Template {
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let snippet = Snippet::parse(text)?;
        let mut finder = HoleFinder {
            snippet: &snippet,
            ancestors: Vec::new(),
            holes: Vec::new(),
            fault: None,
        };
        finder.visit_expr(snippet.expr());
        finder.fault.map_or(Ok(()), Err)?;
        finder.holes.sort_by_key(|(range, _)| range.start());
        Ok(Self {
            text: snippet.text.to_owned(),
            holes: finder.holes,
        })
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = &str> {
        self.holes.iter().filter_map(|(_, hole)| match hole {
            Hole::Variable(variable, _) | Hole::Items(variable) => Some(variable.as_str()),
            Hole::Dotted(_) => None,
        })
    }

    /// Whether the result would run a call of the match twice, or two in another order.
    pub(crate) fn moves_effect(&self, bindings: &Bindings<'_>) -> bool {
        let has_effect = |expr: &Expr| {
            any_over_expr(expr, |part: &Expr| {
                part.is_call_expr()
                    || part.is_await_expr()
                    || part.is_yield_expr()
                    || part.is_yield_from_expr()
            })
        };
        let written = self.variables().flat_map(|it| match bindings.get(it) {
            Some(Value::One(expr)) => vec![*expr],
            Some(Value::Many { items, .. }) => items.iter().map(|it| value_of(it.1)).collect(),
            Some(Value::Parameter(_)) | None => Vec::new(),
        });
        let effects = written.filter(|expr| has_effect(expr));
        !effects.is_sorted_by(|first, second| first.start() < second.start())
    }

    /// The edits that replace `matched`, unless they would lose a comment or not be Python.
    pub(crate) fn apply<'db>(
        &self,
        matched: ExprRef<'_>,
        bindings: &Bindings<'_>,
        context: &Context<'db>,
    ) -> Option<Editor<'db>> {
        let (mut editor, parsed) = (context.editor(), context.module().parsed());
        let mut importer = Importer::new(context.module(), matched.range());
        let (mut text, mut kept, mut from) = (String::new(), Vec::new(), 0);
        for (range, hole) in &self.holes {
            text.push_str(self.text.get(from..range.start().to_usize())?);
            from = range.end().to_usize();
            let mut quote = |variable: &str, slot| {
                let pieces = pieces(bindings.get(variable)?, slot, context, parsed.tokens())?;
                kept.extend(pieces.iter().map(|(range, _)| *range));
                Some(pieces.iter().map(|(_, text)| text).join(", "))
            };
            let filling = match hole {
                Hole::Dotted(parts) => importer.spell(&mut editor, parts)?,
                Hole::Variable(variable, slot) => quote(variable, *slot)?,
                Hole::Items(variable) => {
                    quote(variable, Slot::LOOSE).filter(|it| !it.is_empty())?
                }
            };
            // An empty `$$$REST` takes a comma with it.
            if filling.is_empty() {
                match self.text[from..].trim_start().strip_prefix(',') {
                    Some(rest) => from = self.text.len() - rest.trim_start().len(),
                    None => text.truncate(text.trim_end().trim_end_matches(',').len()),
                }
            }
            text.push_str(&filling);
        }
        text.push_str(self.text.get(from..)?);

        let text = in_place(text, matched, context, parsed.tokens())?;
        if loses_comment(&editor, matched.range(), kept) || text == context.text(matched) {
            return None;
        }
        editor.replace(matched, text);
        Some(editor)
    }
}

/// The stretches of source that `value` covers, each as it must be written in `slot`.
fn pieces(
    value: &Value<'_>,
    slot: Slot,
    context: &Context<'_>,
    tokens: &Tokens,
) -> Option<Vec<(TextRange, String)>> {
    let fitted = |expr: &Expr| vec![(expr.range(), slot.fit(expr, context.text(expr)))];
    let verbatim = |range: TextRange| (range, context.text(range).to_owned());
    let (parent, items) = match value {
        Value::One(expr) => return Some(fitted(expr)),
        Value::Parameter(name) => return Some(vec![verbatim(name.range)]),
        Value::Many { is_shifted, .. } if *is_shifted => return None,
        Value::Many { parent, items, .. } => (*parent, items),
    };
    if let [(_, ArgOrKeyword::Arg(only))] = items[..]
        && only.is_generator_expr()
    {
        return Some(fitted(only));
    }
    // Neighbours keep what lies between them: line breaks and comments.
    let mut runs: Vec<(usize, TextRange)> = Vec::new();
    for &(index, item) in items {
        let enclosed = match item {
            ArgOrKeyword::Arg(expr) => parenthesized_range(expr.into(), parent, tokens),
            ArgOrKeyword::Keyword(_) => None,
        };
        let range = enclosed.unwrap_or(item.range());
        match runs.last_mut() {
            Some(run) if run.0 + 1 == index => *run = (index, run.1.cover(range)),
            _ => runs.push((index, range)),
        }
    }
    Some(runs.into_iter().map(|(_, range)| verbatim(range)).collect())
}

/// `text` as it must be written in the place of `matched`, if it can stand there.
fn in_place(
    text: String,
    matched: ExprRef<'_>,
    context: &Context<'_>,
    tokens: &Tokens,
) -> Option<String> {
    // `f"{x=}"` prints its own source.
    let is_echoed =
        |node| matches!(node, AnyNodeRef::InterpolatedElement(it) if it.debug_text.is_some());
    if context.ancestors().any(is_echoed) {
        return None;
    }
    let enclosed = format!("({text})");
    let slot = Slot::of(matched, context.parent()?, tokens);
    let mut text = match parse_expression(&text) {
        Ok(parsed) if is_target(matched) && !is_assignable(parsed.expr()) => return None,
        Ok(parsed) if parsed.expr().range().len().to_usize() < text.len() => text,
        Ok(parsed) => slot.fit(parsed.expr(), &text),
        // A line break that brackets of the match allowed.
        Err(_) => {
            parse_expression(&enclosed).ok()?;
            if slot == Slot::Enclosed {
                text
            } else {
                enclosed
            }
        }
    };
    // `not[x]` and `f(x)if y else z`
    let source = context.module().source();
    if source[..matched.start().to_usize()].ends_with(is_word_character) {
        text.insert(0, ' ');
    }
    if source[matched.end().to_usize()..].starts_with(is_word_character) {
        text.push(' ');
    }
    Some(text)
}

fn is_target(expr: ExprRef<'_>) -> bool {
    match expr {
        ExprRef::Attribute(it) => !it.ctx.is_load(),
        ExprRef::Subscript(it) => !it.ctx.is_load(),
        ExprRef::List(it) => !it.ctx.is_load(),
        ExprRef::Tuple(it) => !it.ctx.is_load(),
        _ => false,
    }
}

fn is_assignable(expr: &Expr) -> bool {
    expr.is_attribute_expr() || expr.is_subscript_expr()
}

fn loses_comment(editor: &Editor<'_>, whole: TextRange, mut kept: Vec<TextRange>) -> bool {
    kept.push(TextRange::empty(whole.end()));
    kept.sort_by_key(|range| range.start());
    let mut from = whole.start();
    kept.into_iter().any(|range| {
        let between = TextRange::new(from.min(range.start()), range.start());
        from = from.max(range.end());
        editor.has_comments(between)
    })
}

struct HoleFinder<'a> {
    snippet: &'a Snippet<'a>,
    ancestors: Vec<AnyNodeRef<'a>>,
    holes: Vec<(TextRange, Hole)>,
    fault: Option<String>,
}

impl<'a> SourceOrderVisitor<'a> for HoleFinder<'a> {
    fn visit_expr(&mut self, expr: &'a Expr) {
        let (written, parent) = (self.snippet.written(expr), self.ancestors.last().copied());
        let is_item = matches!(
            parent,
            Some(
                AnyNodeRef::Arguments(_)
                    | AnyNodeRef::ExprList(_)
                    | AnyNodeRef::ExprTuple(_)
                    | AnyNodeRef::ExprSet(_)
            )
        );
        let is_argument = matches!(parent, Some(AnyNodeRef::Arguments(_)));
        if let Some(variable) = self.snippet.variable(expr) {
            if matches!(variable, Variable::Many(_)) && !is_item {
                self.fault = Some(format!(
                    "`{written}` can stand only among arguments, or in a list, tuple or set"
                ));
            }
            let slot = parent.map_or(Slot::LOOSE, |parent| {
                Slot::of(expr.into(), parent, self.snippet.tokens())
            });
            let hole = match (variable, parent) {
                (Variable::Many(_), Some(AnyNodeRef::ExprTuple(_) | AnyNodeRef::ExprSet(_))) => {
                    Hole::Items(written.to_owned())
                }
                _ => Hole::Variable(written.to_owned(), slot),
            };
            self.holes.push((expr.range(), hole));
        } else if let Some(parts) = self.snippet.dotted(expr) {
            self.holes.push((expr.range(), Hole::Dotted(parts)));
        } else if is_argument && expr.is_ellipsis_literal_expr() {
            self.fault = Some("`...` binds nothing: write `$$$REST` here and in `match`".into());
        } else {
            walk_expr(self, expr);
        }
    }

    fn enter_node(&mut self, node: AnyNodeRef<'a>) -> TraversalSignal {
        if let AnyNodeRef::Parameter(parameter) = node
            && self.snippet.variable(&parameter.name).is_some()
        {
            let written = self.snippet.written(&parameter.name).to_owned();
            let hole = Hole::Variable(written, Slot::LOOSE);
            self.holes.push((parameter.name.range, hole));
        }
        self.ancestors.push(node);
        TraversalSignal::Traverse
    }

    fn leave_node(&mut self, _node: AnyNodeRef<'a>) {
        self.ancestors.pop();
    }
}
