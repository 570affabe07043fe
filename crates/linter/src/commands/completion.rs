//! `linter generate-shell-completion`

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete_command::Shell;

use crate::args::Cli;
use crate::streams;

pub(crate) fn run(shell: Shell) -> io::Result<()> {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    shell.generate(&mut Cli::command(), &mut script);
    let mut out = streams::stdout();
    out.write_all(&script)?;
    out.flush()
}
