//! The documented API is an explicit list: what a plugin can name, less what is `#[doc(hidden)]`.
//!
//! It is read from the source, so what a macro defines is not seen. `linter_plugin_compat` holds
//! the signatures.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::{Attribute, ImplItem, Item, TraitItem, Type, UseTree, Visibility};

/// Our crates that `linter_plugin` exports from. Of other crates, only the export is listed.
const CRATES: [&str; 4] = [
    "linter_plugin",
    "linter_semantic",
    "linter_facts",
    "linter_index",
];

/// Whatever is added here is promised to plugins for good. Mark it `#[doc(hidden)]` if a rule has
/// no need of it, or else accept it with `INSTA_UPDATE=always`.
#[test]
fn the_documented_api_is_as_listed() {
    let mut sources = Sources::default();
    for name in CRATES {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../{name}/src"));
        sources.add(name, parse(&folder.join("lib.rs")), &folder);
    }
    let mut api = BTreeSet::new();
    sources.list_module("linter_plugin", "linter_plugin", &mut api);
    insta::assert_snapshot!("documented", Vec::from_iter(api).join("\n"));
}

/// The items of each module, by its full path.
#[derive(Default)]
struct Sources(BTreeMap<String, Vec<Item>>);

impl Sources {
    /// Adds `module`, and its children, whose files are in `folder`.
    fn add(&mut self, module: &str, items: Vec<Item>, folder: &Path) {
        for item in &items {
            if let Item::Mod(child) = item {
                let folder = folder.join(child.ident.to_string());
                let items = match &child.content {
                    Some((_, items)) => items.clone(),
                    None => parse(&folder.with_extension("rs")),
                };
                self.add(&format!("{module}::{}", child.ident), items, &folder);
            }
        }
        self.0.insert(module.to_owned(), items);
    }

    fn items(&self, module: &str) -> &[Item] {
        self.0.get(module).map_or(&[], Vec::as_slice)
    }

    fn definition(&self, module: &str, name: &str) -> Option<&Item> {
        let mut items = self.items(module).iter();
        items.find(|item| Header::of(item).is_some_and(|header| header.name == name))
    }

    /// The full path of the definition that `path` names in `module`.
    fn resolve(&self, module: &str, path: &[String]) -> String {
        let mut at = module.to_owned();
        for (position, name) in path.iter().enumerate() {
            let mut imports = self.items(&at).iter().flat_map(imports);
            at = match name.as_str() {
                "self" => at,
                "super" => parent_and_name(&at).0.to_owned(),
                "crate" => crate_of(&at).to_owned(),
                _ if self.definition(&at, name).is_some() => format!("{at}::{name}"),
                _ => match imports.find(|(bound, _)| bound == name) {
                    Some((_, target)) if target.len() > 1 => self.resolve(&at, &target),
                    Some((_, target)) => target.concat(),
                    None if position == 0 => name.clone(),
                    None => format!("{at}::{name}"),
                },
            };
        }
        at
    }

    /// Lists what `module` exports, which plugins know as `public`.
    fn list_module(&self, module: &str, public: &str, api: &mut BTreeSet<String>) {
        for item in self.items(module) {
            let names = match (item, Header::of(item)) {
                (Item::Use(export), _) if is_documented(&export.vis, &export.attrs) => {
                    imports(item).into_iter().map(|(name, _)| name).collect()
                }
                (_, Some(header)) if header.is_documented => vec![header.name],
                _ => Vec::new(),
            };
            for name in names {
                assert_ne!(name, "*", "`{module}` must name what it exports");
                let path = format!("{public}::{name}");
                self.list_item(&self.resolve(module, &[name]), &path, api);
            }
        }
    }

    fn list_item(&self, defined: &str, public: &str, api: &mut BTreeSet<String>) {
        if !CRATES.contains(&crate_of(defined)) {
            api.insert(format!("{public} = {defined}"));
            return;
        }
        let (module, name) = parent_and_name(defined);
        let item = self.definition(module, name);
        let Some((item, header)) = item.zip(item.and_then(Header::of)) else {
            panic!("`{public}` leads to `{defined}`, which is not in the source");
        };
        if !header.is_documented {
            return;
        }
        api.insert(format!("{public} ({})", header.kind));
        if let Item::Mod(_) = item {
            self.list_module(defined, public, api);
        } else if !public.starts_with("linter_plugin::prelude::") {
            let members = members(item)
                .into_iter()
                .chain(self.associated_items(defined));
            api.extend(members.map(|member| format!("{public}::{member}")));
        }
    }

