//! Runs all the custom rules of one file in the one visit.
//!
//! Patterns are indexed by their [head](crate::head), so a node costs a few look-ups however many
//! rules there are.

use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering};

use linter_plugin::ast::statement_visitor::{StatementVisitor, walk_stmt};
use linter_plugin::ast::{AnyNodeRef, ExprRef, NodeKind, Stmt};
use linter_plugin::{Context, Meta, Module, Rule};
use rustc_hash::FxHashMap;

use crate::pattern::Pattern;
use crate::{CustomRule, head, names};

/// The rules of one module.
#[derive(Default)]
pub struct RuleSet {
    by_kind: Vec<OfKind>,
}

/// The patterns for one kind of node.
struct OfKind {
    kind: &'static NodeKind,
    /// That of any of the rules. Each finding has its own rule's.
    meta: &'static Meta,
    by_word: FxHashMap<Cow<'static, str>, Vec<Candidate>>,
    /// Present if a pattern can match under another name.
    imports: Option<Imports>,
    tried: AtomicUsize,
}

type Candidate = (&'static CustomRule, &'static Pattern);

impl RuleSet {
    pub fn new(rules: &[&'static CustomRule], module: Module<'_>) -> Self {
        let (mut by_kind, mut imports) = (Vec::<OfKind>::new(), None);
        for &rule in rules {
            for pattern in rule.patterns() {
                let dotted = pattern.dotted.as_deref();
                let originals = dotted.map_or_else(Vec::new, |name| names::originals(module, name));
                for kind in pattern.kinds() {
                    let known = by_kind.iter().position(|group| group.kind == kind);
                    let index = known.unwrap_or_else(|| {
                        by_kind.push(OfKind::new(kind, rule.meta()));
                        by_kind.len() - 1
                    });
                    let group = &mut by_kind[index];
                    let originals = originals.iter().cloned().map(Cow::Owned);
                    for word in originals.chain([Cow::Borrowed(pattern.word.as_str())]) {
                        group.by_word.entry(word).or_default().push((rule, pattern));
                    }
                    if dotted.is_some() && group.imports.is_none() {
                        let imports = imports.get_or_insert_with(|| Imports::of(module));
                        group.imports = Some(imports.clone());
                    }
                }
            }
        }
        Self { by_kind }
    }

    /// What to hand to the visitor.
    pub fn rules(&self) -> impl Iterator<Item = &dyn Rule> {
        self.by_kind.iter().map(|group| group as &dyn Rule)
    }

    /// How many times a pattern has been compared with a node.
    pub fn patterns_tried(&self) -> usize {
        let groups = self.by_kind.iter();
        groups.map(|it| it.tried.load(Ordering::Relaxed)).sum()
    }
}

impl OfKind {
    fn new(kind: &'static NodeKind, meta: &'static Meta) -> Self {
        Self {
            kind,
            meta,
            by_word: FxHashMap::default(),
            imports: None,
            tried: AtomicUsize::new(0),
        }
    }

    /// The other words of the index that `expr` goes by: `get` for `fetch(url)`, after
    /// `from requests import get as fetch`.
    fn aliases(&self, expr: ExprRef<'_>, module: Module<'_>) -> Vec<&str> {
        let subject = head::subject(expr);
        let (Some(Imports(imports)), Some(root)) = (&self.imports, names::root(subject)) else {
            return Vec::new();
        };
        let imported = imports.get(root.id.as_str());
        // A name that is called may be an assigned alias too. To resolve every variable costs too much.
        let is_called_name = matches!((expr, subject), (ExprRef::Call(_), ExprRef::Name(_)));
        if imported.is_none() && !is_called_name {
            return Vec::new();
        }
        let symbols = names::resolve(module, subject);
        let originals = imported.into_iter().flatten().map(String::as_str);
        let originals = originals.filter(|_| matches!(subject, ExprRef::Name(_)));
        let words = symbols.iter().filter_map(names::own_name).chain(originals);
        let mut known: Vec<_> = words
            .filter(|word| !word.is_empty() && *word != head::word(expr))
            .filter_map(|word| Some(&**self.by_word.get_key_value(word)?.0))
            .collect();
        known.sort_unstable();
        known.dedup();
        known
    }
}

impl Rule for OfKind {
    fn meta(&self) -> &'static Meta {
        self.meta
    }

    fn kinds(&self) -> &'static [NodeKind] {
        std::slice::from_ref(self.kind)
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let is_binding = matches!(node, AnyNodeRef::ExprName(name) if !name.ctx.is_load());
        let Some(expr) = node.as_expr_ref().filter(|_| !is_binding) else {
            return;
        };
        let word = Some(head::word(expr)).filter(|word| !word.is_empty());
        let aliases = self.aliases(expr, context.module());
        let mut reported = Vec::new();
        for word in word.into_iter().chain([""]).chain(aliases.iter().copied()) {
            for &(rule, pattern) in self.by_word.get(word).into_iter().flatten() {
                self.tried.fetch_add(1, Ordering::Relaxed);
                if !reported.contains(&rule.meta().code)
                    && let Some(finding) = rule.check(pattern, expr, context)
                {
                    reported.push(rule.meta().code);
                    context.report(finding);
                }
            }
        }
    }
}

/// The names that a module's imports bind in any scope, each with those that it renames.
#[derive(Clone, Default)]
struct Imports(FxHashMap<String, Vec<String>>);

impl Imports {
    fn of(module: Module<'_>) -> Self {
        let mut imports = Self::default();
        imports.visit_body(module.parsed().suite());
        imports
    }
}

impl StatementVisitor<'_> for Imports {
    fn visit_stmt(&mut self, statement: &Stmt) {
        let aliases = match statement {
            Stmt::Import(import) => &import.names[..],
            Stmt::ImportFrom(import) => &import.names[..],
            _ => return walk_stmt(self, statement),
        };
        for alias in aliases {
            let mut parts = alias.name.split('.');
            let (bound, original) = match &alias.asname {
                Some(name) => (name.as_str(), parts.next_back()),
                None => (parts.next().unwrap_or_default(), None),
            };
            let originals = self.0.entry(bound.to_owned()).or_default();
            originals.extend(original.map(str::to_owned));
        }
    }
}
