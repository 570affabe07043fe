//! What is asked of a function that is handed around as a value.

use ruff_python_ast::{ExprLambda, StmtFunctionDef};

use super::definition::Definition;
use super::flow::{Act, Effect, Member, effects_of_calls, effects_of_expression, effects_on};
use super::{Evidence, Facts};

impl Facts<'_> {
    /// Where `function` is given to code that awaits what it returns.
    pub fn awaited_as_callback(self, function: &StmtFunctionDef) -> Option<Evidence> {
        let effects = effects_on(
            self.module.db(),
            Definition::new(self.module, &function.name),
        );
        let effect = own(effects).find(|it| it.act == Act::Awaits)?;
        let sentence = format!(
            "`{}` is handed to code that awaits its result",
            function.name
        );
        Some(Evidence::new(effect.file, effect.range, sentence))
    }

    /// Why `lambda` cannot give way to a function that is written in C.
    pub fn lambda_needs_python(self, lambda: &ExprLambda) -> Option<Evidence> {
        needs_python(&effects_of_expression(self.module, lambda.range))
    }

    /// Why `function` cannot give way to a function that is written in C.
    pub fn function_needs_python(self, function: &StmtFunctionDef) -> Option<Evidence> {
        let (db, definition) = (
            self.module.db(),
            Definition::new(self.module, &function.name),
        );
        needs_python(effects_on(db, definition))
            .or_else(|| needs_python(effects_of_calls(db, definition)))
    }
}

fn own(effects: &[Effect]) -> impl Iterator<Item = &Effect> {
    effects
        .iter()
        .filter(|it| it.part.own == Member::Whole && it.part.nested.is_none())
}

fn needs_python(effects: &[Effect]) -> Option<Evidence> {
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
        Some(Evidence::new(effect.file, effect.range, sentence))
    })
}
