//! The reviewer's answers: single keys from a terminal, a line each from anything else.

use std::io::{self, BufRead, IsTerminal};
use std::process;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crossterm::event::{self, Event, KeyCode, KeyModifiers};
use crossterm::terminal;

use crate::exit::Exit;
use crate::streams;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Answer {
    Apply,
    Skip,
    ApplyRule,
    SkipRule,
    Suppress,
    Edit,
    Undo,
    Quit,
    Help,
}

/// Each answer's key, its word in the prompt, and its line in the help.
pub(super) const KEYS: [(char, Answer, &str, &str); 9] = [
    ('y', Answer::Apply, "apply", "apply this fix"),
    ('n', Answer::Skip, "skip", "skip this fix"),
    ('a', Answer::ApplyRule, "all", "apply the rest of this rule"),
    (
        's',
        Answer::SkipRule,
        "skip rule",
        "skip the rest of this rule",
    ),
    (
        'i',
        Answer::Suppress,
        "noqa",
        "add a `noqa` comment in place of the fix",
    ),
    ('e', Answer::Edit, "edit", "open $EDITOR at this line"),
    ('u', Answer::Undo, "undo", "undo the last step"),
    (
        'q',
        Answer::Quit,
        "quit",
        "quit, and keep what was accepted",
    ),
    ('?', Answer::Help, "help", "show this help"),
];

/// What is not an answer asks for help, so no stray key changes a file.
pub(super) fn read() -> io::Result<Answer> {
    let key = if io::stdin().is_terminal() {
        from_terminal()?
    } else {
        from_line()?
    };
    let known = KEYS.iter().find(|(it, ..)| Some(*it) == key);
    Ok(known.map_or(Answer::Help, |&(_, answer, ..)| answer))
}

fn from_line() -> io::Result<Option<char>> {
    let mut line = Vec::new();
    if io::stdin().lock().read_until(b'\n', &mut line)? == 0 {
        return Ok(Some('q'));
    }
    Ok(match &line.trim_ascii().to_ascii_lowercase()[..] {
        b"yes" => Some('y'),
        b"no" => Some('n'),
        &[key] => Some(char::from(key)),
        _ => None,
    })
}

/// The terminal is raw only while we wait, so whatever else happens finds it as the user left it.
fn from_terminal() -> io::Result<Option<char>> {
    terminal::enable_raw_mode()?;
    let key = next_key();
    terminal::disable_raw_mode()?;
    key
}

fn next_key() -> io::Result<Option<char>> {
    loop {
        let Event::Key(key) = event::read()? else {
            continue;
        };
        let control = key.modifiers.contains(KeyModifiers::CONTROL);
        match key.code {
            _ if !key.is_press() => {}
            KeyCode::Char('c') if control => interrupt(),
            KeyCode::Char('d') if control => return Ok(Some('q')),
            KeyCode::Char(key) if !control => return Ok(Some(key.to_ascii_lowercase())),
            _ => {}
        }
    }
}

static WRITING: Mutex<()> = Mutex::new(());
static IN_EDITOR: AtomicBool = AtomicBool::new(false);

/// Makes an interrupt end the process between two writes, with the terminal restored.
pub(super) fn handle_interrupts() -> Result<(), ctrlc::Error> {
    ctrlc::set_handler(|| {
        if !IN_EDITOR.load(Ordering::SeqCst) {
            interrupt();
        }
    })
}

/// An interrupt waits for as long as the result lives.
pub(super) fn defer_interrupts() -> MutexGuard<'static, ()> {
    WRITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Leaves Ctrl-C to the program that `run` waits for.
pub(super) fn ignoring_interrupts<T>(run: impl FnOnce() -> T) -> T {
    IN_EDITOR.store(true, Ordering::SeqCst);
    let result = run();
    IN_EDITOR.store(false, Ordering::SeqCst);
    result
}

fn interrupt() -> ! {
    let _no_write = defer_interrupts();
    let _ = terminal::disable_raw_mode();
    streams::tell("\nInterrupted. What you accepted is in the files.");
    process::exit(Exit::Interrupted as i32)
}
