//! Whom the server does not answer, and its limits.

use std::net::TcpListener;
use std::process::Command;

use serde_json::json;

use crate::{GPSG, Served, assert_refused};

const AMBIGUOUS: (&str, &[u8]) = ("a.cfg", b"S -> S S | 'a'");

fn get(served: &Served, path: &str, headers: &str) -> (u16, String) {
    let (status, _, body) = served.send(&format!("GET {path} HTTP/1.1\r\n{headers}\r\n"));
    (status, body)
}

#[test]
fn it_listens_on_loopback_only() {
    let served = Served::new(&["grammar.gpsg"], &[]);
    let port: u16 = served
        .host
        .strip_prefix("127.0.0.1:")
        .unwrap()
        .parse()
        .unwrap();
    // Linux refuses this while a socket listens on that port of every interface.
    if cfg!(target_os = "linux") {
        TcpListener::bind(("127.0.0.2", port)).unwrap();
    }
}

#[test]
fn it_wants_its_own_token() {
    let [served, other] = [(); 2].map(|()| Served::new(&["grammar.gpsg"], &[]));
    let (token, host) = (&served.token, format!("Host: {}\r\n", served.host));
    assert_eq!(token.len(), 32);
    assert_eq!(get(&served, &format!("/{token}/"), &host).0, 200);
    for path in [
        "/",
        "/main.js",
        &format!("/{}/", other.token),
        &format!("/{}/", &token[..31]),
        &format!("/{token}0/"),
    ] {
        assert_refused(get(&served, path, &host), 403, "token");
    }
    assert_eq!(
        served
            .send(&format!(
                "POST /state HTTP/1.1\r\n{host}Content-Length: 2\r\n\r\n{{}}"
            ))
            .0,
        403
    );
}

#[test]
fn it_refuses_a_foreign_host_or_origin() {
    let served = Served::new(&["grammar.gpsg"], &[]);
    let (host, page) = (&served.host, format!("/{}/", served.token));
    let localhost = host.replace("127.0.0.1", "localhost");
    assert_eq!(
        get(
            &served,
            &page,
            &format!("Host: {localhost}\r\nOrigin: http://{localhost}\r\n")
        )
        .0,
        200
    );
    for hosts in [
        "",
        "Host: example.test\r\n",
        "Host: 127.0.0.1\r\n",
        &format!("Host: {host}\r\nHost: example.test\r\n"),
    ] {
        assert_refused(get(&served, &page, hosts), 403, "Host");
    }
    for origin in [
        "http://example.test",
        "null",
        "http://127.0.0.1:1",
        &format!("http://{host}.example.test"),
    ] {
        assert_refused(
            get(
                &served,
                &page,
                &format!("Host: {host}\r\nOrigin: {origin}\r\n"),
            ),
            403,
            "Origin",
        );
    }
}

#[test]
fn it_serves_no_file_of_the_disk() {
    let served = Served::new(&["grammar.gpsg"], &[]);
    let Served { host, token, .. } = &served;
    for name in [
        "grammar.gpsg",
        "../grammar.gpsg",
        served.path("grammar.gpsg").to_str().unwrap(),
    ] {
        assert_refused(
            get(
                &served,
                &format!("/{token}/{name}"),
                &format!("Host: {host}\r\n"),
            ),
            404,
            "no such page",
        );
    }
    let (_, head, _) = served.send(&format!("GET /{token}/ HTTP/1.1\r\nHost: {host}\r\n\r\n"));
    assert!(
        head.contains("default-src 'none'; script-src 'self'")
            && head.contains("frame-ancestors 'none'")
    );
}

#[test]
fn a_request_has_a_limit_of_size() {
    let served = Served::new(&["grammar.gpsg"], &[]);
    assert_refused(
        served.post("results", &json!({ "sentence": "a".repeat(1 << 20) })),
        413,
        "1048576 bytes",
    );
    assert_refused(
        get(&served, "/", &format!("Cookie: {}\r\n", "a".repeat(80_000))),
        413,
        "65536 bytes",
    );
    assert_refused(served.post("results", &json!([])), 400, "malformed");
    assert_eq!(served.send("\u{1}\r\n\r\n").0, 400);
    assert!(served.results("the dog sleeps").contains("1 analysis"));
}

/// So that a long sentence is stopped by nothing else first.
const NO_CHART_LIMIT: &str = "--limit-chart-size=1000000000000";

#[test]
fn a_request_has_a_limit_of_time() {
    let served = Served::new(&["a.cfg", "--timeout", "1", NO_CHART_LIMIT], &[AMBIGUOUS]);
    assert_refused(
        served.post("results", &json!({ "sentence": "a ".repeat(5000) })),
        422,
        "timeout of 1 s",
    );
    assert_eq!(served.send("GET / HTTP/1.1\r\n").0, 408);
}

#[test]
fn a_new_sentence_cancels_the_last() {
    let served = Served::new(&["a.cfg", "--timeout", "600", NO_CHART_LIMIT], &[AMBIGUOUS]);
    std::thread::scope(|scope| {
        let long =
            scope.spawn(|| served.post("results", &json!({ "sentence": "a ".repeat(5000) })));
        // The long one may not have arrived yet.
        while !long.is_finished() {
            std::thread::sleep(std::time::Duration::from_millis(100));
            served.post("results", &json!({ "sentence": "a" }));
        }
        assert_refused(long.join().unwrap(), 410, "cancelled");
    });
    assert!(served.results("a a a").contains("2 analyses"));
}

#[test]
fn it_does_not_start_without_its_files_or_its_port() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    for (arguments, cause) in [
        (&["missing.gpsg"][..], "missing.gpsg"),
        (&["tiny", "--suite", "missing.suite"], "missing.suite"),
        (&["schwimmen"], "is a rewrite system"),
        (&["tiny", "--port", &port], "cannot listen on port"),
    ] {
        let output = Command::new(GPSG)
            .arg("serve")
            .args(arguments)
            .output()
            .unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(2) && message.contains(cause),
            "{message}"
        );
    }
}
