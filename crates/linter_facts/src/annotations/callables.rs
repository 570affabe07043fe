//! What is asked of a function that is handed around as a value.

use linter_source::Db;
use ruff_python_ast::{ExprLambda, StmtFunctionDef};

use super::flow::{Act, Effect, Member, effects_of_calls, effects_of_expression, effects_on};
use crate::facts::{Evidence, Facts};

impl Facts<'_> {
    /// Where `function` is given to code that awaits what it returns.
    pub fn awaited_as_callback(self, function: &StmtFunctionDef) -> Option<Evidence> {
        let effects = effects_on(self.file.definition_at(&function.name)?);
        let effect = own(effects).find(|effect| effect.act == Act::Awaits)?;
        let sentence = format!(
            "`{}` is handed to code that awaits its result",
            function.name
        );
        Some(effect.place.evidence(self.file.db(), sentence))
    }

    /// Why `lambda` cannot give way to a function that is written in C.
    pub fn lambda_needs_python(self, lambda: &ExprLambda) -> Option<Evidence> {
        needs_python(
            self.file.db(),
            &effects_of_expression(self.file, lambda.range),
        )
    }

    /// Why `function` cannot give way to a function that is written in C.
    pub fn function_needs_python(self, function: &StmtFunctionDef) -> Option<Evidence> {
        let (db, function) = (self.file.db(), self.file.definition_at(&function.name)?);
        needs_python(db, effects_on(function))
            .or_else(|| needs_python(db, &effects_of_calls(function)))
    }
}

fn own(effects: &[Effect]) -> impl Iterator<Item = &Effect> {
    effects
        .iter()
        .filter(|effect| effect.part.own == Member::Whole && effect.part.nested.is_none())
}

fn needs_python(db: &dyn Db, effects: &[Effect]) -> Option<Evidence> {
    own(effects).find_map(|effect| {
        let sentence = match effect.act {
            Act::BindsAsMethod => {
                "the function becomes a method, and those of `operator` do not bind `self`"
            }
            Act::CallsByKeyword => {
                "the function is called with a keyword, and those of `operator` take none"
            }
            Act::Inspects => {
                "the function's name or signature is read, and those of `operator` have others"
            }
            _ => return None,
        };
        Some(effect.place.evidence(db, sentence))
    })
}
