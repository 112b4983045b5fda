//! Runs a command over many sentences: streaming, on several threads, in order, with a progress bar.

use std::io::{self, BufReader, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::limits::stack_size;
use super::outcome::{Answer, Outcome, Stop, after, tell, wants_colour};
use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::notation::lines::Lines;

/// How far the threads may run ahead of the sentence being printed.
const SENTENCES_AHEAD: usize = 256;
const CHUNK_SIZE: usize = 1 << 16;

/// The sentences of the command line or, if there are none, the lines of standard input that are not blank.
pub(super) fn sentences(given: Vec<String>, limits: &Limits) -> Box<dyn Iterator<Item = Result<String>> + Send> {
    if given.len() > 2 && given.iter().all(|sentence| !sentence.contains(char::is_whitespace)) {
        tell("note: each argument is a sentence of its own; put quotes around a sentence of several words");
    }
    if !given.is_empty() {
        return Box::new(given.into_iter().map(Ok));
    }
    if io::stdin().is_terminal() {
        tell("Type one sentence a line. End with Ctrl-D.");
    }
    let lines = Lines::new(BufReader::new(io::stdin()), "standard input", limits);
    Box::new(lines.filter(|line| !line.as_ref().is_ok_and(|line| line.trim().is_empty())))
}

enum Message {
    Result(Vec<u8>),
    Remark(String),
    Done(Answer),
}

/// What one sentence prints: results through `Write`, and remarks for standard error.
pub(super) struct Report<'a> {
    /// Of the sentence in the batch, from 0.
    pub number: usize,
    buffer: Vec<u8>,
    send: &'a mut dyn FnMut(Message) -> io::Result<()>,
}

impl Report<'_> {
    pub fn remark(&mut self, line: String) -> io::Result<()> {
        self.flush()?;
        (self.send)(Message::Remark(line))
    }

    pub fn diagnostics(&mut self, diagnostics: &[Diagnostic]) -> io::Result<()> {
        diagnostics.iter().try_for_each(|diagnostic| self.remark(diagnostic.render(wants_colour(&io::stderr()))))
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
        if self.buffer.is_empty() { Ok(()) } else { (self.send)(Message::Result(std::mem::take(&mut self.buffer))) }
    }
}

#[derive(clap::Args, Clone, Copy, Default)]
pub(super) struct Jobs {
    /// Threads [default: one for each core, up to 8]
    #[arg(long, short, value_name = "N", value_parser = |text: &str| text.parse::<NonZeroUsize>().map_err(|_| "expected a number above 0"))]
    jobs: Option<NonZeroUsize>,
}

impl Jobs {
    /// Calls a worker on each input. `worker` makes one for each thread. An error is reported, and the rest go on.
    pub fn run<Input: Send, Worker: FnMut(Input, &mut Report) -> Outcome>(
        self,
        inputs: impl Iterator<Item = Result<Input>> + Send,
        limits: &Limits,
        worker: impl Fn() -> Worker + Sync,
    ) -> Outcome {
        let total = inputs.size_hint().1;
        let cores = || thread::available_parallelism().map_or(1, |cores| cores.get().min(8));
        let threads = self.jobs.map_or_else(cores, NonZeroUsize::get).min(total.unwrap_or(SENTENCES_AHEAD));
        let mut printer = Printer::new(total);
        if threads <= 1 {
            let mut worker = worker();
            let written = inputs.enumerate().try_for_each(|(number, input)| {
                work(&mut worker, number, input, &mut |message| printer.print(message))
            });
            return after(written, printer.answer);
        }
        // Each sentence has a channel of its own, and the channels queue in the order of the input.
        let (queue, queued) = sync_channel::<Receiver<Message>>(SENTENCES_AHEAD);
        let source = Mutex::new((inputs.enumerate(), Some(queue)));
        let take = || {
            let (inputs, queue) = &mut *source.lock().unwrap_or_else(PoisonError::into_inner);
            let (open, (sender, receiver)) = (queue.take()?, sync_channel(4));
            let input = inputs.next()?;
            open.send(receiver).ok()?;
            *queue = Some(open);
            Some((input, sender))
        };
        let serve = || {
            let mut worker = worker();
            while let Some(((number, input), sender)) = take() {
                let mut send = |message| sender.send(message).map_err(|_| io::ErrorKind::BrokenPipe.into());
                if work(&mut worker, number, input, &mut send).is_err() {
                    break;
                }
            }
        };
        thread::scope(|scope| {
            let spawn = || thread::Builder::new().stack_size(stack_size(limits)).spawn_scoped(scope, serve);
            spawn().map_err(|cause| Error::io("start a thread", &cause))?;
            // Fewer threads than asked for give the same output.
            let _ = (1..threads).try_for_each(|_| spawn().map(drop));
            let written = queued.into_iter().flatten().try_for_each(|message| printer.print(message));
            after(written, printer.answer)
        })
    }
}

fn work<Input>(
    worker: &mut impl FnMut(Input, &mut Report) -> Outcome,
    number: usize,
    input: Result<Input>,
    send: &mut dyn FnMut(Message) -> io::Result<()>,
) -> io::Result<()> {
    let mut report = Report { number, buffer: Vec::new(), send };
    let answer = match input.map_err(Stop::Input).and_then(|input| worker(input, &mut report)) {
        Ok(answer) => answer,
        Err(Stop::Input(error)) => report.diagnostics(error.diagnostics()).map(|()| Answer::Unusable)?,
        Err(Stop::Output(cause)) => return Err(cause),
        Err(Stop::Closed(_)) => return Err(io::ErrorKind::BrokenPipe.into()),
    };
    report.flush()?;
    (report.send)(Message::Done(answer))
}

struct Printer {
    answer: Answer,
    done: u64,
    total: Option<usize>,
    /// When to show the bar, until it is shown. A short batch needs none.
    due: Option<Instant>,
    bar: Option<ProgressBar>,
}

impl Printer {
    fn new(total: Option<usize>) -> Self {
        let is_typed = total.is_none() && io::stdin().is_terminal();
        let due = (io::stderr().is_terminal() && !is_typed).then(|| Instant::now() + Duration::from_millis(300));
        Printer { answer: Answer::Yes, done: 0, total, due, bar: None }
    }

    fn print(&mut self, message: Message) -> io::Result<()> {
        let write = |bytes: &[u8]| io::stdout().write_all(bytes).and_then(|()| io::stdout().flush());
        match (message, &self.bar) {
            (Message::Result(bytes), Some(bar)) if io::stdout().is_terminal() => bar.suspend(|| write(&bytes))?,
            (Message::Result(bytes), _) => write(&bytes)?,
            (Message::Remark(line), Some(bar)) => bar.suspend(|| tell(&line)),
            (Message::Remark(line), None) => tell(&line),
            (Message::Done(answer), _) => {
                (self.answer, self.done) = (self.answer.max(answer), self.done + 1);
                if self.due.take_if(|due| *due < Instant::now()).is_some() {
                    self.bar = Some(self.new_bar());
                }
                self.bar.iter().for_each(|bar| bar.set_position(self.done));
            }
        }
        Ok(())
    }

    fn new_bar(&self) -> ProgressBar {
        let (bar, template) = match self.total {
            Some(total) => (ProgressBar::new(total as u64), "{bar:30} {pos}/{len} sentences, {eta} left"),
            None => (ProgressBar::new_spinner(), "{spinner} {pos} sentences in {elapsed}"),
        };
        bar.with_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()))
    }
}

impl Drop for Printer {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
