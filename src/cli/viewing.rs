//! Showing a trace in the viewer, for `trace serve` and `analyse --view`.

use std::io::{self, IsTerminal};
use std::path::Path;

use super::console::{Console, warn};
use crate::trace::Trace;
use crate::trace::viewer::Server;

pub struct Viewing(Server);

impl Viewing {
    pub fn on(port: Option<u16>) -> io::Result<Self> {
        Server::bind(port.unwrap_or(0)).map(Self)
    }

    pub fn address(&self) -> String {
        format!("http://{}/", self.0.address)
    }

    /// Only for someone at a terminal: a script has no use for a window.
    pub fn open_browser(&self) {
        if io::stdout().is_terminal() && open::that_detached(self.address()).is_err() {
            warn("no browser could be started: open the address yourself");
        }
    }

    /// Serves until the process is ended.
    pub fn run(self, console: &mut Console, file: &Path, trace: Trace) -> io::Result<()> {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        console.text(format!("{name} is at {} until Ctrl-C", self.address()))?;
        console.finish()?;
        self.0.run(name.into_owned(), trace);
        Ok(())
    }
}
