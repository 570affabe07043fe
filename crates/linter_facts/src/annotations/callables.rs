//! What code requires of a function that is passed as a value.

use linter_source::Db;
use ruff_python_ast::{ExprLambda, StmtFunctionDef};

use super::flow::{Action, Effect, Member, effects_of_calls, effects_of_expression, effects_on};
use crate::facts::{Evidence, Facts};

impl Facts<'_> {
    /// Where `function` is given to code that awaits what it returns.
    pub fn awaited_as_callback(self, function: &StmtFunctionDef) -> Option<Evidence> {
        let effects = effects_on(self.file.definition_at(&function.name)?);
        let effect = direct(effects).find(|effect| effect.action == Action::Awaits)?;
        let sentence = format!(
            "`{}` is handed to code that awaits its result",
            function.name
        );
        Some(effect.place.evidence(self.file.db(), sentence))
    }

    /// Why `lambda` cannot be replaced by a function written in C, such as `operator.add`.
    pub fn lambda_needs_python(self, lambda: &ExprLambda) -> Option<Evidence> {
        needs_python(
            self.file.db(),
            &effects_of_expression(self.file, lambda.range),
        )
    }

    /// Why `function` cannot be replaced by a function written in C.
    pub fn function_needs_python(self, function: &StmtFunctionDef) -> Option<Evidence> {
        let (db, function) = (self.file.db(), self.file.definition_at(&function.name)?);
        needs_python(db, effects_on(function))
            .or_else(|| needs_python(db, &effects_of_calls(function)))
    }
}

/// The effects on the function itself, and not on the classes that its annotations name.
fn direct(effects: &[Effect]) -> impl Iterator<Item = &Effect> {
    effects
        .iter()
        .filter(|effect| effect.part.own == Member::Whole && effect.part.nested.is_none())
}

fn needs_python(db: &dyn Db, effects: &[Effect]) -> Option<Evidence> {
    direct(effects).find_map(|effect| {
        let sentence = match effect.action {
            Action::BindsAsMethod => {
                "the function becomes a method, and those of `operator` do not bind `self`"
            }
            Action::CallsByKeyword => {
                "the function is called with a keyword, and those of `operator` take none"
            }
            Action::Inspects => {
                "the function's name or signature is read, and those of `operator` have others"
            }
            _ => return None,
        };
        Some(effect.place.evidence(db, sentence))
    })
}