    /// The documented items of the type's own `impl` blocks, wherever those are.
    fn associated_items(&self, defined: &str) -> Vec<String> {
        let mut found = Vec::new();
        for (module, items) in &self.0 {
            for item in items {
                if let Item::Impl(block) = item
                    && !is_hidden(&block.attrs)
                    && let Type::Path(owner) = &*block.self_ty
                    && self.resolve(module, &segments(&owner.path)) == defined
                {
                    found.extend(block.items.iter().filter_map(|item| match item {
                        ImplItem::Fn(method) if is_documented(&method.vis, &method.attrs) => {
                            Some(format!("{} (fn)", method.sig.ident))
                        }
                        ImplItem::Const(value) if is_documented(&value.vis, &value.attrs) => {
                            Some(format!("{} (const)", value.ident))
                        }
                        _ => None,
                    }));
                }
            }
        }
        found
    }
}

struct Header {
    kind: &'static str,
    name: String,
    is_documented: bool,
}

impl Header {
    /// `None` for an item that defines no name.
    fn of(item: &Item) -> Option<Self> {
        let (kind, name, visibility, attributes) = match item {
            Item::Const(item) => ("const", &item.ident, &item.vis, &item.attrs),
            Item::Enum(item) => ("enum", &item.ident, &item.vis, &item.attrs),
            Item::Fn(item) => ("fn", &item.sig.ident, &item.vis, &item.attrs),
            Item::Mod(item) => ("mod", &item.ident, &item.vis, &item.attrs),
            Item::Static(item) => ("static", &item.ident, &item.vis, &item.attrs),
            Item::Struct(item) => ("struct", &item.ident, &item.vis, &item.attrs),
            Item::Trait(item) => ("trait", &item.ident, &item.vis, &item.attrs),
            Item::Type(item) => ("type", &item.ident, &item.vis, &item.attrs),
            _ => return None,
        };
        Some(Self {
            kind,
            name: name.to_string(),
            is_documented: is_documented(visibility, attributes),
        })
    }
}

/// The documented fields of a struct, variants of an enum, or methods of a trait.
fn members(item: &Item) -> Vec<String> {
    match item {
        Item::Struct(item) => (item.fields.iter().enumerate())
            .filter(|(_, field)| is_documented(&field.vis, &field.attrs))
            .map(|(position, field)| match &field.ident {
                Some(name) => format!("{name} (field)"),
                None => format!("{position} (field)"),
            })
            .collect(),
        Item::Enum(item) => (item.variants.iter())
            .filter(|variant| !is_hidden(&variant.attrs))
            .map(|variant| format!("{} (variant)", variant.ident))
            .collect(),
        Item::Trait(item) => (item.items.iter())
            .filter_map(|member| match member {
                TraitItem::Fn(method) if !is_hidden(&method.attrs) => {
                    Some(format!("{} (fn)", method.sig.ident))
                }
                _ => None,
            })
            .collect(),
        _ => Vec::new(),
    }
}

/// The names that a `use` binds, each with the path that it stands for.
fn imports(item: &Item) -> Vec<(String, Vec<String>)> {
    fn flatten(tree: &UseTree, prefix: &[String]) -> Vec<(String, Vec<String>)> {
        let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        match tree {
            UseTree::Path(path) => flatten(&path.tree, &with(&path.ident)),
            UseTree::Name(leaf) if leaf.ident == "self" => {
                Vec::from_iter(prefix.last().map(|name| (name.clone(), prefix.to_vec())))
            }
            UseTree::Name(leaf) => vec![(leaf.ident.to_string(), with(&leaf.ident))],
            UseTree::Rename(leaf) => vec![(leaf.rename.to_string(), with(&leaf.ident))],
            UseTree::Glob(_) => vec![("*".to_owned(), prefix.to_vec())],
            UseTree::Group(group) => (group.items.iter())
                .flat_map(|tree| flatten(tree, prefix))
                .collect(),
        }
    }
    match item {
        Item::Use(import) => flatten(&import.tree, &[]),
        _ => Vec::new(),
    }
}

fn is_documented(visibility: &Visibility, attributes: &[Attribute]) -> bool {
    matches!(visibility, Visibility::Public(_)) && !is_hidden(attributes)
}

fn is_hidden(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| {
        let argument = attribute.parse_args::<syn::Ident>();
        attribute.path().is_ident("doc") && argument.is_ok_and(|word| word == "hidden")
    })
}

fn segments(path: &syn::Path) -> Vec<String> {
    let segments = path.segments.iter();
    segments.map(|segment| segment.ident.to_string()).collect()
}

fn parent_and_name(path: &str) -> (&str, &str) {
    path.rsplit_once("::").unwrap_or(("", path))
}

fn crate_of(path: &str) -> &str {
    path.split_once("::").map_or(path, |(name, _)| name)
}

fn parse(file: &Path) -> Vec<Item> {
    let parsed = std::fs::read_to_string(file).map(|text| syn::parse_file(&text));
    match parsed {
        Ok(Ok(parsed)) => parsed.items,
        Ok(Err(error)) => panic!("cannot parse {}: {error}", file.display()),
        Err(error) => panic!("cannot read {}: {error}", file.display()),
    }
}
