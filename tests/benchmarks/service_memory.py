"""The memory of `ghmm serve` with one model more each time, before and after a reload.

Usage: python tests/benchmarks/service_memory.py MODEL... [--workers N]
"""

import argparse
import signal
import subprocess
import sys
import time

import psutil


def megabytes(pid):
    """The proportional set size, which counts a shared page once."""
    time.sleep(1)  # for the workers to start, or to drop the old models
    server = psutil.Process(pid)
    return sum(process.memory_full_info().pss for process in [server, *server.children()]) / 1e6


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+")
    parser.add_argument("--workers", type=int, default=1)
    arguments = parser.parse_args()
    for count in range(1, len(arguments.models) + 1):
        models = [f"--model=m{number}={model}" for number, model in enumerate(arguments.models[:count])]
        command = [sys.executable, "-m", "ghmm", "serve", "--port=0", f"--workers={arguments.workers}", *models]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
            try:
                assert "serving" in (line := server.stderr.readline()), line
                figures = [megabytes(server.pid)]
                for _ in range(2):
                    server.send_signal(signal.SIGHUP)
                    for _ in models:
                        assert "reloaded" in (line := server.stderr.readline()), line
                    figures.append(megabytes(server.pid))
                print("{} models: {:.0f} MB; after reloads, {:.0f} and {:.0f} MB".format(count, *figures))
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
