//! TA004: a member of a union is covered by another.

use linter_plugin::prelude::*;
use linter_plugin::types::WrittenUnion;

pub(super) struct RedundantUnionMember;

static META: Meta = Meta {
    code: "TA004",
    name: "redundant-union-member",
    set: Set::Strict,
    summary: "A member of a union is already covered by another.",
    fix: Some(Applicability::Safe),
    same_as: &["PYI016", "PYI051"],
    docs: r#"## What it does
Reports a member of a union, at any depth of an annotation or type alias, whose values all belong to
another member: `OSError | FileNotFoundError`, `int | Literal[True]`, `Sequence[int] | list[int]`.

`int | float` is left to Ruff's PYI041. `None` is never reported, nor is `str` beside a collection of
strings, which says that a single string is welcome (see `str-as-iterable`).

## Why
The member adds nothing, and suggests a distinction that no type checker makes.

## Example
```python
def explain(error: OSError | FileNotFoundError) -> str:
    return str(error)
```

Use instead:
```python
def explain(error: OSError) -> str:
    return str(error)
```

## Fix safety
The fix drops the member, and is safe. There is none where the annotation is read at run time, since
pydantic and its like pick a member by name, and none in an alias, which such code may use.

## When not to use it
If you list covered members as documentation, as in `bool | int`.
"#,
};

impl Rule for RedundantUnionMember {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[
            NodeKind::Parameter,
            NodeKind::StmtFunctionDef,
            NodeKind::StmtAnnAssign,
            NodeKind::StmtTypeAlias,
        ]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let module = context.module();
        let (annotation, site) = match node {
            AnyNodeRef::Parameter(it) => (it.annotation(), Site::Annotation),
            AnyNodeRef::StmtFunctionDef(it) => (it.returns.as_deref(), Site::Annotation),
            AnyNodeRef::StmtAnnAssign(it)
                if module.refers_to(&it.annotation, "typing.TypeAlias") =>
            {
                (it.value.as_deref(), Site::Alias)
            }
            AnyNodeRef::StmtAnnAssign(it) => (Some(&*it.annotation), Site::Annotation),
            AnyNodeRef::StmtTypeAlias(it) => (Some(&*it.value), Site::Alias),
            _ => return,
        };
        for union in annotation.iter().flat_map(|it| module.written_unions(it)) {
            check_union(context, &union, site);
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Site {
    Annotation,
    Alias,
}

fn check_union(context: &Context<'_>, union: &WrittenUnion<'_>, site: Site) {
    let members = union.members();
    for (range, member) in &members {
        // Of two members that cover each other, the later one goes.
        let cover = members.iter().find(|(other_range, other)| {
            other_range != range
                && covers(other, member)
                && (other_range.start() < range.start() || !covers(member, other))
        });
        let Some((cover, _)) = cover else {
            continue;
        };
        let message = format!(
            "`{}` is already covered by `{}`",
            context.quote(range),
            context.quote(cover)
        );
        let is_fixable =
            site == Site::Annotation && context.facts().read_annotation(union.range()).is_none();
        context.report(
            Finding::new(&META, range, message)
                .with_help("it adds no value to the union; drop it")
                .with_label(context.place(cover), "this covers it")
                .with_fix(
                    is_fixable
                        .then(|| drop_member(context, union, *range))
                        .flatten(),
                ),
        );
    }
}

fn covers<'db>(wide: &Type<'db>, narrow: &Type<'db>) -> bool {
    if let (Some(wide), Some(narrow)) = (wide.as_literal(), narrow.as_literal()) {
        return wide == narrow;
    }
    let has = |of: &Type<'db>, name| of.members().iter().any(|it| it.is_instance_of(name));
    let is_number = |of| has(of, "builtins.float") || has(of, "builtins.complex");
    let is_promoted =
        is_number(wide) && (is_number(narrow) || has(narrow, "builtins.int")) && wide != narrow;
    let is_single_string =
        has(narrow, "builtins.str") && !has(wide, "builtins.str") && has(wide, "typing.Iterable");
    // Type checkers take nearly everything for hashable, so that says little.
    let is_hashable = wide.class().is_some_and(|it| it.is("typing.Hashable"));
    !narrow.is_none()
        && !narrow.is_never()
        && !is_promoted
        && !is_single_string
        && !is_hashable
        && narrow.is_subtype_of(wide)
}

fn drop_member(context: &Context<'_>, union: &WrittenUnion<'_>, member: TextRange) -> Option<Fix> {
    let mut editor = context.editor();
    if editor.has_comments(union.range()) {
        return None;
    }
    editor.replace(union.range(), union.without(&[member])?);
    Some(editor.safe_fix(format!("Drop `{}`", context.quote(member))))
}
