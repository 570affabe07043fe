//! Searches for evidence beyond the code of a finding.

use linter_facts::Evidence;
use linter_index::syntax::{find_expression, last_name};
use linter_semantic::Module;
use ruff_python_ast::{AnyNodeRef, Expr, Stmt, StmtFunctionDef};
use ruff_text_size::{Ranged, TextRange};

use super::case::Case;

/// How many calls deep the file's functions are read. Helpers of helpers are seldom small.
const MAX_CALLS: usize = 2;

/// How many files are parsed in search of a use. A word in more is too common to be evidence.
const MAX_FILES: usize = 20;

impl<'a> Case<'a> {
    /// The function of this file that `callee` names, directly or as a method of `self`.
    pub(super) fn own_function(&self, callee: &Expr) -> Option<&'a StmtFunctionDef> {
        let module = self.facts.module();
        match callee {
            Expr::Name(name) => {
                let binding = module
                    .only_binding(name)
                    .filter(|it| it.module() == module)?;
                binding.as_function()?;
                let mut around = self.covering(binding.place().range()).into_iter();
                around.find_map(AnyNodeRef::stmt_function_def)
            }
            Expr::Attribute(method) if last_name(&method.value) == Some("self") => {
                let class = self
                    .covering(method.range)
                    .into_iter()
                    .find_map(AnyNodeRef::stmt_class_def)?;
                let mut methods = class.body.iter().filter_map(Stmt::as_function_def_stmt);
                methods.find(|it| it.name.id == method.attr.id)
            }
            _ => None,
        }
    }

    /// An expression in `body`, or in a function of this file that it calls.
    pub(super) fn find_through_calls(
        &self,
        body: &'a [Stmt],
        is_wanted: &dyn Fn(&Expr) -> bool,
    ) -> Option<&'a Expr> {
        let mut bodies = vec![body];
        for _ in 0..=MAX_CALLS {
            let mut called = Vec::new();
            let found = bodies.iter().find_map(|body| {
                find_expression(body, |expr| {
                    called.extend(
                        expr.as_call_expr()
                            .and_then(|it| self.own_function(&it.func)),
                    );
                    is_wanted(expr).then_some(expr)
                })
            });
            if found.is_some() {
                return found;
            }
            called.sort_by_key(|it| it.range.start());
            called.dedup_by_key(|it| it.range);
            bodies = called.into_iter().map(|it| &it.body[..]).collect();
        }
        None
    }

    /// The first name or attribute in this file that is one of `words`.
    pub(super) fn mention(&self, words: &[&str]) -> Option<&'a Expr> {
        words.iter().find(|it| self.source().contains(**it))?;
        find_expression(&self.syntax().body, |expr| {
            words.contains(&last_name(expr)?).then_some(expr)
        })
    }

    /// Evidence at the first answer of `ask`, in this file or another that uses `word` and
    /// one of `clues`.
    pub(super) fn find_near(
        &self,
        word: &str,
        clues: &[&str],
        sentence: &str,
        ask: &dyn Fn(&Expr) -> Option<TextRange>,
    ) -> Option<Evidence> {
        if let Some(place) = find_expression(&self.syntax().body, ask) {
            return Some(self.facts.evidence(place, sentence));
        }
        let module = self.facts.module();
        let users = module.indexed().cluster().users(module.db(), word);
        let others = users
            .map(|(file, _)| file)
            .filter(|it| it.id() != module.file() && clues.iter().any(|clue| it.mentions(clue)));
        others.take(MAX_FILES).find_map(|file| {
            let place = find_expression(
                &Module::new(module.db(), file.id()).parsed().syntax().body,
                ask,
            )?;
            Some(Evidence::new(file.id(), place, sentence))
        })
    }

    /// Evidence that the project defines `method` for the class of `operand`.
    pub(super) fn overrides(
        &self,
        operand: &Expr,
        method: &str,
        predicate: &str,
    ) -> Option<Evidence> {
        self.facts.operand_of(operand, predicate, |class, _| {
            (class.member(method)).is_some_and(|it| it.class.module().is_first_party())
        })
    }
}
