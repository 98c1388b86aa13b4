//! Serving a page: the viewer, or the game.

use std::io::{self, IsTerminal};
use std::thread::{self, JoinHandle};

use anyhow::anyhow;

use super::console::{Console, note, warn};
use crate::trace::Trace;
use crate::web::http::{Server, Site};
use crate::web::viewer::Api;

pub struct Viewing(Server);

/// A viewer that is served while its command goes on.
pub struct LiveViewing(JoinHandle<()>);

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

    /// Begins to serve the viewer, on a trace that is still to be written.
    pub fn show_live(
        self,
        console: &mut Console,
        name: &str,
        trace: Trace,
    ) -> io::Result<LiveViewing> {
        // Under `--json` the result has the address, but that comes only at the end.
        if console.json {
            note(self.announcement(name));
        }
        console.text(self.announcement(name))?;
        let api = Api::new(name.to_owned(), trace);
        thread::Builder::new().spawn(move || self.0.run(&api)).map(LiveViewing)
    }

    pub fn serve(self, console: &mut Console, name: &str, site: &dyn Site) -> io::Result<()> {
        console.text(self.announcement(name))?;
        console.finish()?;
        self.0.run(site);
        Ok(())
    }

    fn announcement(&self, name: &str) -> String {
        format!("{name} is at {} until Ctrl-C", self.address())
    }
}

impl LiveViewing {
    /// Goes on serving until the process is ended.
    pub fn wait(self, console: &mut Console) -> anyhow::Result<()> {
        console.finish()?;
        self.0.join().map_err(|_| anyhow!("the viewer's server has failed"))
    }
}
