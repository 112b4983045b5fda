//! Prints what the threads of a batch produce, in the order of the input, with a progress bar.

use std::collections::VecDeque;
use std::io::{self, IsTerminal, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::outcome::{Answer, Outcome, after, tell};

/// How far the threads may run ahead of the sentence being printed.
pub(super) const SENTENCES_AHEAD: usize = 256;
/// How many messages a sentence may hold back until its turn comes.
const MESSAGES_HELD: usize = 4;

pub(super) enum Message {
    Result(Vec<u8>),
    Remark(String),
    Done(Answer),
}

/// The threads take turns to print. Waking a thread of its own would cost as much as parsing a
/// short sentence.
pub(super) struct Queue {
    state: Mutex<State>,
    moved: Condvar,
}

struct State {
    printer: Printer,
    /// The number of the sentence being printed, to which the first list of `held` belongs.
    turn: usize,
    held: VecDeque<Vec<Message>>,
    waiting: usize,
    failure: Option<io::Error>,
}

impl State {
    fn has_room_for(&self, number: usize) -> bool {
        let ahead = number - self.turn;
        ahead < SENTENCES_AHEAD
            && self
                .held
                .get(ahead)
                .is_none_or(|held| held.len() < MESSAGES_HELD)
    }

    fn print_due(&mut self) -> io::Result<()> {
        while let Some(messages) = self.held.front_mut() {
            let is_done = matches!(messages.last(), Some(Message::Done(_)));
            messages
                .drain(..)
                .try_for_each(|message| self.printer.print(message))?;
            if !is_done {
                break;
            }
            self.held.pop_front();
            self.turn += 1;
        }
        Ok(())
    }
}

impl Queue {
    pub fn new(total: Option<usize>) -> Self {
        let state = State {
            printer: Printer::new(total),
            turn: 0,
            held: VecDeque::new(),
            waiting: 0,
            failure: None,
        };
        Queue {
            state: Mutex::new(state),
            moved: Condvar::new(),
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Prints a message of the sentence `number`, or keeps it until that sentence's turn. Fails
    /// once the queue is closed.
    pub fn send(&self, number: usize, message: Message) -> io::Result<()> {
        let mut state = self.lock();
        while state.failure.is_none() && !state.has_room_for(number) {
            state.waiting += 1;
            state = self
                .moved
                .wait(state)
                .unwrap_or_else(PoisonError::into_inner);
            state.waiting -= 1;
        }
        if state.failure.is_none() {
            let (turn, ahead) = (state.turn, number - state.turn);
            let length = state.held.len().max(ahead + 1);
            state.held.resize_with(length, Vec::new);
            state.held[ahead].push(message);
            state.failure = state.print_due().err();
            if state.waiting > 0 && state.turn > turn {
                self.moved.notify_all();
            }
        }
        state
            .failure
            .as_ref()
            .map_or(Ok(()), |cause| Err(cause.kind().into()))
    }

    /// Stops every thread at its next message. The first cause is the one reported.
    pub fn close(&self, cause: io::Error) {
        self.lock().failure.get_or_insert(cause);
        self.moved.notify_all();
    }

    /// A thread that panics never ends its turn, and the others would wait for ever.
    pub fn close_on_panic(&self) -> impl Drop {
        struct Guard<'a>(&'a Queue);
        impl Drop for Guard<'_> {
            fn drop(&mut self) {
                if thread::panicking() {
                    self.0.close(io::ErrorKind::Other.into());
                }
            }
        }
        Guard(self)
    }

    pub fn finish(self) -> Outcome {
        let mut state = self.lock();
        after(
            state.failure.take().map_or(Ok(()), Err),
            state.printer.answer,
        )
    }
}

/// Results are data and keep their control characters, unless a terminal is to show them. It gets
/// them as JSON would write them, but for line ends, tabs and our own colours.
fn for_terminal(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes);
    let is_colour = |rest: &str| {
        let parameters = rest.strip_prefix("\x1b[");
        parameters.is_some_and(|rest| {
            rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';')
                .starts_with('m')
        })
    };
    let mut shown = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        if !c.is_control() || c == '\n' || c == '\t' || is_colour(&text[at..]) {
            shown.push(c);
        } else {
            shown += &format!("\\u{:04x}", u32::from(c));
        }
    }
    shown
}

struct Printer {
    is_terminal: bool,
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
        let mut due = None;
        if io::stderr().is_terminal() && !is_typed {
            due = Some(Instant::now() + Duration::from_millis(300));
        }
        Printer {
            is_terminal: io::stdout().is_terminal(),
            answer: Answer::Yes,
            done: 0,
            total,
            due,
            bar: None,
        }
    }

    fn print(&mut self, message: Message) -> io::Result<()> {
        let write = |bytes: &[u8]| {
            if self.is_terminal {
                io::stdout().write_all(for_terminal(bytes).as_bytes())?;
            } else {
                io::stdout().write_all(bytes)?;
            }
            io::stdout().flush()
        };
        match (message, &self.bar) {
            (Message::Result(bytes), Some(bar)) if self.is_terminal => {
                bar.suspend(|| write(&bytes))?
            }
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
            Some(total) => (
                ProgressBar::new(total as u64),
                "{bar:30} {pos}/{len} sentences, {eta} left",
            ),
            None => (
                ProgressBar::new_spinner(),
                "{spinner} {pos} sentences in {elapsed}",
            ),
        };
        bar.with_style(
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
        )
    }
}

impl Drop for Printer {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
