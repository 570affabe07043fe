//! Guards of fixes that remove, move or add an import.

pub(super) mod changed_imports;
pub(super) mod dataclass_marker;
pub(super) mod hoisted_import;
pub(super) mod import_effect;
pub(super) mod moved_import;
pub(super) mod partial_sort;
pub(super) mod test_runner;
pub(super) mod undeclared_dependency;
pub(super) mod unnamed_use;
pub(super) mod used_elsewhere;
pub(super) mod used_in_text;
