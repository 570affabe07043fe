//! The resolver's answers, in the terms of the facade.

use linter_index::View;
use linter_semantic::Module;
use ruff_python_ast::Expr;
use ruff_text_size::{Ranged, TextRange, TextSize};

use crate::facts::{Evidence, Facts};

/// One thing that a name may stand for, and the way there.
#[derive(Debug, Clone, Default)]
pub struct Origin<'db>(linter_index::Origin<'db>);

impl<'db> Origin<'db> {
    /// Whether it goes by this name on the way. `typing.X` stands for `typing_extensions.X` too.
    pub fn is(&self, qualified: &str) -> bool {
        self.0.is(qualified)
    }

    /// The qualified names that it goes by, from the nearest to the one that defines it.
    pub fn names(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.0.names()
    }

    /// The module that defines it, and the name in the definition.
    pub fn definition(&self) -> Option<(Module<'db>, TextRange)> {
        let definition = self.0.definition()?;
        Some((Facts::at(definition.file).module(), definition.range()))
    }

    /// Evidence at the last place on the way that is in the team's own code.
    pub fn evidence(&self, sentence: impl Into<String>) -> Option<Evidence> {
        let steps = &self.0.steps;
        let own = steps.iter().rfind(|step| step.file.is_first_party());
        Some(Evidence::at(*own.or(steps.first())?, sentence))
    }
}

impl<'db> From<linter_index::Origin<'db>> for Origin<'db> {
    fn from(origin: linter_index::Origin<'db>) -> Self {
        Self(origin)
    }
}

impl<'db> Facts<'db> {
    /// What a name or dotted name may stand for: several things where branches bind it differently.
    pub fn origins(self, expr: &Expr, view: View) -> Vec<Origin<'db>> {
        self.file
            .origins(expr, view)
            .into_iter()
            .map(Origin)
            .collect()
    }

    /// Like [`Self::origins`], for a dotted name as if it stood at `offset`.
    pub fn origins_at(self, dotted: &str, offset: TextSize, view: View) -> Vec<Origin<'db>> {
        self.file
            .origins_at(dotted, offset, view)
            .into_iter()
            .map(Origin)
            .collect()
    }

    /// The origin by which `expr` is one of these qualified names to a type checker.
    pub fn really(self, expr: &Expr, qualified: &[&str]) -> Option<Origin<'db>> {
        self.file.really(expr, qualified).map(Origin)
    }
}
