//! Identifies a finding by its code instead of its position.
//!
//! Baselines are committed, so any change to what is hashed here needs a new format version.

use itertools::Itertools;
use ruff_python_ast::find_node::covering_node;
use ruff_python_ast::token::{Token, TokenKind};
use ruff_python_ast::{AnyNodeRef, ModModule, PySourceType};
use ruff_python_parser::{Parsed, parse_unchecked_source};
use ruff_source_file::{LineRanges, SourceFile};
use ruff_text_size::{Ranged, TextRange, TextSize};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

/// How many tokens a finding may span that ends neither with a node nor with its statement.
const LONGEST_PARTIAL_RANGE: usize = 32;

pub(super) struct Fingerprint {
    /// The enclosing classes and functions, as in `Client.send`.
    pub(super) scope: String,
    /// Of the flagged code and the statement around it, less all that a formatter may change. The
    /// message has no part: it may hold a line number, a length or a type.
    pub(super) hash: String,
}

pub(crate) struct Fingerprinter {
    source: SourceFile,
    parsed: Parsed<ModModule>,
}

impl Fingerprinter {
    pub(super) fn new(source: &SourceFile) -> Self {
        let parsed =
            parse_unchecked_source(source.source_text(), PySourceType::from(source.name()));
        Self {
            source: source.clone(),
            parsed,
        }
    }

    pub(super) fn is_for(&self, source: &SourceFile) -> bool {
        self.source == *source
    }

    pub(super) fn fingerprint(&self, range: TextRange) -> Fingerprint {
        let ancestors = self.ancestors(range);
        Fingerprint {
            scope: scope(&ancestors),
            hash: hash(&self.code(range, &ancestors)),
        }
    }

    /// For the scope and hash of each finding that could be made in `scopes`, a token of each
    /// statement that it could be about.
    pub(super) fn places_by_fingerprint(
        &self,
        scopes: &[&str],
    ) -> FxHashMap<(String, String), Vec<TextRange>> {
        let mut places = FxHashMap::<_, Vec<_>>::default();
        let tokens: &[Token] = self.parsed.tokens();
        for line in tokens.split(|token| token.kind() == TokenKind::Newline) {
            let Some(first) = line.iter().find(|token| has_meaning(token)) else {
                continue;
            };
            if !scopes.contains(&&*scope(&self.ancestors(first.range()))) {
                continue;
            }
            for token in line {
                if token.kind() == TokenKind::Comment {
                    let Fingerprint { scope, hash } = self.fingerprint(token.range());
                    places.entry((scope, hash)).or_default().push(first.range());
                } else if has_meaning(token) {
                    let ancestors = self.ancestors(token.range());
                    for hash in self.hashes_from(token, &ancestors) {
                        let key = (scope(&ancestors), hash);
                        places.entry(key).or_default().push(token.range());
                    }
                }
            }
        }
        places
    }

    /// The hashes of the ranges that start with `first`.
    fn hashes_from(&self, first: &Token, ancestors: &[AnyNodeRef<'_>]) -> Vec<String> {
        let rest = first.range().cover_offset(self.parsed.syntax().end());
        let near = self.code_tokens(rest).take(LONGEST_PARTIAL_RANGE);
        // Not every node around it, which would be quadratic in a long table.
        let nodes = (ancestors.iter()).filter(|node| {
            let mut tokens = self.code_tokens(node.range());
            tokens.next().is_some_and(|it| it.start() == first.start())
        });
        let ends = near.map(Ranged::end).chain(nodes.map(Ranged::end));
        let surroundings = self.surroundings(first, ancestors);
        let codes = ends.map(|end| self.spelling(first.range().cover_offset(end)) + &surroundings);
        codes.map(|code| hash(&code)).unique().collect()
    }

    /// The nodes around the start of `range`, the innermost first.
    fn ancestors(&self, range: TextRange) -> Vec<AnyNodeRef<'_>> {
        let module = self.parsed.syntax();
        let start = self.code_tokens(range).next().map_or(range, Ranged::range);
        if range == TextRange::default() || !module.range().contains_range(start) {
            return Vec::new();
        }
        covering_node(module.into(), start).ancestors().collect()
    }

