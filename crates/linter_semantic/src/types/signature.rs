//! The types that a function declares for its parameters and its result.

use ruff_db::files::FileRange;
use ruff_python_ast as ast;
use ruff_text_size::Ranged;

use super::function::Function;
use super::tree::Type;

/// A parameter of a [`Function`].
#[derive(Clone, Debug)]
pub struct Parameter<'db> {
    /// Its name, without stars.
    pub name: String,
    /// How an argument reaches it.
    pub kind: ParameterKind,
    /// The type of one argument, if it is annotated.
    pub declared_type: Option<Type<'db>>,
    /// Whether it has a default value.
    pub has_default: bool,
    /// Its name and annotation, for a label.
    pub place: FileRange,
}

/// How an argument reaches a [`Parameter`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParameterKind {
    /// Before `/`.
    PositionalOnly,
    /// By position or by name.
    Ordinary,
    /// `*args`.
    Variadic,
    /// After `*`.
    KeywordOnly,
    /// `**kwargs`.
    KeywordVariadic,
}

impl<'db> Function<'db> {
    /// What its return annotation says. For an `async def`, that is the awaited result.
    pub fn declared_return_type(self) -> Option<Type<'db>> {
        Some(
            self.module()
                .checked_type_of(self.header().returns.as_deref()?),
        )
    }

    /// The names of the parameters that take an argument by position, `self` included. Unlike
    /// [`parameters`](Self::parameters), it infers nothing.
    pub fn positional_names(self) -> Vec<String> {
        let all = &self.header().parameters;
        let positional = all.posonlyargs.iter().chain(&all.args);
        positional
            .map(|parameter| parameter.name().to_string())
            .collect()
    }

    /// Its parameters in order, `self` included.
    pub fn parameters(self) -> Vec<Parameter<'db>> {
        self.parameters_of(&self.header(), |parameter| self.type_of(parameter))
    }

    /// Like [`parameters`](Self::parameters), without their types. This is much cheaper, and an
    /// edit of the function's body does not bear on it.
    pub fn untyped_parameters(self) -> Vec<Parameter<'db>> {
        self.parameters_of(&self.header(), |_| None)
    }

    /// The type that the annotation of the parameter `name` declares for one argument.
    pub fn parameter_type(self, name: &str) -> Option<Type<'db>> {
        let syntax = self.header();
        self.type_of(syntax.parameters.iter().find(|it| it.name() == name)?)
    }

    fn type_of(self, parameter: ast::AnyParameterRef<'_>) -> Option<Type<'db>> {
        let module = self.module();
        match parameter {
            ast::AnyParameterRef::NonVariadic(parameter) => {
                let definition = module.index().try_definition(&parameter.parameter)?;
                module.global_scope().binding(definition).declared_type()
            }
            ast::AnyParameterRef::Variadic(parameter) => {
                Some(module.checked_type_of(parameter.annotation()?))
            }
        }
    }

    fn parameters_of(
        self,
        syntax: &ast::StmtFunctionDef,
        declared_type: impl Fn(ast::AnyParameterRef<'_>) -> Option<Type<'db>>,
    ) -> Vec<Parameter<'db>> {
        let (file, all) = (self.module().file(), &syntax.parameters);
        let kinds = [
            (ParameterKind::PositionalOnly, all.posonlyargs.len()),
            (ParameterKind::Ordinary, all.args.len()),
            (ParameterKind::Variadic, all.vararg.iter().len()),
            (ParameterKind::KeywordOnly, all.kwonlyargs.len()),
            (ParameterKind::KeywordVariadic, all.kwarg.iter().len()),
        ];
        let kinds = (kinds.into_iter()).flat_map(|(kind, count)| std::iter::repeat_n(kind, count));
        let parameters = all.iter().zip(kinds).map(|(parameter, kind)| Parameter {
            name: parameter.name().to_string(),
            kind,
            declared_type: declared_type(parameter),
            has_default: parameter.default().is_some(),
            place: FileRange::new(file, parameter.as_parameter().range()),
        });
        parameters.collect()
    }
}
