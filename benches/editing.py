"""Times `gpsg lsp` from an edit to its error, beside `gpsg check` on the saved file.

Usage: python benches/editing.py PATH_TO_GPSG
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import IO, Any


def send(stream: IO[bytes], method: str, parameters: object, **more: object) -> None:
    body = json.dumps({"jsonrpc": "2.0", "method": method, "params": parameters, **more}).encode()
    stream.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    stream.flush()


def receive(stream: IO[bytes]) -> Any:
    length = int(stream.readline().split(b":")[1])
    stream.readline()
    return json.loads(stream.read(length))


def main(gpsg: str, folder: str) -> None:
    subprocess.run([gpsg, "new", folder, "--from", "german"], check=True, capture_output=True)
    path = Path(folder, "german.gpsg")
    text, document = path.read_text("utf8"), {"uri": path.as_uri()}
    edits, checks = [], []
    with subprocess.Popen([gpsg, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        assert server.stdin and server.stdout
        send(server.stdin, "initialize", {"capabilities": {}}, id=1)
        receive(server.stdout)
        send(server.stdin, "initialized", {})
        send(server.stdin, "textDocument/didOpen", {"textDocument": {**document, "text": text}})
        receive(server.stdout)
        for number in range(15):
            broken = f'{text}word "x": Missing{number}.'
            start = time.perf_counter()
            change = {"textDocument": document, "contentChanges": [{"text": broken}]}
            send(server.stdin, "textDocument/didChange", change)
            while f"Missing{number}" not in str(receive(server.stdout)):
                pass
            edits.append(time.perf_counter() - start)

            path.write_text(broken, "utf8")
            start = time.perf_counter()
            subprocess.run([gpsg, "check", path], capture_output=True)
            checks.append(time.perf_counter() - start)
        server.kill()
    edit, check = statistics.median(edits), statistics.median(checks)
    print(f"an edit shows its error after {edit * 1e3:.0f} ms, {edit / check:.2f} times `check`")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(sys.argv[1], folder)
