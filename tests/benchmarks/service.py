"""Load on `ghmm serve`, which this starts on loopback. Usage: python tests/benchmarks/service.py DATA [--workers N]

Each query is sent once. Every phase ends after a fixed number of requests, or at a time limit.
"""

import argparse
import asyncio
import json
import re
import statistics
import subprocess
import sys
import time
from collections import Counter
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path

import psutil

HOST = "127.0.0.1"
CLIENTS = 32
PHASE_SECONDS = 20
HEALTH = b"GET /health HTTP/1.1\r\nHost: localhost\r\n\r\n"


def correct(text, **options):
    body = json.dumps({"text": text, **options}).encode()
    return b"POST /correct HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%s" % (len(body), body)


class Server:
    def __init__(self, pid, port):
        self.port, self.processes = port, [psutil.Process(pid), *psutil.Process(pid).children()]

    def cpu_seconds(self):
        return sum(sum(process.cpu_times()[:2]) for process in self.processes)

    def megabytes(self):
        """Shared pages are counted once, where the system can tell."""
        return sum(getattr(m, "pss", m.rss) for m in (process.memory_full_info() for process in self.processes)) / 1e6

    async def client(self, requests, answers):
        """Sends requests one after another on one connection, and appends (status, seconds) for each."""
        reader, writer = await asyncio.open_connection(HOST, self.port)
        try:
            for request in requests:
                start = time.perf_counter()
                writer.write(request)
                head = await reader.readuntil(b"\r\n\r\n")
                await reader.readexactly(int(re.search(rb"content-length: (\d+)", head)[1]))
                answers.append((int(head[9:12]), time.perf_counter() - start))
        finally:
            writer.close()

    async def load(self, requests, clients, seconds=PHASE_SECONDS):
        answers, remaining = [], iter(requests)
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await asyncio.gather(*(self.client(remaining, answers) for _ in range(clients)))
        return answers

    async def measure(self, requests, clients):
        """Requests a second, the server's CPU microseconds for each, and the median and 99th percentile in ms."""
        start, cpu = time.perf_counter(), self.cpu_seconds()
        answers = await self.load(requests, clients)
        seconds, cpu = time.perf_counter() - start, self.cpu_seconds() - cpu
        assert {status for status, _ in answers} == {200}
        percentiles = statistics.quantiles([1e3 * seconds for _, seconds in answers], n=100, method="inclusive")
        return len(answers) / seconds, 1e6 * cpu / len(answers), percentiles[49], percentiles[98]


@contextmanager
def started(python, options):
    command = [python, "-P", "-m", "ghmm", "serve", "--host", HOST, "--port", "0", "--model", "en-query", *options]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            line = process.stderr.readline()
            address = re.search(r"http://127\.0\.0\.1:(\d+)/", line) or sys.exit(line)
            yield Server(process.pid, int(address[1]))
        finally:
            process.terminate()
            try:
                process.communicate(timeout=30)
            except subprocess.TimeoutExpired:
                process.kill()


def show(name, figures):
    print("{:38}{:9,.0f}{:12,.0f}{:12.1f}{:9.1f}".format(name, *figures))


async def run(server, queries, count, rounds):
    unseen = map(correct, queries)
    await server.load(islice(unseen, 500), CLIENTS)
    print(f"{'':38}{'a second':>9}{'CPU µs':>12}{'median ms':>12}{'99% ms':>9}")
    results = [
        (await server.measure([HEALTH] * count, CLIENTS), await server.measure(list(islice(unseen, count)), CLIENTS))
        for _ in range(rounds)
    ]
    health, corrections = (list(map(statistics.median, zip(*side, strict=True))) for side in zip(*results, strict=True))
    show(f"/health, {CLIENTS} clients", health)
    show(f"/correct, {CLIENTS} clients", corrections)
    mixed = [
        correct(query, keep=query.split()[:1], typo_rate=0.1) if number % 2 else correct(query)
        for number, query in enumerate(queries[-count:])
    ]
    show("the same, half with keep and typo_rate", await server.measure(mixed, CLIENTS))
    show("/correct, 1 client", await server.measure(list(islice(unseen, 300)), 1))

    large = correct(". ".join(queries)[:50_000])
    background = asyncio.create_task(server.load([large] * 45, 45))
    await asyncio.sleep(0.3)
    show("/correct behind 45 requests of 50 KB", await server.measure(list(islice(unseen, 50)), 1))
    assert not background.done(), "the large requests ended before the small ones"
    background.cancel()
    print(f"/correct has {corrections[0] / health[0]:.0%} of the rate of /health", end="")
    print(f"; by the server's CPU time, {health[1] / corrections[1]:.0%}")

    print(f"memory: {server.megabytes():.0f} MB")
    huge = correct(". ".join(queries)[:500_000])
    for _ in range(3):
        answers = await server.load([huge] * 100, 100, seconds=1)
        statuses = dict(Counter(status for status, _ in answers))
        print(f"a second after 100 requests of 500 KB at once: {server.megabytes():.0f} MB, answered {statuses}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--requests", type=int, default=5000, help="to each route in a round")
    parser.add_argument("--rounds", type=int, default=5, help="the median is shown")
    parser.add_argument("--python", default=sys.executable, help="the interpreter whose ghmm serves")
    arguments = parser.parse_args()
    queries = list(dict.fromkeys((arguments.data / "queries/log.txt").read_text("utf-8").splitlines()))
    if arguments.requests * (arguments.rounds + 1) + 1000 > len(queries):
        parser.error(f"there are only {len(queries):,} distinct queries")
    with started(arguments.python, ["--workers", str(arguments.workers)] * (arguments.workers > 1)) as server:
        asyncio.run(run(server, queries, arguments.requests, arguments.rounds))


if __name__ == "__main__":
    main()
