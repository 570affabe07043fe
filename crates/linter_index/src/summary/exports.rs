//! What a file puts into `__all__`.

use ruff_python_ast::name::Name;
use ruff_python_ast::{self as ast, Expr};
use ruff_text_size::TextRange;
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Exports {
    /// Sorted.
    pub(super) listed: Vec<Name>,
    /// Whether `__all__` exists, and is made of literal strings alone.
    pub(super) is_closed: bool,
}

impl Exports {
    /// The position of `name` among the listed names.
    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        (self.listed)
            .binary_search_by(|listed| listed.as_str().cmp(name))
            .ok()
    }

    pub fn lists(&self, name: &str) -> bool {
        self.position(name).is_some()
    }

    /// Whether a star import takes `name`, provided that the file binds it.
    pub fn include(&self, name: &str) -> bool {
        self.lists(name) || (!self.is_closed && !name.starts_with('_'))
    }
}

#[derive(Default)]
pub(super) struct ExportsBuilder {
    listed: Vec<(Name, TextRange)>,
    is_closed: Option<bool>,
}

impl ExportsBuilder {
    /// Takes note of `added` being put into `list`, if that is `__all__`.
    pub(super) fn add(&mut self, list: &Expr, added: &Expr) {
        if list.as_name_expr().is_none_or(|name| name.id != "__all__") {
            return;
        }
        self.is_closed.get_or_insert(true);
        match added {
            Expr::StringLiteral(text) => {
                let names = text.value.to_str().split([' ', ',', '\n']);
                (self.listed).extend(names.map(|name| (Name::new(name), text.range)));
            }
            Expr::List(ast::ExprList { elts, .. })
            | Expr::Tuple(ast::ExprTuple { elts, .. })
            | Expr::Set(ast::ExprSet { elts, .. }) => {
                elts.iter().for_each(|item| self.add(list, item));
            }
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

    /// The exports, and the string that lists each.
    pub(super) fn finish(mut self) -> (Exports, Vec<TextRange>) {
        self.listed.sort_by(|one, other| one.0.cmp(&other.0));
        self.listed.dedup_by(|one, other| one.0 == other.0);
        let (listed, places) = self.listed.into_iter().unzip();
        let is_closed = self.is_closed == Some(true);
        (Exports { listed, is_closed }, places)
    }
}
