//! What a rule can see from a node.

use std::cell::RefCell;

use linter_semantic::types::{Type, TypeTable, witness};
use linter_semantic::{Mode, Module};
use ruff_db::files::FileRange;
use ruff_db::source::SourceText;
use ruff_python_ast::{self as ast, AnyNodeRef, ExprRef};
use ruff_text_size::Ranged;
use serde::de::DeserializeOwned;

use crate::facts::Facts;
use crate::{Editor, Finding, Options, OptionsError};

/// How many characters of code a message quotes.
const MAX_QUOTE: usize = 40;

/// Hides the table's lifetime, in which it is invariant. `Context` is covariant, and must stay so.
trait Types {
    fn type_of(&self, expr: ExprRef<'_>, mode: Mode) -> Type<'_>;
}

impl Types for TypeTable<'_> {
    fn type_of(&self, expr: ExprRef<'_>, mode: Mode) -> Type<'_> {
        TypeTable::type_of(self, expr, mode)
    }
}

/// The surroundings of the node that a rule is checking, and where its findings go.
pub struct Context<'a> {
    pub(crate) module: Module<'a>,
    types: &'a dyn Types,
    source: SourceText,
    options: &'a toml::Table,
    /// What the rule that is running asks for.
    pub(crate) reports_unreachable_code: bool,
    /// Outermost first.
    pub(crate) ancestors: Vec<AnyNodeRef<'a>>,
    pub(crate) findings: RefCell<Vec<Finding>>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        module: Module<'a>,
        types: &'a TypeTable<'_>,
        options: &'a toml::Table,
    ) -> Self {
        Self {
            module,
            types,
            source: module.source(),
            options,
            reports_unreachable_code: false,
            ancestors: Vec::new(),
            findings: RefCell::default(),
        }
    }

    /// Reports a finding, unless it lies in code that cannot run.
    pub fn report(&self, finding: Finding) {
        if self.reports_unreachable_code || self.module.is_reachable(finding.range) {
            self.findings.borrow_mut().push(finding);
        }
    }

    /// The module that is being checked. It answers questions about names, paths and types.
    pub fn module(&self) -> Module<'a> {
        self.module
    }

    /// What the whole project shows about this module's names, annotations and imports.
    pub fn facts(&self) -> Facts<'a> {
        Facts::of(self.module)
    }

    /// What [`Module::type_of`] gives. This is faster, since all rules share the answer.
    pub fn type_of<'ast>(&self, expr: impl Into<ExprRef<'ast>>) -> Type<'a> {
        self.types.type_of(expr.into(), self.module.mode())
    }

    /// Whether a type that the rule has asked for at this node is only what [some
    /// callers](crate::Rule::heeds_callers) pass.
    pub fn rests_on_callers(&self) -> bool {
        witness().is_some()
    }

    /// An editor for this module, to build one fix with.
    pub fn editor(&self) -> Editor<'a> {
        Editor::new(self.module)
    }

    /// The nodes around the current one, innermost first.
    pub fn ancestors(&self) -> impl Iterator<Item = AnyNodeRef<'a>> + Clone {
        self.ancestors.iter().rev().copied()
    }

    /// The node directly around the current one.
    pub fn parent(&self) -> Option<AnyNodeRef<'a>> {
        self.ancestors.last().copied()
    }

    /// The innermost statement around the current node.
    pub fn statement(&self) -> Option<ast::StmtRef<'a>> {
        self.ancestors().find_map(AnyNodeRef::as_stmt_ref)
    }

    /// The `def` whose body runs `node`, which is the current node or a part of it. There is none
    /// in a lambda or a class body.
    pub fn enclosing_function(&self, node: impl Ranged) -> Option<&'a ast::StmtFunctionDef> {
        let holds = |body: &[ast::Stmt]| body.first().is_some_and(|it| it.start() <= node.start());
        self.ancestors().find_map(|ancestor| match ancestor {
            AnyNodeRef::StmtFunctionDef(function) if holds(&function.body) => Some(Some(function)),
            AnyNodeRef::StmtClassDef(class) if holds(&class.body) => Some(None),
            AnyNodeRef::ExprLambda(_) => Some(None),
            _ => None,
        })?
    }

    /// The source text of a node of this module.
    pub fn text(&self, node: impl Ranged) -> &str {
        (self.source.get(node.range().to_std_range())).unwrap_or_default()
    }

    /// The text of a node for a message: on one line, and cut short if it is long.
    pub fn quote(&self, node: impl Ranged) -> String {
        let text: String = self.text(node).lines().map(str::trim).collect();
        match text.char_indices().nth(MAX_QUOTE) {
            Some((end, _)) => format!("{}...", &text[..end]),
            None => text,
        }
    }

    /// Where a node of this module stands, for a label.
    pub fn place(&self, node: impl Ranged) -> FileRange {
        FileRange::new(self.module.file(), node.range())
    }

    /// The options in the table `plugins.<plugin>` of the configuration, or their defaults.
    ///
    /// Each call deserialises the table anew, so first rule out what nodes you can without it.
    ///
    /// # Errors
    ///
    /// If the table does not have the shape of `T`.
    pub fn options<T: DeserializeOwned + Default>(&self, plugin: &str) -> Result<T, OptionsError> {
        match self.options.get(plugin) {
            Some(table) => Options(table).parse(),
            None => Ok(T::default()),
        }
    }
}
