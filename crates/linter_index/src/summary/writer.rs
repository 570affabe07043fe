//! Adds entries to a file's tables and to its source map, and keeps the two in step.

use ruff_python_ast::Identifier;
use ruff_python_ast::name::Name;
use ruff_text_size::TextRange;

use super::source_map::{BindingPlace, Places};
use super::table::{Binding, Block, Branch, Id, Kind, OUTLINE, Point, ScopeData, ScopeKind, Table};
use super::term::Term;

pub(super) struct Writer {
    pub(super) at: Position,
    tables: Vec<Table>,
    places: Vec<Places>,
    /// By part, how many `if` and `match` statements it has had.
    choices: Vec<u32>,
    /// Each name that a `global` or `nonlocal` statement of one scope sends to another.
    redirected: Vec<(Id, Name, Id)>,
    /// For each class that is being written, the attributes that its methods have set so far.
    attributes: Vec<Vec<(Name, Id)>>,
}

/// Where the walk is.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    pub(super) scope: Id,
    pub(super) branch: Branch,
    pub(super) statement: TextRange,
    /// The innermost block of the part, which may lie around the scope.
    block: Option<u32>,
    statement_start: Point,
}

/// A file within the size limit has far fewer entries than a `u32` counts.
fn next_index<T>(entries: &[T]) -> u32 {
    u32::try_from(entries.len()).unwrap_or(u32::MAX)
}

impl Writer {
    pub(super) fn new(parts: usize) -> Self {
        Self {
            at: Position::default(),
            tables: std::iter::repeat_with(Table::default).take(parts).collect(),
            places: std::iter::repeat_with(Places::default)
                .take(parts)
                .collect(),
            choices: vec![0; parts],
            redirected: Vec::new(),
            attributes: Vec::new(),
        }
    }

    pub(super) fn finish(mut self) -> (Vec<Table>, Vec<Places>) {
        for Table {
            scopes, bindings, ..
        } in &mut self.tables
        {
            bindings.shrink_to_fit();
            scopes.shrink_to_fit();
            for scope in scopes {
                scope
                    .by_name
                    .sort_by_key(|&binding| bindings[binding as usize].name.as_str());
            }
        }
        self.places.iter_mut().for_each(Places::sort);
        (self.tables, self.places)
    }

    fn scope_mut(&mut self, scope: Id) -> &mut ScopeData {
        &mut self.tables[scope.part as usize].scopes[scope.index as usize]
    }

    pub(super) fn scope_kind(&mut self) -> ScopeKind {
        self.scope_mut(self.at.scope).kind
    }

    fn point(&self) -> Point {
        Point {
            scope: self.at.scope,
            bindings_before: next_index(&self.tables[self.at.scope.part as usize].bindings),
            block: self.at.block,
        }
    }

    pub(super) fn start_statement(&mut self, range: TextRange) {
        (self.at.statement, self.at.statement_start) = (range, self.point());
    }

    pub(super) fn open_scope(&mut self, kind: ScopeKind, range: TextRange, part: u32) -> Id {
        let scopes = &mut self.tables[part as usize].scopes;
        let index = next_index(scopes);
        scopes.push(ScopeData {
            kind,
            parent: (kind != ScopeKind::Module).then_some(self.at.scope),
            owner: None,
            by_name: Vec::new(),
            returned: Vec::new(),
            attributes: Vec::new(),
        });
        self.places[part as usize].scopes.push(range);
        self.at.block = self.at.block.filter(|_| part == self.at.scope.part);
        self.at.branch.block = None;
        self.at.scope = Id { part, index };
        self.at.scope
    }

    pub(super) fn next_choice(&mut self) -> u32 {
        let count = &mut self.choices[self.at.scope.part as usize];
        *count += 1;
        *count
    }

    pub(super) fn open_block(&mut self, range: TextRange, choice: Option<u32>) {
        let (part, parent) = (self.at.scope.part, self.at.block);
        let block = self.add_block(part, range, Block { parent, choice });
        (self.at.block, self.at.branch.block) = (Some(block.index), Some(block));
    }

