"""The command itself."""

import json
import signal
import socket
import subprocess
import sys

import httpx
import pytest

from support import job


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="It cannot send Ctrl+C to one process.")
def test_it_prints_its_address_serves_on_loopback_and_stops_at_ctrl_c():
    def take_ctrl_c():  # a background job inherits it as ignored
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    words = [sys.executable, "-m", "gearwise", "serve", "--port", "0", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(words, preexec_fn=take_ctrl_c, **pipes) as process:
        try:
            url = json.loads(process.stdout.readline())["url"]
            answer = httpx.post(f"{url}api/cycle", json=job(), timeout=60, trust_env=False)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60) == ("", "")
        finally:
            process.kill()
    assert url.startswith("http://127.0.0.1:")
    assert answer.json()["values"]["duty"] == {"value": 40, "unit": "%"}
    assert process.returncode == 0


def test_a_taken_port_is_a_clear_error(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = run("serve", "--port", port)
    assert result.code == 2
    assert result.err.startswith(f"error: Port {port} is taken.")
    assert "--port 0" in result.err


def test_a_host_that_is_no_address_is_a_clear_error(run, monkeypatch):
    def unknown(*_, **__):
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    monkeypatch.setattr(socket, "create_server", unknown)
    result = run("serve", "--host", "bench.example")
    assert (result.code, "Cannot listen on 'bench.example'" in result.err) == (2, True)


def test_an_empty_host_does_not_open_the_server_to_all(run, monkeypatch):
    monkeypatch.delattr(socket, "create_server")
    assert "--host is empty" in run("serve", "--host", "").err
