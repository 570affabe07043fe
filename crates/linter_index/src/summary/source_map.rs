//! Where the entries of a file's tables stand in its text. It is never stored or compared.

use ruff_text_size::{TextRange, TextSize};

use super::table::{Id, OUTLINE, Point, Table};

#[derive(Default)]
pub(crate) struct SourceMap {
    /// For each part, in the order of the entries of its [`Table`].
    pub(crate) parts: Vec<Places>,
    pub(crate) imports: Vec<TextRange>,
    pub(crate) exports: Vec<TextRange>,
}

#[derive(Default)]
pub(crate) struct Places {
    pub(crate) scopes: Vec<TextRange>,
    pub(crate) bindings: Vec<BindingPlace>,
    pub(crate) blocks: Vec<TextRange>,
    /// The indices of the scopes by where they start, and those of the bindings by their names.
    scopes_by_start: Vec<u32>,
    bindings_by_start: Vec<u32>,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct BindingPlace {
    pub(crate) name: TextRange,
    pub(crate) statement: TextRange,
    /// From where on the name has this value. It never decreases along a part's bindings.
    pub(crate) effective_from: TextSize,
}

impl Places {
    pub(super) fn sort(&mut self) {
        self.scopes_by_start = (0..).take(self.scopes.len()).collect();
        (self.scopes_by_start).sort_by_key(|&scope| self.scopes[scope as usize].start());
        self.bindings_by_start = (0..).take(self.bindings.len()).collect();
        (self.bindings_by_start)
            .sort_by_key(|&binding| self.bindings[binding as usize].name.start());
    }

    /// The binding whose name, or whose clause of an import, holds `range`.
    pub(crate) fn binding_at(&self, range: TextRange) -> Option<u32> {
        let name = |binding: u32| self.bindings[binding as usize].name;
        let sorted = &self.bindings_by_start;
        let after = sorted.partition_point(|&binding| name(binding).start() <= range.start());
        let found = sorted[after.checked_sub(1)?];
        name(found).contains_range(range).then_some(found)
    }

    /// The point of `offset`, if one of the scopes of this part, which is `table`, holds it.
    pub(crate) fn point(&self, part: u32, table: &Table, offset: TextSize) -> Option<Point> {
        // Of nested ranges, the last to start is the innermost, or lies inside it.
        let sorted = &self.scopes_by_start;
        let started = sorted.partition_point(|&it| self.scopes[it as usize].start() <= offset);
        let parent = |&scope: &u32| {
            let parent = table.scopes.get(scope as usize)?.parent?;
            (parent.part == part).then_some(parent.index)
        };
        let scope = std::iter::successors(Some(sorted[started.checked_sub(1)?]), parent)
            .find(|&scope| self.scopes[scope as usize].contains_inclusive(offset))
            .or((part == OUTLINE).then_some(0))?;

        let started = self.blocks.partition_point(|block| block.start() <= offset);
        let last = started.checked_sub(1).and_then(|it| u32::try_from(it).ok());
        let block = std::iter::successors(last, |&block| table.blocks.get(block as usize)?.parent)
            .find(|&block| self.blocks[block as usize].contains_inclusive(offset));
        let before = (self.bindings).partition_point(|binding| binding.effective_from <= offset);
        Some(Point {
            scope: Id { part, index: scope },
            bindings_before: u32::try_from(before).ok()?,
            block,
        })
    }
}
