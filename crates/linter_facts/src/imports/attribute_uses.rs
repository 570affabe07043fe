//! The places where a file takes a name out of a module without importing the name.

use linter_index::syntax::{dotted, last_name, string_value};
use linter_index::{Code, Form, ImportPath, IndexedFile, Occurrence, View};
use ruff_python_ast::{self as ast, AnyNodeRef, Expr};
use ruff_python_stdlib::identifiers::is_identifier;
use ruff_text_size::{Ranged, TextRange};

/// Parts of the names of functions that take a module's attribute as a string.
const TAKE_NAMES: &[&str] = &[
    "delattr", "getattr", "hasattr", "import", "locate", "patch", "resolve", ".setattr", "spy",
];

/// `config.name`, `"config.name"` or `patch.object(config, "name")`.
pub(super) struct AttributeUse {
    owner: Owner,
    pub(super) range: TextRange,
}

enum Owner {
    Path(ImportPath),
    /// A dotted name in the file.
    Name(String),
}

impl AttributeUse {
    /// What the `occurrence` of `name` in `file` takes it from, if that may be a module.
    pub(super) fn at(
        file: IndexedFile<'_>,
        code: &Code,
        name: &str,
        occurrence: &Occurrence,
    ) -> Option<Self> {
        let nodes = code.covering(file, occurrence.range);
        if occurrence.form == Form::Attribute {
            let attribute = nodes.get(1)?.expr_attribute()?;
            return Some(Self {
                owner: Owner::of(&attribute.value)?,
                range: attribute.range,
            });
        }
        let call = nodes.iter().find_map(|node| node.expr_call());
        let by_call = call.and_then(|call| Self::in_call(file, call, name, occurrence.range));
        by_call.or_else(|| {
            let literal = nodes
                .iter()
                .find_map(|node| AnyNodeRef::expr_string_literal(*node))?;
            let text = literal.value.to_str();
            let is_path = text
                .rsplit_once('.')
                .is_some_and(|(_, end)| !is_extension(end));
            Self::in_path(text, name, literal.range).filter(|_| is_path || text.contains(':'))
        })
    }

    /// Takes `"a.b.c"` or `"a.b:c"` to name `b` in `a`, and `c` in `a.b`.
    fn in_path(text: &str, name: &str, range: TextRange) -> Option<Self> {
        let mut separators = text.rmatch_indices(['.', ':']).map(|(at, _)| at);
        let at = separators.find(|at| text[at + 1..].split(['.', ':']).next() == Some(name))?;
        text.split(['.', ':']).all(is_identifier).then(|| Self {
            owner: Owner::Path(ImportPath::absolute(&text[..at])),
            range,
        })
    }

    fn in_call(
        file: IndexedFile<'_>,
        call: &ast::ExprCall,
        name: &str,
        word: TextRange,
    ) -> Option<Self> {
        let callee = dotted(&call.func)
            .filter(|callee| TAKE_NAMES.iter().any(|part| callee.contains(part)))?;
        let target = call.arguments.find_argument_value("target", 0)?;
        let text = constant_text(file, target);
        if target.range().contains_range(word) {
            return Self::in_path(&text?, name, target.range());
        }
        let owner = text
            .map(|path| Owner::Path(ImportPath::absolute(&path)))
            .or_else(|| Owner::of(target))?;
        let range = if callee.ends_with(".multiple") {
            call.arguments.find_keyword(name)?.arg.as_ref()?.range
        } else {
            call.arguments
                .find_argument_value("attribute", 1)
                .filter(|it| string_value(it) == Some(name))?
                .range()
        };
        Some(Self { owner, range })
    }

    /// Whether this, in `user`, takes the name from `source`.
    pub(super) fn is_of(&self, source: IndexedFile<'_>, user: IndexedFile<'_>, view: View) -> bool {
        match &self.owner {
            Owner::Path(path) => {
                path.resolve(user, view).and_then(|module| module.id()) == Some(source.id())
            }
            Owner::Name(name) => user
                .origins_at(name, self.range.start(), view)
                .iter()
                .any(|origin| origin.is_module(source)),
        }
    }
}

impl Owner {
    fn of(expr: &Expr) -> Option<Self> {
        (ImportPath::of_dynamic_import(expr).map(Self::Path))
            .or_else(|| dotted(expr).map(Self::Name))
    }
}

/// The value of a string that is put together from literals, constants and `__name__`.
fn constant_text(file: IndexedFile<'_>, expr: &Expr) -> Option<String> {
    match expr {
        Expr::StringLiteral(text) => Some(text.value.to_string()),
        Expr::BinOp(sum) if sum.op.is_add() => {
            Some(constant_text(file, &sum.left)? + &constant_text(file, &sum.right)?)
        }
        Expr::FString(text) => (text.value.elements())
            .map(|element| match element {
                ast::InterpolatedStringElement::Literal(literal) => Some(literal.value.to_string()),
                ast::InterpolatedStringElement::Interpolation(field) => {
                    constant_text(file, &field.expression)
                }
            })
            .collect(),
        Expr::Name(name) if name.id == "__name__" => file.name().map(str::to_owned),
        Expr::Attribute(attribute) if last_name(expr) == Some("__name__") => file
            .origins(&attribute.value, View::RunTime)
            .pop()?
            .names()
            .last()
            .map(str::to_owned),
        Expr::Name(name) => {
            let constant = file.scope_of(&name.id, name.start())?.get(&name.id).pop()?;
            constant.read_value(|value| string_value(value).map(str::to_owned))
        }
        _ => None,
    }
}

/// Alone, `"config.json"` is the name of a file, and not of a module's attribute.
fn is_extension(end: &str) -> bool {
    end.len() <= "parquet".len() && end.bytes().all(|byte| byte.is_ascii_lowercase())
}
