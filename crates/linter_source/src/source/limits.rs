//! Limits on a file, checked before anything recurses over its syntax tree.

use ruff_python_ast::token::TokenKind;
use ruff_python_parser::{Mode, lexer};

use super::Unreadable;

/// The most bytes of code in one file.
pub const MAX_FILE_SIZE: usize = 16 << 20;
/// The deepest nesting of brackets, and of blocks. CPython stops at 200 and 100.
pub const MAX_NESTING: usize = 200;
/// The most operators, attributes, calls and subscripts in one chain.
pub const MAX_CHAIN: usize = 4_000;
/// The stack that a thread needs for any file within the limits. Only what is used takes memory.
pub const WORKER_STACK_SIZE: usize = 512 << 20;

pub(super) fn check_size(size: usize) -> Result<(), Unreadable> {
    if size <= MAX_FILE_SIZE {
        return Ok(());
    }
    let limit = MAX_FILE_SIZE >> 20;
    Err(refusal(
        1,
        &format!("The file is larger than the limit of {limit} MiB"),
    ))
}

pub(super) fn check_depth(text: &str) -> Result<(), Unreadable> {
    if !may_be_deep(text) {
        return Ok(());
    }
    let mut lexer = lexer::lex(text, Mode::Module);
    // The chain so far in the expression around each open bracket, and in the current one.
    let mut outer: Vec<usize> = Vec::new();
    let (mut chain, mut blocks, mut line) = (0, 0, 1);
    loop {
        match lexer.next_token() {
            TokenKind::EndOfFile => return Ok(()),
            TokenKind::Lpar | TokenKind::Lsqb | TokenKind::Lbrace => {
                chain += 1;
                outer.push(chain);
            }
            TokenKind::Rpar | TokenKind::Rsqb | TokenKind::Rbrace => {
                chain = outer.pop().unwrap_or_default();
            }
            TokenKind::Comma | TokenKind::Semi => chain = outer.last().copied().unwrap_or_default(),
            TokenKind::Newline => {
                outer.clear();
                chain = 0;
                line += 1;
            }
            TokenKind::NonLogicalNewline => line += 1,
            TokenKind::Indent => blocks += 1,
            TokenKind::Dedent => blocks = usize::saturating_sub(blocks, 1),
            TokenKind::If | TokenKind::Lambda | TokenKind::Await => chain += 1,
            kind if kind.is_operator() && kind != TokenKind::Colon => chain += 1,
            _ => {}
        }
        if outer.len().max(blocks) > MAX_NESTING {
            return Err(refusal(
                line,
                &format!("The code is nested deeper than the limit of {MAX_NESTING} levels"),
            ));
        }
        if chain > MAX_CHAIN {
            return Err(refusal(
                line,
                &format!(
                    "An expression chains more than the limit of {MAX_CHAIN} operators or calls"
                ),
            ));
        }
    }
}

fn refusal(line: usize, cause: &str) -> Unreadable {
    let message = format!("{cause}, so the file is not checked: split it up, or exclude it");
    Unreadable::Refused { line, message }
}

/// Spares most files the lexer. No expression spans a `def` line, and each link of a chain takes a
/// byte, of punctuation unless it is a keyword.
fn may_be_deep(text: &str) -> bool {
    let (mut brackets, mut links) = (0usize, 0);
    for line in text
        .as_bytes()
        .split(|&byte| byte == b'\n' || byte == b'\r')
    {
        let code = line.trim_ascii_start();
        if code.starts_with(b"def ") {
            (brackets, links) = (0, 0);
        }
        links += code.len() / 4;
        for byte in code.iter().filter(|byte| byte.is_ascii_punctuation()) {
            links += 1;
            match byte {
                b'(' | b'[' | b'{' if brackets == MAX_NESTING => return true,
                b'(' | b'[' | b'{' => brackets += 1,
                b')' | b']' | b'}' => brackets = brackets.saturating_sub(1),
                _ => {}
            }
        }
        if links > MAX_CHAIN || line.len() - code.len() > MAX_NESTING {
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_refused(text: &str) -> bool {
        check_depth(text).is_err()
    }

    #[test]
    fn each_kind_of_chain_has_its_limit() {
        for link in ["+a", ".b", "()", "[0]", " if b else a", "+\",)\""] {
            assert!(
                !is_refused(&format!("a{}", link.repeat(MAX_CHAIN))),
                "{link}"
            );
            assert!(
                is_refused(&format!("a{}", link.repeat(MAX_CHAIN + 1))),
                "{link}"
            );
        }
        assert!(is_refused(&format!("{}a", "not ".repeat(MAX_CHAIN + 1))));
        assert!(is_refused(&format!(
            "f'{{a{}}}'",
            "+a".repeat(MAX_CHAIN + 1)
        )));
        assert!(is_refused(&format!(
            "(a{})",
            "\n    + a".repeat(MAX_CHAIN + 1)
        )));
    }

    #[test]
    fn nesting_has_its_limit() {
        let brackets = |depth| "[".repeat(depth) + &"]".repeat(depth);
        assert!(!is_refused(&brackets(MAX_NESTING)));
        assert!(is_refused(&brackets(MAX_NESTING + 1)));
        let blocks: String = (0..MAX_NESTING + 2)
            .map(|depth| " ".repeat(depth) + "if a:\n")
            .collect();
        assert!(is_refused(&blocks));
    }

    #[test]
    fn long_flat_code_is_no_chain() {
        assert!(!is_refused(&format!(
            "[{}]",
            "-a.b(), ".repeat(10 * MAX_CHAIN)
        )));
        assert!(!is_refused(&"x = a + b\n".repeat(10 * MAX_CHAIN)));
        assert!(!is_refused(&format!("'{}'", "(+".repeat(10 * MAX_CHAIN))));
    }
}
