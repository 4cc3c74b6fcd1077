//! `scadkit completions` and `scadkit man` generate their text from the definitions of the commands.

use std::io;

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::openscad::OpenScad;
use super::{Cli, Failure, files};

/// Print the completions for a shell
#[derive(Args)]
#[command(after_help = "Examples:
  scadkit completions bash > ~/.local/share/bash-completion/completions/scadkit")]
pub struct Completions {
    shell: Shell,
}

impl Completions {
    pub fn run(&self) -> Result<(), Failure> {
        let mut script = vec![];
        clap_complete::generate(self.shell, &mut Cli::command(), "scadkit", &mut script);
        files::print(&script)
    }
}

/// Print the man page
#[derive(Args)]
#[command(after_help = "Examples:
  scadkit man | man -l -")]
pub struct Man {}

impl Man {
    pub fn run(&self) -> Result<(), Failure> {
        files::print(&page().expect("writing to memory does not fail"))
    }
}

const CLOSING_SECTIONS: &str = ".SH \"EXIT STATUS\"
0 on success, 1 on an error, 2 on wrong usage, and 130 if interrupted.
.SH ENVIRONMENT
.TP
.B OPENSCADPATH
Folders to look for libraries in.
.TP
.B OPENSCAD_FONT_PATH
Folders to look for fonts in.
.TP
.B NO_COLOR
Turns colour off.
";

/// This text continues the last of the man page's closing sections.
const SERVER_ENVIRONMENT: &str = ".TP
.B SPECKLE_TOKEN
The access token for send and receive.
.TP
.B SSL_CERT_FILE, SSL_CERT_DIR
The certificates that send and receive trust, in place of the system's.
.TP
.B HTTPS_PROXY, NO_PROXY
The proxy for send and receive, and the hosts to reach without it.
";

/// Renders the man page, which has a section for each command.
fn page() -> io::Result<Vec<u8>> {
    let (mut root, mut page) = (Cli::command().disable_help_subcommand(true), vec![]);
    root.build();
    let man = clap_mangen::Man::new(root.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_options_section(&mut page)?;
    man.render_extra_section(&mut page)?;
    for command in root.get_subcommands().cloned().chain([OpenScad::command().name("-o")]) {
        let (title, mut section) =
            (format!(".SH \"SCADKIT {}\"\n", command.get_name().to_uppercase()), vec![]);
        let man = clap_mangen::Man::new(command);
        man.render_description_section(&mut section)?;
        man.render_options_section(&mut section)?;
        man.render_extra_section(&mut section)?;
        page.extend((title + &String::from_utf8_lossy(&section).replace("\n.SH ", "\n.SS ")).bytes());
    }
    page.extend(CLOSING_SECTIONS.bytes());
    if cfg!(feature = "server") {
        page.extend(SERVER_ENVIRONMENT.bytes());
    }
    Ok(with_examples_unfilled(&String::from_utf8_lossy(&page)).into())
}

/// clap_mangen gives the examples the title EXTRA, and lets their lines be filled.
fn with_examples_unfilled(page: &str) -> String {
    let mut sections = page.split(" EXTRA\nExamples:\n");
    let start = sections.next().unwrap_or_default().to_owned();
    sections.fold(start, |page, rest| page + " EXAMPLES\n.nf\n" + &rest.replacen("\n.SH ", "\n.fi\n.SH ", 1))
}
