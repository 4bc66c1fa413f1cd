"""Each function takes a running server and returns one measure. Times are in milliseconds."""
import itertools
import random
import socket
import statistics
import struct
import threading
import time

from bench.servers import Lcdproc, Native
from harness.daemon import wait_for

BLANK = ["", "", "", ""]


def open_display(server, protocol, rows):
    client = server.connect(protocol)
    client.open_rows()
    server.show(client, rows)
    return client


def latency(server, protocol=Lcdproc, samples=61):
    """From just before the command is sent until the controller has the character."""
    client, times = open_display(server, protocol, ["cell 0", *BLANK[1:]]), []
    for sample, digit in zip(range(samples), itertools.cycle("1234567890")):
        time.sleep(0.025 + 0.125 * sample / samples)  # a quiet spell, and each phase of LCDd's frame clock
        first, command = server.sim["writes"], (client.row(1, f"cell {digit}") + "\n").encode()
        sent = time.monotonic_ns()
        client.socket.sendall(command)
        time.sleep(0.005)
        server.await_glass([row.ljust(20) for row in [f"cell {digit}", *BLANK[1:]]])
        client.expect(1)
        landed = next(w.time for w in server.sim.writes(first) if w.rs and w.byte == ord(digit))
        times.append((landed - sent) / 1e6)
    return statistics.median(times)


def fewest_writes(before, after):
    """One for each cell that differs, and an address for each run of those in a row."""
    return sum(len(list(run)) + 1
               for old, new in zip(before, after)
               for differs, run in itertools.groupby(a != b for a, b in zip(old, new)) if differs)


def dashboard(server, updates=20):
    """Writes, as a multiple of the fewest possible."""
    chance = random.Random(2)

    def figures():
        return [f"{chance.randrange(1000):3} {label:^12} {chance.randrange(1000):3}"
                for label in ("cpu load", "net in out", "disk r w")] + ["all is well".ljust(20)]

    frames = [figures() for _ in range(updates + 1)]
    client = open_display(server, Lcdproc, frames[0])
    writes = sum(len(server.show(client, frame)) for frame in frames[1:])
    return writes / sum(itertools.starmap(fewest_writes, itertools.pairwise(frames)))


def full_frame(server, protocol=Lcdproc, samples=15):
    """(time, system calls on the device) for a change of all 80 cells."""
    client, times, calls = open_display(server, protocol, 4 * [20 * "z"]), [], []
    for letter in "abcdefghijklmnopqrstuvwxy"[:samples]:
        time.sleep(0.025)
        calls_before = server.sim["calls"]
        writes = server.show(client, 4 * [20 * letter])
        # The log holds the moment at which each byte lands, so it spans all of them but one.
        times.append((writes[-1].time - writes[0].time) * len(writes) / (len(writes) - 1) / 1e6)
        calls.append(server.sim["calls"] - calls_before)
    return statistics.median(times), statistics.median(calls)


def pipeline(client, packets, count):
    """Seconds until every command is answered. The replies are checked only afterwards."""
    def send():
        for packet in packets:
            client.socket.sendall(packet, socket.MSG_EOR)

    client.ask(client.ping)
    expected = (b"success\n" if isinstance(client, Lcdproc) else b"OK\n") * count
    received = bytearray(len(expected))
    client.socket.settimeout(None)  # or MSG_WAITALL would not wait
    client.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, struct.pack("ll", 60, 0))
    sender = threading.Thread(target=send, daemon=True)
    start = time.perf_counter()
    sender.start()
    client.socket.recv_into(received, len(expected), socket.MSG_WAITALL)
    seconds = time.perf_counter() - start
    assert received == expected, "some commands were refused"
    sender.join()
    return seconds


def throughput(server, protocol=Lcdproc, count=500_000, rounds=5):
    """(commands a second, the share of a processor that this client took meanwhile)."""
    client = open_display(server, protocol, ["ready", *BLANK[1:]])
    lines = [client.row(1 + n % 4, f"count {n}") + "\n" for n in range(count)]
    # LCDd loses a line that is split over packets, so each packet holds whole ones.
    packets = ["".join(lines[start:start + 500]).encode() for start in range(0, count, 500)]
    own = time.process_time()
    seconds = [pipeline(client, packets, count) for _ in range(rounds)]
    own = time.process_time() - own
    server.await_glass([f"count {n}".ljust(20) for n in range(count - 4, count)])
    return count / statistics.median(seconds), own / sum(seconds)


def memory(server, clients):
    """Megabytes of anonymous memory, with one screen and this many more clients that said hello."""
    open_display(server, Lcdproc, ["still", "content", "", ""])
    for _ in range(clients):
        server.connect(Lcdproc)
    return server.proc("smaps_rollup", "Anonymous") * 1024 / 1e6


