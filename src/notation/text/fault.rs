//! Faults in users' files, and warnings of what was passed over.

/// A fault in a user's file: where it is, and why it is one.
///
/// ```
/// let mut games = chessbyte::PgnReader::new("games.pgn", &b"1. e4 e5\n2. Ke3 *"[..]);
/// let error = games.find_map(Result::err).ok_or("no fault")?;
/// assert!(error.to_string().starts_with("games.pgn, line 2: `Ke3` is not legal"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{name}{}: {cause}", line.map(|line| format!(", line {line}")).unwrap_or_default())]
#[non_exhaustive]
pub struct InputError {
    /// The file's name.
    pub name: String,
    /// The line's number from 1, unless the fault is in the file as a whole.
    pub line: Option<u64>,
    /// What is wrong, in words.
    pub cause: String,
}

impl InputError {
    pub(crate) fn whole(name: impl ToString, cause: impl ToString) -> Self {
        Self { name: name.to_string(), line: None, cause: cause.to_string() }
    }
}

/// Tells the first few causes of each kind of warning or error, and at the end counts the rest.
pub struct FaultLog<'a> {
    tell: Box<dyn FnMut(InputError) + Send + 'a>,
    kinds: Vec<FaultKind>,
}

struct FaultKind {
    /// The kind's name in the plural, for the count.
    what: &'static str,
    told: Vec<String>,
    untold: u64,
    last: InputError,
}

impl<'a> FaultLog<'a> {
    const MOST_TOLD: usize = 5;

    pub fn new(tell: impl FnMut(InputError) + Send + 'a) -> Self {
        Self { tell: Box::new(tell), kinds: Vec::new() }
    }

    pub fn add(&mut self, what: &'static str, fault: InputError) {
        let said = if fault.line.is_some() { fault.cause.clone() } else { fault.to_string() };
        let index =
            self.kinds.iter().position(|kind| kind.what == what).unwrap_or(self.kinds.len());
        if index == self.kinds.len() {
            self.kinds.push(FaultKind { what, told: Vec::new(), untold: 0, last: fault.clone() });
        }
        let kind = &mut self.kinds[index];
        if kind.told.len() < Self::MOST_TOLD && !kind.told.contains(&said) {
            kind.told.push(said);
            (self.tell)(fault);
        } else {
            kind.untold += 1;
            kind.last = fault;
        }
    }

    /// As [`Self::add`], but the fault of a whole file, which may explain the others, is of a kind
    /// of its own.
    pub fn add_fault(&mut self, what: &'static str, fault: InputError) {
        self.add(if fault.line.is_some() { what } else { "files not read in full" }, fault);
    }

    /// Tells how many faults have not been told.
    pub fn finish(&mut self) {
        for FaultKind { what, untold, last, .. } in
            self.kinds.drain(..).filter(|kind| kind.untold > 0)
        {
            let place =
                last.line.map(|line| format!(", the last on line {line}")).unwrap_or_default();
            (self.tell)(InputError::whole(last.name, format!("{what}: {untold} more{place}")));
        }
    }
}

impl Drop for FaultLog<'_> {
    fn drop(&mut self) {
        self.finish();
    }
}
