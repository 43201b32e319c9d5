"""`ghmm serve` in a process of its own, on a free loopback port."""

import re
import subprocess
import sys
import time


class RunningServer:
    def __init__(self, *options, **popen):
        command = [sys.executable, "-m", "ghmm", "serve", "--port", "0", *map(str, options)]
        self.process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **popen)

    def __enter__(self):
        line = self.log_line()
        found = re.search(r"http://127\.0\.0\.1:(\d+)/", line)
        assert found, line
        self.url, self.port = found[0], int(found[1])
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.process.stderr.close()

    def log_line(self):
        return self.process.stderr.readline()

    def stop(self, signal_number=None):
        """The exit status and the rest of the log, once the workers have ended too."""
        if signal_number:
            self.process.send_signal(signal_number)
        log = self.process.communicate(timeout=60)[1]
        return self.process.returncode, log


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def metric(client, series, path="/metrics"):
    """The value of one line of /metrics, or 0 if there is none."""
    lines = dict(line.rsplit(" ", 1) for line in client.get(path).text.splitlines())
    return float(lines.get(series, 0))