def ping_under_load(server, protocol, samples=500):
    """(99th percentile, the share of the time that the bus was busy)."""
    feeder, pinger = open_display(server, protocol, 4 * ["ready"]), server.connect(protocol)
    chance, times, stop = random.Random(3), [], threading.Event()

    def feed():
        for letter in itertools.cycle("abcdefghijklmnopqrstuvwxyz"):
            feeder.ask(*(feeder.row(row, 20 * letter) for row in range(1, 5)))
            if stop.wait(0.01):
                return

    thread = threading.Thread(target=feed)
    thread.start()
    start, wire = time.monotonic_ns(), server.sim["wire_ns"]
    try:
        while len(times) < samples and time.monotonic_ns() - start < 15e9:
            time.sleep(chance.uniform(0, 0.01))
            sent = time.monotonic_ns()
            pinger.ask(pinger.ping)
            times.append((time.monotonic_ns() - sent) / 1e6)
    finally:
        stop.set()
        thread.join()
    return (statistics.quantiles(times, n=100, method="inclusive")[98],
            (server.sim["wire_ns"] - wire) / (time.monotonic_ns() - start))


def cost_with_clients(server, count, commands=20_000):
    """Microseconds of processor time a command, while all the clients take turns to send one."""
    clients = [server.connect(Lcdproc) for _ in range(count)]
    for client in clients:
        client.ask("screen_add s", "widget_add s r1 string")
    before = server.processor_seconds()
    for turn in range(commands // count):
        for client in clients:
            client.ask(client.row(1, f"turn {turn}"))
    return (server.processor_seconds() - before) / commands * 1e6


def cost_with_screens(server, count, screens=300):
    """Microseconds of processor time a command, to make screens of 100 widgets, use them and delete them."""
    client, widgets = server.connect(Lcdproc), list(itertools.product(range(count), range(100)))
    script = [f"screen_add s{screen}" for screen in range(count)]
    script += [f"widget_add s{screen} w{widget} string" for screen, widget in widgets]
    script += [f"widget_set s{screen} w{widget} {1 + widget % 20} {1 + widget % 4} {turn}"
               for turn in range(5) for screen, widget in widgets]
    script += [f"screen_del s{screen}" for screen in range(count)]
    script *= screens // count
    before = server.processor_seconds()
    for start in range(0, len(script), 1000):
        client.ask(*script[start:start + 1000])
    return (server.processor_seconds() - before) / len(script) * 1e6


def cost_with_values(server, count, naming_rows, other_rows, rounds=100):
    """Microseconds of processor time a `set`, in bursts of 256 with time for a frame after each."""
    client = server.connect(Native)
    client.ask(*(f"value v{n} ttl=1h" for n in range(count)),
               *(f"layout {1 + n} right template={{v{n}:.1f}}" for n in range(naming_rows)),
               *(f"page p{n // 4} priority=hidden ttl=1h" for n in range(other_rows)),
               *(f"layout p{n // 4}:{1 + n % 4} left template={{other{n}}}" for n in range(other_rows)),
               "sync")
    before = server.processor_seconds()
    for turn in range(rounds):
        client.ask(*(f"set v{n % count} {turn}.{n}" for n in range(256)))
        time.sleep(0.03)
    return (server.processor_seconds() - before) / (rounds * 256) * 1e6


def rest_and_run(still, typical, seconds):
    """Watches all at once: wake-ups a second for each of `still`, processor share for each of `typical`.

    A wake-up is a voluntary context switch. It comes as a pair: with and without those that only wait for
    a transfer to end.
    """
    def switches(server):
        return server.proc("status", "voluntary_ctxt_switches"), server.sim["sleeps"]

    for server in still:
        open_display(server, Lcdproc, ["still", "content", "", ""])
    clients = [open_display(server, Lcdproc, ["typical", *BLANK[1:]]) for server in typical]
    for client in clients:
        client.ask("widget_add s bar hbar", "widget_add s news scroller",
                   'widget_set s news 1 2 20 2 m 2 "A row that is too long, and moves four times a second"')
    for server in typical:
        wait_for(lambda: server.sim.text()[1].strip(), "the scrolling row")
    start = time.monotonic()
    switched, used = [switches(s) for s in still], [s.processor_seconds() for s in typical]
    for second in range(seconds):
        for client in clients:
            client.ask(client.row(1, time.strftime("%H:%M:%S")), f"widget_set s bar 1 3 {second * 7 % 100}")
        time.sleep(max(0, start + second + 1 - time.monotonic()))
    elapsed = time.monotonic() - start
    wake_ups = []
    for server, (all_before, sleeps_before) in zip(still, switched):
        count, sleeps = switches(server)
        count, sleeps = count - all_before, sleeps - sleeps_before
        wake_ups.append((count / elapsed, (count - sleeps) / elapsed))
    return wake_ups, [(s.processor_seconds() - before) / elapsed for s, before in zip(typical, used)]
