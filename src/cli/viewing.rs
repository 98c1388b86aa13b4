//! Serving a page: the viewer, or the game.

use std::io::{self, IsTerminal};

use super::console::{Console, warn};
use crate::trace::Trace;
use crate::web::http::{Server, Site};
use crate::web::viewer::Api;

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

    /// Serves the viewer until the process is ended.
    pub fn show(self, console: &mut Console, name: &str, trace: Trace) -> io::Result<()> {
        self.serve(console, name, &Api::new(name.to_owned(), trace))
    }

    pub fn serve(self, console: &mut Console, name: &str, site: &dyn Site) -> io::Result<()> {
        console.text(format!("{name} is at {} until Ctrl-C", self.address()))?;
        console.finish()?;
        self.0.run(site);
        Ok(())
    }
}
