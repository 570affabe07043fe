//! Builds the edits of one fix.

mod annotation_style;
mod annotations;
mod class_names;
mod expressions;
mod imports;
mod reorder;
mod statements;

use linter_semantic::Module;
use ruff_db::parsed::ParsedModuleRef;
use ruff_db::source::SourceText;
use ruff_diagnostics::{Applicability, Edit};
use ruff_python_ast::token::{Token, TokenKind};
use ruff_python_codegen::Stylist;
use ruff_text_size::{Ranged, TextRange, TextSize};

use crate::Fix;

/// Collects edits to one module, in its own line ends and indentation.
///
/// A method that returns `None` cannot make its edit there, and the fix should not be offered.
pub struct Editor<'a> {
    module: Module<'a>,
    source: SourceText,
    tree: ParsedModuleRef,
    style: Stylist<'static>,
    edits: Vec<Edit>,
}

impl<'a> Editor<'a> {
    /// An editor for any module. A fix may edit only [first-party](Module::is_first_party) ones.
    pub fn new(module: Module<'a>) -> Self {
        let (source, tree) = (module.source(), module.parsed());
        Self {
            module,
            style: Stylist::from_tokens(tree.tokens(), &source).into_owned(),
            source,
            tree,
            edits: Vec::new(),
        }
    }

    /// Puts `text`, which may be empty, in the place of a node.
    pub fn replace(&mut self, node: impl Ranged, text: impl Into<String>) {
        let text = text.into();
        self.edits.push(if text.is_empty() {
            Edit::range_deletion(node.range())
        } else {
            Edit::range_replacement(text, node.range())
        });
    }

    /// Adds `text` at an offset.
    pub fn insert(&mut self, at: TextSize, text: impl Into<String>) {
        let text = text.into();
        if !text.is_empty() {
            self.edits.push(Edit::insertion(text, at));
        }
    }

    /// Puts text on both sides of a node, whose own text and comments stay as they are.
    pub fn wrap(&mut self, node: impl Ranged, before: &str, after: &str) {
        self.insert(node.start(), before);
        self.insert(node.end(), after);
    }

    /// Whether there is a comment in a node, which replacing it would lose.
    pub fn has_comments(&self, node: impl Ranged) -> bool {
        self.tokens_in(node.range())
            .any(|it| it.kind() == TokenKind::Comment)
    }

    fn tokens_in(&self, range: TextRange) -> impl Iterator<Item = &Token> {
        let tokens = self.tree.tokens();
        let from = tokens.partition_point(|token| token.start() < range.start());
        tokens
            .iter()
            .skip(from)
            .take_while(move |it| it.start() < range.end())
    }

    /// The edits as a fix that keeps behaviour and comments.
    pub fn safe_fix(self, title: impl Into<String>) -> Fix {
        self.finish(title.into(), Applicability::Safe)
    }

    /// The edits as a fix that may change behaviour.
    pub fn unsafe_fix(self, title: impl Into<String>) -> Fix {
        self.finish(title.into(), Applicability::Unsafe)
    }

    fn finish(self, title: String, applicability: Applicability) -> Fix {
        let file = self.module.file();
        Fix {
            title,
            applicability,
            edits: self.edits.into_iter().map(|edit| (file, edit)).collect(),
        }
    }

    /// Rewrites `range` as it is, so that a fix which would remove it waits for the next round.
    fn keep(&mut self, range: TextRange) {
        if !self.edits.iter().any(|edit| edit.range() == range) {
            self.replace(range, self.text(range).to_owned());
        }
    }

    fn text(&self, range: TextRange) -> &str {
        self.source.get(range.to_std_range()).unwrap_or_default()
    }
}
