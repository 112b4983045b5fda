//! Takes the editor's messages in turn.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use gpsg::Loader;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde::Deserialize;
use serde_json::{Value, json};

use super::checker::Checker;
use super::highlighting::{self, TOKEN_TYPES};
use super::navigation::{self, Spot};
use super::positions::{Position, path_of};
use super::workspace::Workspace;
use super::{completion, hover};

/// For one hover or one line of a suite, unless `--timeout` says otherwise.
const TIMEOUT: Duration = Duration::from_secs(10);

fn capabilities() -> Value {
    const WHOLE_TEXTS: u8 = 1;
    let legend = json!({
        "tokenTypes": TOKEN_TYPES.map(|(_, name)| name),
        "tokenModifiers": ["declaration"],
    });
    json!({
        "textDocumentSync": {"openClose": true, "change": WHOLE_TEXTS, "save": true},
        "definitionProvider": true,
        "referencesProvider": true,
        "renameProvider": true,
        "hoverProvider": true,
        "documentSymbolProvider": true,
        "completionProvider": {"triggerCharacters": ["[", "=", ":"]},
        "semanticTokensProvider": {"legend": legend, "full": true},
    })
}

/// Serves one editor on standard input and output. `stack_size` is for the thread that loads.
///
/// Says whether the editor asked for the end, as the protocol wants, or just went away.
pub fn serve(loader: &Loader, stack_size: usize) -> io::Result<bool> {
    let (connection, threads) = Connection::stdio();
    connection
        .initialize(capabilities())
        .map_err(io::Error::other)?;
    let mut limits = loader.limits().clone();
    limits.timeout = limits.timeout.or(Some(TIMEOUT));
    let sender = connection.sender.clone();
    let publish = move |parameters| {
        let method = "textDocument/publishDiagnostics".to_owned();
        // If the editor has gone, the loop below ends too.
        let _ = sender.send(Notification::new(method, parameters).into());
    };
    let mut server = Server {
        workspace: Workspace::new(&loader.clone().with_limits(&limits)),
        checker: Checker::start(stack_size, publish)?,
    };
    let mut was_asked = false;
    for message in &connection.receiver {
        match message {
            Message::Request(request) if request.method == "shutdown" => {
                was_asked = true;
                let _ = connection
                    .sender
                    .send(Response::new_ok(request.id, ()).into());
            }
            Message::Request(request) => _ = connection.sender.send(server.respond(request).into()),
            Message::Notification(notification) if notification.method == "exit" => break,
            Message::Notification(notification) => server.take_note(&notification),
            Message::Response(_) => {}
        }
    }
    drop(server);
    drop(connection);
    threads.join()?;
    Ok(was_asked)
}

struct Server {
    workspace: Workspace,
    checker: Checker,
}

fn document(parameters: &Value) -> Option<PathBuf> {
    path_of(parameters["textDocument"]["uri"].as_str()?)
}

impl Server {
    fn take_note(&mut self, Notification { method, params }: &Notification) {
        let path = document(params);
        let text = match method.as_str() {
            "textDocument/didOpen" => params["textDocument"]["text"].as_str(),
            "textDocument/didChange" => {
                let changes = params["contentChanges"].as_array();
                let Some(last) = changes.and_then(|changes| changes.last()) else {
                    return;
                };
                last["text"].as_str()
            }
            "textDocument/didClose" => None,
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                return self.check(path.as_deref());
            }
            _ => return,
        };
        if let Some(path) = &path {
            self.workspace.set_text(path, text);
            self.check(Some(path));
        }
    }

    /// Checks all that is open, since a file may be part of others, and `first` before the rest.
    fn check(&mut self, first: Option<&Path>) {
        let mut open: Vec<PathBuf> = self.workspace.texts.open.keys().cloned().collect();
        open.sort_by_key(|path| (Some(path.as_path()) != first, super::suites::is_suite(path)));
        let mut roots = Vec::new();
        for path in open {
            for root in self.workspace.roots(&path) {
                if !roots.contains(&root) {
                    roots.push(root);
                }
            }
        }
        self.checker.check(self.workspace.texts.clone(), roots);
    }

    fn respond(&mut self, Request { id, method, params }: Request) -> Response {
        match self.answer(&method, &params) {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        }
    }

    fn answer(&mut self, method: &str, parameters: &Value) -> Result<Value, (ErrorCode, String)> {
        let start = Position {
            line: 0,
            character: 0,
        };
        let position = Position::deserialize(&parameters["position"]).unwrap_or(start);
        let spot =
            document(parameters).and_then(|path| Spot::new(&mut self.workspace, &path, position));
        let texts = &self.workspace.texts;
        let of_file = |describe: fn(&_, &_) -> Value| {
            let file = spot.as_ref()?.file.as_ref()?;
            Some(describe(file, &texts.line_map(&file.source)))
        };
        let spot = spot.as_ref();
        let answer = match method {
            "textDocument/definition" => spot.map(|spot| navigation::definition(spot, texts)),
            "textDocument/references" => {
                let with_definitions = parameters["context"]["includeDeclaration"] == true;
                spot.map(|spot| navigation::references(spot, with_definitions, texts))
            }
            "textDocument/rename" => {
                let name = parameters["newName"].as_str().unwrap_or_default();
                let edit = spot
                    .map(|spot| navigation::rename(spot, name, texts))
                    .transpose();
                edit.map_err(|cause| (ErrorCode::RequestFailed, cause))?
            }
            "textDocument/hover" => spot.map(|spot| hover::hover(spot, &texts.loader())),
            "textDocument/completion" => spot.map(completion::complete),
            "textDocument/documentSymbol" => of_file(highlighting::outline),
            "textDocument/semanticTokens/full" => of_file(highlighting::tokens),
            _ => {
                return Err((
                    ErrorCode::MethodNotFound,
                    format!("gpsg does not serve {method}"),
                ));
            }
        };
        Ok(answer.unwrap_or_default())
    }
}