    fn add_block(&mut self, part: u32, range: TextRange, block: Block) -> Id {
        let blocks = &mut self.tables[part as usize].blocks;
        let index = next_index(blocks);
        blocks.push(block);
        self.places[part as usize].blocks.push(range);
        Id { part, index }
    }

    pub(super) fn declare_global(&mut self, names: &[Identifier]) {
        self.redirect(names, Id::default());
    }

    pub(super) fn declare_nonlocal(&mut self, names: &[Identifier]) {
        let mut outer = self.scope_mut(self.at.scope).parent;
        while let Some(scope) = outer {
            if self.scope_mut(scope).kind == ScopeKind::Function {
                return self.redirect(names, scope);
            }
            outer = self.scope_mut(scope).parent;
        }
    }

    fn redirect(&mut self, names: &[Identifier], to: Id) {
        let from = self.at.scope;
        let names = names.iter().filter(|_| from != to);
        self.redirected
            .extend(names.map(|name| (from, name.id.clone(), to)));
    }

    pub(super) fn bind(
        &mut self,
        name: &Name,
        range: TextRange,
        mut kind: Kind,
        mut value: Term,
    ) -> Id {
        let Position {
            mut scope,
            mut branch,
            statement,
            statement_start: mut point,
            ..
        } = self.at;
        let mut redirections = self.redirected.iter();
        if let Some(&(.., to)) = redirections.find(|entry| entry.0 == scope && entry.1 == *name) {
            // It happens only if the function is called.
            let block = Block {
                parent: None,
                choice: None,
            };
            (scope, branch.block) = (to, Some(self.add_block(to.part, statement, block)));
            // The outline stays the same whatever else the function does.
            if to.part == OUTLINE && point.scope.part != OUTLINE {
                (point, value) = (Point::default(), Term::Unknown);
                if let Kind::Alias(_) = kind {
                    kind = Kind::Value;
                }
            }
        }
        let effective_from = match kind {
            Kind::Other | Kind::Parameter | Kind::TypeParameter => range.end(),
            _ => statement.end(),
        };
        let places = &mut self.places[scope.part as usize].bindings;
        let earlier = places.last().map(|place| place.effective_from);
        places.push(BindingPlace {
            name: range,
            statement,
            effective_from: effective_from.max(earlier.unwrap_or_default()),
        });
        let bindings = &mut self.tables[scope.part as usize].bindings;
        let index = next_index(bindings);
        let name = name.clone();
        bindings.push(Binding {
            name,
            kind,
            branch,
            value,
            scope: scope.index,
            point,
        });
        self.scope_mut(scope).by_name.push(index);
        Id { index, ..scope }
    }

    /// Binds the name of a `def` or `class` that has this `body`.
    pub(super) fn define(&mut self, name: &Identifier, kind: Kind, body: Id) {
        let owner = self.bind(&name.id, name.range, kind, Term::Unknown);
        self.scope_mut(body).owner = Some(owner);
    }

    pub(super) fn add_returned(&mut self, value: Term) {
        let point = self.at.statement_start;
        if value != Term::Unknown {
            self.scope_mut(self.at.scope).returned.push((value, point));
        }
    }

    pub(super) fn open_class(&mut self) {
        self.attributes.push(Vec::new());
    }

    pub(super) fn close_class(&mut self) -> Vec<(Name, Id)> {
        self.attributes.pop().unwrap_or_default()
    }

    /// Takes note of `self.name = value`, if it is the first in its class.
    pub(super) fn add_attribute(&mut self, name: &Name, value: Term) {
        let Position {
            scope,
            statement_start,
            ..
        } = self.at;
        if let Some(known) = self.attributes.last_mut()
            && known.iter().all(|(other, _)| other != name)
        {
            known.push((name.clone(), scope));
            self.scope_mut(scope)
                .attributes
                .push((name.clone(), value, statement_start));
        }
    }
}