    fn code(&self, range: TextRange, ancestors: &[AnyNodeRef<'_>]) -> String {
        // A finding about the file as a whole.
        if range == TextRange::default() {
            return String::new();
        }
        if let Some(code) = self.comment_and_its_statement(range.start()) {
            return code;
        }
        let text = self.source.source_text();
        let Some(first) = self.code_tokens(range).next().filter(|token| {
            token.start() >= range.start() || !text.contains_line_break(token.range())
        }) else {
            // In white space, or on one line of a long string.
            return bare(text.line_str(range.start())).collect();
        };
        self.spelling(range) + &self.surroundings(first, ancestors)
    }

    fn surroundings(&self, first: &Token, ancestors: &[AnyNodeRef<'_>]) -> String {
        let mut code = String::from("\n");
        code.push_str(&self.spelling(context(first, ancestors)));
        if let Some(import) = ancestors.iter().find_map(|node| node.stmt_import_from()) {
            code.push('\n');
            code.push_str(import.module.as_deref().unwrap_or_default());
        }
        code
    }

    /// If `offset` is in a comment. A formatter may move it to another line of the same statement.
    fn comment_and_its_statement(&self, offset: TextSize) -> Option<String> {
        let tokens: &[Token] = self.parsed.tokens();
        let (before, rest) = tokens.split_at(tokens.partition_point(|token| token.end() <= offset));
        let comment = rest
            .first()
            .filter(|it| it.kind() == TokenKind::Comment && it.start() <= offset)?;
        let mut code: String = bare(&self.source.source_text()[comment.range()]).collect();
        let statement = before
            .iter()
            .rev()
            .take_while(|token| token.kind() != TokenKind::Newline);
        if let Some(first) = statement.filter(|token| has_meaning(token)).last() {
            code.push_str(&self.spelling(first.range().cover_offset(self.parsed.syntax().end())));
        }
        Some(code)
    }

    /// The tokens that overlap `range` and carry meaning, up to the end of the statement or the block
    /// header in which it starts.
    fn code_tokens(&self, range: TextRange) -> impl Iterator<Item = &Token> {
        use TokenKind::*;
        let tokens: &[Token] = self.parsed.tokens();
        let tokens = &tokens[tokens.partition_point(|token| token.end() <= range.start())..];
        let is_header = tokens.first().is_some_and(|token| {
            matches!(
                token.kind(),
                If | Elif | Else | For | While | With | Try | Except | Def | Class | Async | Case
            )
        });
        let mut depth = 0;
        tokens
            .iter()
            .take_while(move |token| {
                match token.kind() {
                    Lpar | Lsqb | Lbrace => depth += 1,
                    Rpar | Rsqb | Rbrace => depth -= 1,
                    Colon if is_header && depth == 0 => return false,
                    Newline | Semi => return false,
                    _ => {}
                }
                token.start() < range.end()
            })
            .filter(|token| has_meaning(token))
    }

    fn spelling(&self, range: TextRange) -> String {
        let mut spelling = String::new();
        for token in self.code_tokens(range) {
            let text = &self.source.source_text()[token.range()];
            match token.kind() {
                TokenKind::FStringStart | TokenKind::TStringStart => {}
                TokenKind::String => {
                    spelling.extend(bare(text.trim_start_matches(char::is_alphabetic)));
                }
                TokenKind::Int | TokenKind::Float | TokenKind::Complex => {
                    let number = text.to_lowercase().replace('_', "");
                    let value = number.trim_end_matches('j').parse::<f64>();
                    spelling.push_str(&value.map_or(number, |value| value.to_string()));
                }
                _ => spelling.extend(bare(text)),
            }
        }
        spelling
    }
}

/// The statement that `first` is in, or just its own part of one that lists unrelated things.
fn context(first: &Token, ancestors: &[AnyNodeRef<'_>]) -> TextRange {
    let mut context = first.range();
    for node in ancestors {
        if matches!(
            node,
            AnyNodeRef::ModModule(_)
                | AnyNodeRef::StmtImport(_)
                | AnyNodeRef::StmtImportFrom(_)
                | AnyNodeRef::StmtFunctionDef(_)
                | AnyNodeRef::StmtClassDef(_)
                | AnyNodeRef::Parameters(_)
                | AnyNodeRef::ExprList(_)
                | AnyNodeRef::ExprTuple(_)
                | AnyNodeRef::ExprSet(_)
                | AnyNodeRef::ExprDict(_)
        ) {
            break;
        }
        context = node.range();
        if node.is_statement()
            || matches!(
                node,
                AnyNodeRef::Keyword(_)
                    | AnyNodeRef::ElifElseClause(_)
                    | AnyNodeRef::ExceptHandlerExceptHandler(_)
                    | AnyNodeRef::MatchCase(_)
            )
        {
            break;
        }
    }
    context
}

fn has_meaning(token: &Token) -> bool {
    use TokenKind::*;
    !token.kind().is_trivia() && !matches!(token.kind(), Indent | Dedent | Lpar | Rpar | Comma)
}

fn hash(code: &str) -> String {
    format!("{:016x}", xxh3_64(code.as_bytes()))
}

fn scope(ancestors: &[AnyNodeRef<'_>]) -> String {
    ancestors.iter().rev().filter_map(scope_name).join(".")
}

fn scope_name<'a>(node: &AnyNodeRef<'a>) -> Option<&'a str> {
    match node {
        AnyNodeRef::StmtFunctionDef(function) => Some(&function.name),
        AnyNodeRef::StmtClassDef(class) => Some(&class.name),
        _ => None,
    }
}

/// Leaves out the characters that formatters add and remove.
fn bare(text: &str) -> impl Iterator<Item = char> {
    text.chars()
        .filter(|it| !it.is_whitespace() && !"\"'\\(),\u{feff}".contains(*it))
}
