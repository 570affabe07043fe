//! Reads a type from the text that ty displays for it.
//!
//! ty keeps type arguments and the values of literals private, but it does tell which type stands
//! behind each name in that text. Whatever is not understood here becomes unknown.

use ruff_python_ast::Expr;
use rustc_hash::FxHashMap;
use ty_python_semantic::DisplaySettings;
use ty_python_semantic::types::{SpecialFormType, Type as Inferred, TypeDetail};

use super::class::Class;
use super::convert::Converter;
use super::tree::{Kind, Literal, Type};

struct DisplayParser<'a, 'db> {
    converter: &'a mut Converter<'db>,
    text: &'a str,
    at: usize,
    /// For each offset where a name starts: its end, and the type behind it.
    names: FxHashMap<usize, (usize, Inferred<'db>)>,
}

impl<'db> Converter<'db> {
    pub(super) fn parse_display(&mut self, inferred: Inferred<'db>) -> Option<Type<'db>> {
        DisplayParser::parse(self, inferred)
    }
}

impl<'db> DisplayParser<'_, 'db> {
    fn parse(converter: &mut Converter<'db>, inferred: Inferred<'db>) -> Option<Type<'db>> {
        let module = converter.module();
        let parts = inferred
            .display_with(
                module.db(),
                &module.environment(),
                DisplaySettings::default(),
            )
            .to_string_parts();
        let names = parts.targets.iter().zip(&parts.details);
        let names = names.filter_map(|(range, detail)| match detail {
            TypeDetail::Type(it) => Some((range.start().to_usize(), (range.end().to_usize(), *it))),
            _ => None,
        });
        let mut parser = DisplayParser {
            converter,
            text: &parts.label,
            at: 0,
            names: names.collect(),
        };
        parser.atom().filter(|_| parser.rest().is_empty())
    }

    fn rest(&self) -> &str {
        self.text.get(self.at..).unwrap_or_default()
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        if found {
            self.at += prefix.len();
        }
        found
    }

    fn expect(&mut self, prefix: &str) -> Option<()> {
        self.eat(prefix).then_some(())
    }

    fn of(&self, kind: Kind<'db>) -> Type<'db> {
        Type::new(self.converter.module(), kind)
    }

    /// Moves to the next comma or closing bracket at this depth.
    fn skip_item(&mut self) {
        let mut depth = 0usize;
        while let Some(next) = self.rest().chars().next() {
            // A string literal may hold brackets.
            if let Some(&(end, Inferred::LiteralValue(_))) = self.names.get(&self.at) {
                self.at = end.max(self.at + next.len_utf8());
                continue;
            }
            match next {
                '[' | '(' => depth += 1,
                ']' | ')' | ',' if depth == 0 => return,
                ']' | ')' => depth -= 1,
                _ => {}
            }
            self.at += next.len_utf8();
        }
    }

    fn skip_list(&mut self, closing: &str) -> Option<()> {
        self.skip_item();
        while self.eat(",") {
            self.skip_item();
        }
        self.expect(closing)
    }

    /// The items up to and including `]`. One that `item` cannot read is unknown.
    fn list(&mut self, item: impl Fn(&mut Self) -> Option<Type<'db>>) -> Option<Vec<Type<'db>>> {
        let mut items = Vec::new();
        loop {
            let start = self.at;
            let read = item(self).filter(|_| self.rest().starts_with([',', ']']));
            items.push(read.unwrap_or_else(|| {
                self.at = start;
                self.skip_item();
                self.of(Kind::Unknown)
            }));
            if !self.eat(", ") {
                return self.expect("]").map(|()| items);
            }
        }
    }

    fn union(&mut self) -> Option<Type<'db>> {
        let mut members = vec![self.intersection()?];
        while self.eat(" | ") {
            members.push(self.intersection()?);
        }
        Some(Type::union(self.converter.module(), members))
    }

    fn intersection(&mut self) -> Option<Type<'db>> {
        let mut members = Vec::new();
        loop {
            let excluded = self.eat("~");
            let member = self.atom()?;
            members.extend((!excluded).then_some(member));
            if !self.eat(" & ") {
                return Some(self.converter.intersection(members));
            }
        }
    }

