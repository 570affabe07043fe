//! What a file puts into `__all__`.

use ruff_python_ast::name::Name;
use ruff_python_ast::{self as ast, Expr};
use ruff_text_size::TextRange;
use rustc_hash::FxHashMap;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Exports {
    pub(crate) listed: FxHashMap<Name, TextRange>,
    /// Whether `__all__` exists, and is made of literal strings alone.
    is_closed: Option<bool>,
}

impl Exports {
    /// Whether a star import takes `name`, provided that the file binds it.
    pub(crate) fn include(&self, name: &str) -> bool {
        self.listed.contains_key(name) || (self.is_closed != Some(true) && !name.starts_with('_'))
    }

    /// Takes note of `added` being put into `list`, if that is `__all__`.
    pub(super) fn add(&mut self, list: &Expr, added: &Expr) {
        if list.as_name_expr().is_none_or(|it| it.id != "__all__") {
            return;
        }
        self.is_closed.get_or_insert(true);
        match added {
            Expr::StringLiteral(text) => {
                let names = text.value.to_str().split([' ', ',', '\n']);
                self.listed
                    .extend(names.map(|it| (Name::new(it), text.range)));
            }
            Expr::List(ast::ExprList { elts, .. })
            | Expr::Tuple(ast::ExprTuple { elts, .. })
            | Expr::Set(ast::ExprSet { elts, .. }) => elts.iter().for_each(|it| self.add(list, it)),
            Expr::BinOp(sum) if sum.op.is_add() => {
                self.add(list, &sum.left);
                self.add(list, &sum.right);
            }
            Expr::Starred(starred) => self.add(list, &starred.value),
            Expr::Call(call) => match (&*call.func, &*call.arguments.args) {
                (Expr::Attribute(method), _) if &method.attr == "split" => {
                    self.add(list, &method.value);
                }
                (Expr::Name(_), [inner]) => self.add(list, inner),
                _ => self.is_closed = Some(false),
            },
            _ => self.is_closed = Some(false),
        }
    }
}
