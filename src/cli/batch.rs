//! Runs a command over many sentences: streaming, and on several threads.

use std::io::{self, BufReader, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError};
use std::thread;

use gpsg::render::visible;
use gpsg::{Diagnostic, Error, Limits, Loader};

use super::limits::stack_size;
use super::outcome::{Answer, Outcome, Result, Stop, tell, wants_colour};
use super::printer::{Message, Queue, SENTENCES_AHEAD};

const CHUNK_SIZE: usize = 1 << 16;

/// The sentences of the command line or, if there are none, the lines of standard input that are
/// not blank.
pub(super) fn sentences(
    given: Vec<String>,
    loader: &Loader,
) -> Box<dyn Iterator<Item = Result<String>> + Send> {
    if given.len() > 2
        && given
            .iter()
            .all(|sentence| !sentence.contains(char::is_whitespace))
    {
        tell(
            "note: each argument is a sentence of its own; put quotes around a sentence of several words",
        );
    }
    if !given.is_empty() {
        return Box::new(given.into_iter().map(Ok));
    }
    if io::stdin().is_terminal() {
        tell("Type one sentence a line. End with Ctrl-D.");
    }
    let lines = loader.lines(BufReader::new(io::stdin()), "standard input");
    Box::new(lines.filter(|line| !line.as_ref().is_ok_and(|line| line.trim().is_empty())))
}

/// What one sentence prints: results through `Write`, and remarks for standard error.
pub(super) struct Report<'a> {
    /// Of the sentence in the batch, from 0.
    pub number: usize,
    buffer: Vec<u8>,
    send: &'a mut dyn FnMut(Message) -> io::Result<()>,
}

impl Report<'_> {
    /// The error, with a note that says which sentence it is about.
    pub fn locate(&self, error: Error) -> Stop {
        error
            .note(format!("in sentence {}", self.number + 1))
            .into()
    }

    pub fn remark(&mut self, line: String) -> io::Result<()> {
        self.send_remark(visible(&line).into_owned())
    }

    fn send_remark(&mut self, line: String) -> io::Result<()> {
        self.flush()?;
        (self.send)(Message::Remark(line))
    }

    pub fn diagnostics(&mut self, diagnostics: &[Diagnostic]) -> io::Result<()> {
        diagnostics.iter().try_for_each(|diagnostic| {
            self.send_remark(diagnostic.render(wants_colour(&io::stderr())))
        })
    }
}

impl Write for Report<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.buffer.extend_from_slice(bytes);
        if self.buffer.len() >= CHUNK_SIZE {
            self.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.buffer.is_empty() {
            Ok(())
        } else {
            (self.send)(Message::Result(std::mem::take(&mut self.buffer)))
        }
    }
}

fn above_zero(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "expected a number above 0")
}

#[derive(clap::Args, Clone, Copy, Default)]
pub(super) struct Jobs {
    /// Threads [default: one for each core, up to 8]
    #[arg(long, short, value_name = "N", value_parser = above_zero)]
    jobs: Option<NonZeroUsize>,
}

impl Jobs {
    /// Calls a worker on each input, with one clock for all that it does. `worker` makes one for
    /// each thread. An error is reported, and the rest go on.
    pub fn run<Input: Send, Worker: FnMut(Input, &mut Report) -> Outcome>(
        self,
        inputs: impl Iterator<Item = Result<Input>> + Send,
        limits: &Limits,
        worker: impl Fn() -> Worker + Sync,
    ) -> Outcome {
        let total = inputs.size_hint().1;
        let cores = || thread::available_parallelism().map_or(1, |cores| cores.get().min(8));
        let threads = self
            .jobs
            .map_or_else(cores, NonZeroUsize::get)
            .min(total.unwrap_or(SENTENCES_AHEAD));
        let queue = Queue::new(total);
        let inputs = Mutex::new(inputs.enumerate().fuse());
        let take = || inputs.lock().unwrap_or_else(PoisonError::into_inner).next();
        let serve = || {
            let _guard = queue.close_on_panic();
            let mut worker = worker();
            while let Some((number, input)) = take() {
                // Waiting for earlier sentences, or for the reader, is no work of this one.
                let mut send = |message| Limits::untimed(|| queue.send(number, message));
                if let Err(cause) = limits.timed(|| work(&mut worker, number, input, &mut send)) {
                    return queue.close(cause);
                }
            }
        };
        thread::scope(|scope| {
            let spawn = || {
                thread::Builder::new()
                    .stack_size(stack_size(limits))
                    .spawn_scoped(scope, serve)
            };
            // Fewer threads than asked for give the same output.
            let _ = (1..threads).try_for_each(|_| spawn().map(drop));
            serve();
        });
        queue.finish()
    }
}

fn work<Input>(
    worker: &mut impl FnMut(Input, &mut Report) -> Outcome,
    number: usize,
    input: Result<Input>,
    send: &mut dyn FnMut(Message) -> io::Result<()>,
) -> io::Result<()> {
    let mut report = Report {
        number,
        buffer: Vec::new(),
        send,
    };
    let answer = match input
        .map_err(Stop::Input)
        .and_then(|input| worker(input, &mut report))
    {
        Ok(answer) => answer,
        Err(Stop::Input(error)) => report
            .diagnostics(error.diagnostics())
            .map(|()| Answer::Unusable)?,
        Err(Stop::Output(cause)) => return Err(cause),
        Err(Stop::Closed(_)) => return Err(io::ErrorKind::BrokenPipe.into()),
    };
    report.flush()?;
    (report.send)(Message::Done(answer))
}
