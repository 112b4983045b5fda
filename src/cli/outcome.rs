//! How a command ends, and how it tells the user.

use std::io::{self, IsTerminal, Write};

use gpsg::render::WriteError;
use gpsg::{Diagnostic, Error, Limits};

/// The exit code. A batch ends with the greatest of its sentences'.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Answer {
    Yes = 0,
    No = 1,
    Unusable = 2,
}

impl From<bool> for Answer {
    fn from(yes: bool) -> Self {
        if yes { Answer::Yes } else { Answer::No }
    }
}

/// What ends a command early.
pub(super) enum Stop {
    Input(Error),
    /// Standard output could not be written.
    Output(io::Error),
    /// Its reader has gone, with this answer so far.
    Closed(Answer),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Stop::Input(error)
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        match error.downcast::<Error>() {
            Ok(own) => Stop::Input(own),
            Err(cause) => Stop::Output(cause),
        }
    }
}

impl From<WriteError> for Stop {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::Work(error) => Stop::Input(error),
            WriteError::Output(cause) => cause.into(),
        }
    }
}

/// A writer that fails when the time is up or the work is cancelled, for text of any length.
pub(super) struct InTime<W>(pub W);

impl<W: Write> Write for InTime<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.0.write(bytes)?;
        // Only whole lines are left behind.
        if bytes[..written].ends_with(b"\n") {
            Limits::check_time().map_err(io::Error::other)?;
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Standard output, for work on a clock: waiting for the reader is not counted.
pub(super) struct UntimedOutput;

impl Write for UntimedOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Limits::untimed(|| io::stdout().write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Limits::untimed(|| io::stdout().flush())
    }
}

pub(super) type Result<T, E = Error> = std::result::Result<T, E>;

pub(super) type Outcome = Result<Answer, Stop>;

/// The answer, once its last lines are `written`. It stands also if nobody reads them.
pub(super) fn after(written: io::Result<()>, answer: Answer) -> Outcome {
    match written {
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Err(Stop::Closed(answer)),
        written => Ok(written.map(|()| answer)?),
    }
}

pub(super) fn conclude(outcome: Outcome) -> Answer {
    let error = match outcome {
        Ok(answer) => return answer,
        Err(Stop::Closed(answer)) => return answer,
        // The reader has all that it wants, as with `| head`.
        Err(Stop::Output(cause)) if cause.kind() == io::ErrorKind::BrokenPipe => {
            return Answer::Yes;
        }
        Err(Stop::Output(cause)) => Error::io("write the output", &cause),
        Err(Stop::Input(error)) => error,
    };
    report(error.diagnostics());
    Answer::Unusable
}

pub(super) fn wants_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

pub(super) fn report(diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        tell(&diagnostic.render(wants_colour(&io::stderr())));
    }
}

/// A line on standard error. Unlike `eprintln!`, it survives a closed stream.
pub(super) fn tell(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}
