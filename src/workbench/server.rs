//! Listens on the loopback interface, and gives each connection a thread.

use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use gpsg::{Error, Loader};

use super::guard::Guard;
use super::http::{Connection, Response};
use super::project::Settings;
use super::refusal::{Result, Status};
use super::routes::{self, Workbench};

const MOST_CONNECTIONS: usize = 64;

pub(crate) struct Server {
    listener: TcpListener,
    site: Arc<Site>,
}

struct Site {
    guard: Guard,
    workbench: Workbench,
}

impl Server {
    /// Port 0 is any free one. Errors in the files are for the page to show, but the file that the
    /// settings name must be there.
    pub fn open(
        settings: Settings,
        loader: &Loader,
        port: u16,
    ) -> std::result::Result<Server, Error> {
        let workbench = Workbench::open(settings, loader)?;
        let failed = |cause| Error::io(format_args!("listen on port {port}"), &cause);
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(failed)?;
        let guard = listener.local_addr().and_then(Guard::new).map_err(failed)?;
        Ok(Server {
            listener,
            site: Arc::new(Site { guard, workbench }),
        })
    }

    /// That of the page, with the token.
    pub fn address(&self) -> String {
        self.site.guard.address()
    }

    pub fn run(self, stack_size: usize) -> ! {
        loop {
            // Each running thread holds the site.
            let is_busy = Arc::strong_count(&self.site) > MOST_CONNECTIONS;
            let accepted = (!is_busy).then(|| self.listener.accept());
            let started = accepted.map(|accepted| {
                let (stream, _) = accepted?;
                let site = Arc::clone(&self.site);
                thread::Builder::new()
                    .stack_size(stack_size)
                    .spawn(move || site.serve(stream))
            });
            // Connections wait in the system's queue until threads or file descriptors are free.
            if !matches!(started, Some(Ok(_))) {
                thread::sleep(Duration::from_millis(20));
            }
        }
    }
}

impl Site {
    fn serve(&self, stream: TcpStream) {
        let mut connection = Connection::new(stream);
        let response = self
            .response(&mut connection)
            .unwrap_or_else(Response::from);
        connection.respond(response);
    }

    fn response(&self, connection: &mut Connection) -> Result<Response> {
        let head = connection.head()?;
        let name = self.guard.admit(&head)?;
        match head.method.as_str() {
            "GET" => routes::page_file(name),
            "POST" => self.workbench.answer(name, &connection.body(&head)?),
            _ => Err(Status::BadRequest.because("only GET and POST are served")),
        }
    }
}