    fn atom(&mut self) -> Option<Type<'db>> {
        if self.eat("<class '") {
            let instance = self.atom()?;
            self.expect("'>")?;
            return Some(self.class_object(&instance, true));
        }
        if self.eat("type[") {
            let instances = Type::union(self.converter.module(), self.list(Self::union)?);
            return Some(self.class_object(&instances, false));
        }
        if self.rest().starts_with(['(', '[']) {
            return self.callable_or_group();
        }
        let Some(&(end, named)) = self.names.get(&self.at) else {
            return self.variable();
        };
        self.at = end;
        match named {
            Inferred::ClassLiteral(_) => self.instance(named),
            Inferred::SpecialForm(SpecialFormType::Literal) => {
                self.expect("[")?;
                let members = self.list(Self::literal)?;
                Some(Type::union(self.converter.module(), members))
            }
            Inferred::SpecialForm(SpecialFormType::LiteralString) => {
                self.converter.instance("builtins.str")
            }
            // What `isinstance(x, list)` narrows to: a list of anything.
            Inferred::SpecialForm(SpecialFormType::Top) => {
                self.expect("[")?;
                let inner = self.atom()?;
                self.expect("]").map(|()| inner)
            }
            Inferred::SpecialForm(SpecialFormType::TypeIs | SpecialFormType::TypeGuard) => {
                self.expect("[")?;
                self.skip_list("]")?;
                self.converter.instance("builtins.bool")
            }
            Inferred::NominalInstance(_) if !named.is_none(self.converter.module().db()) => None,
            _ => {
                // An alias carries its own arguments.
                if self.eat("[") {
                    self.skip_list("]")?;
                }
                Some(self.converter.convert(named))
            }
        }
    }

    fn callable_or_group(&mut self) -> Option<Type<'db>> {
        if self.eat("[") {
            self.skip_list("]")?;
        }
        self.expect("(")?;
        let inside = self.at;
        self.skip_list(")")?;
        if self.eat(" -> ") {
            let returns = self.union()?;
            return Some(self.of(Kind::Callable { returns }));
        }
        self.at = inside;
        let inner = self.union()?;
        self.expect(")").map(|()| inner)
    }

    fn variable(&mut self) -> Option<Type<'db>> {
        let is_part = |it: char| it.is_alphanumeric() || matches!(it, '_' | '@');
        let name = self.rest().split(|it| !is_part(it)).next()?;
        let variable = name.contains('@').then(|| self.converter.variable(name));
        self.at += name.len();
        variable
    }

    fn literal(&mut self) -> Option<Type<'db>> {
        let &(end, named) = self.names.get(&self.at)?;
        let text = self.text.get(self.at..end)?;
        self.at = end;
        let literal = if self.eat(".") {
            let class = self.converter.binding(named)?.as_class()?;
            let &(end, _) = self.names.get(&self.at)?;
            let member = self.text.get(self.at..end)?;
            self.at = end;
            Literal::Enum(class, member.to_owned())
        } else if let Ok(number) = text.parse() {
            Literal::Int(number)
        } else if let Some(plain) = (text
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"')))
            && !plain.contains(['\\', '"'])
        {
            Literal::Str(plain.to_owned())
        } else {
            match ruff_python_parser::parse_expression(text).ok()?.expr() {
                Expr::BooleanLiteral(it) => Literal::Bool(it.value),
                Expr::StringLiteral(it) => Literal::Str(it.value.to_str().to_owned()),
                Expr::BytesLiteral(it) => Literal::Bytes(it.value.bytes().collect()),
                _ => return None,
            }
        };
        Some(self.of(Kind::Literal(literal)))
    }

    fn instance(&mut self, named: Inferred<'db>) -> Option<Type<'db>> {
        let class = self.converter.binding(named)?.as_class()?;
        // A project's own copy of `typing` defines `Any` as a class.
        if class.is("typing.Any") {
            return None;
        }
        if !self.eat("[") {
            return self.plain_instance(class);
        }
        if class.is("builtins.tuple") {
            return self.tuple();
        }
        let arguments = self.list(Self::union)?;
        Some(self.of(Kind::Instance { class, arguments }))
    }

    /// ty spells a real `float` as `float*`, and `int | float` as `float`.
    fn plain_instance(&mut self, class: Class<'db>) -> Option<Type<'db>> {
        let narrower: &[&str] = if self.eat("*") || self.rest().starts_with('\'') {
            &[]
        } else if class.is("builtins.float") {
            &["builtins.int"]
        } else if class.is("builtins.complex") {
            &["builtins.int", "builtins.float"]
        } else {
            &[]
        };
        let narrower = narrower.iter().filter_map(|it| self.converter.instance(it));
        let members = narrower.chain([class.instance()]);
        Some(Type::union(self.converter.module(), members))
    }

    fn tuple(&mut self) -> Option<Type<'db>> {
        let (mut items, mut variable) = (Vec::new(), false);
        if !self.eat("()]") {
            let varies = std::cell::Cell::new(false);
            items = self.list(|parser| {
                let unpacked = parser.eat("*");
                let start = parser.at;
                let item = parser
                    .union()
                    .filter(|_| parser.rest().starts_with([',', ']']));
                let item = item.unwrap_or_else(|| {
                    parser.at = start;
                    parser.skip_item();
                    parser.of(Kind::Unknown)
                });
                varies.set(parser.eat(", ...") || unpacked || varies.get());
                if unpacked {
                    item.item_type()
                } else {
                    Some(item)
                }
            })?;
            variable = varies.get();
        }
        Some(self.of(Kind::Tuple { items, variable }))
    }

    fn class_object(&self, instances: &Type<'db>, exact: bool) -> Type<'db> {
        let members = instances.members().iter().cloned();
        let members = members.map(|instance| self.of(Kind::ClassObject { instance, exact }));
        Type::union(self.converter.module(), members)
    }
}
