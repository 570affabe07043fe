//! Sets of rules that several guards judge.

use ruff_linter::registry::Rule;

/// TC001 to TC003, which move an import under `if TYPE_CHECKING`.
pub(super) const TYPING_ONLY_IMPORTS: &[Rule] = &[
    Rule::TypingOnlyFirstPartyImport,
    Rule::TypingOnlyThirdPartyImport,
    Rule::TypingOnlyStandardLibraryImport,
];

/// The rules that call an import or a private definition unused.
pub(super) const UNUSED_NAMES: &[Rule] = &[
    Rule::UnusedImport,
    Rule::UnusedPrivateTypeVar,
    Rule::UnusedPrivateProtocol,
    Rule::UnusedPrivateTypeAlias,
    Rule::UnusedPrivateTypedDict,
];
