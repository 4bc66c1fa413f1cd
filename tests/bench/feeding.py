"""Measures of panelfeed. Times are in milliseconds."""
import contextlib
import itertools
import os
import re
import statistics
import time
from pathlib import Path

from bench.servers import Paneld
from harness.daemon import Client, Daemon, wait_for
from harness.feed import Feeder, Mosquitto
from harness.programs import Program


def processor_seconds(process):
    """Of all its threads, ended ones too. This is the id that clock_getcpuclockid() gives."""
    return time.clock_gettime(~process.pid << 3 | 2)


def dashboards(seconds=60):
    """The shares of a core that lcdproc, panelfeed and their two daemons take, and panelfeed's megabytes."""
    with Paneld(spin=False) as theirs, Paneld(spin=False) as ours, \
            Feeder(("127.0.0.1", ours.native_port)) as feeder, \
            Program(["lcdproc", "-f", "-c", os.devnull, "-s", "127.0.0.1", "-p", str(theirs.lcdproc_port),
                     "C", "M", "L"], os.environ) as lcdproc:
        feeder.start()
        wait_for(lambda: "Disk" in ours.sim.text()[3] and "".join(theirs.sim.text()).strip(), "both to show")
        processes = [each.process for each in (lcdproc, feeder, theirs, ours)]
        before = list(map(processor_seconds, processes))
        time.sleep(seconds)
        shares = [(processor_seconds(each) - start) / seconds for each, start in zip(processes, before)]
        memory = Path(f"/proc/{feeder.process.pid}/smaps_rollup").read_text()
        return shares, int(re.search(r"^Anonymous:\s+(\d+)", memory, re.M)[1]) * 1024 / 1e6


def join(stack, broker, address, name):
    """Puts the daemon at this address on the broker, with the dashboard running beneath."""
    mqtt = {**broker.settings, "topic": name, "groups": ["all"]}
    stack.enter_context(Feeder(address, mqtt=mqtt)).start()
    with broker.client(f"{name}/online") as client:
        client.next(f"{name}/online", "yes".__eq__)


def publish_to_glass(server, samples=61):
    """From just before the message is sent to the broker until the controller has the character."""
    with contextlib.ExitStack() as stack:
        broker = stack.enter_context(Mosquitto()).start()
        join(stack, broker, ("127.0.0.1", server.native_port), "one")
        client, times = stack.enter_context(broker.client()), []
        for digit in itertools.islice(itertools.cycle("0123456789"), samples + 1):
            time.sleep(0.05)
            first, sent = server.sim["writes"], time.monotonic_ns()
            client.publish("one/line/1", f"cell {digit}")
            time.sleep(0.005)
            server.await_glass([row.ljust(20) for row in (f"cell {digit}", "", "", "")])
            landed = next(w.time for w in server.sim.writes(first) if w.rs and w.byte == ord(digit))
            times.append((landed - sent) / 1e6)
        return statistics.median(times[1:])  # the first replaced the whole dashboard


def publish_to_fleet(size, samples=21):
    """Until the last of so many virtual displays has told its watcher of the text."""
    with contextlib.ExitStack() as stack:
        broker, watchers, times = stack.enter_context(Mosquitto()).start(), [], []
        for number in range(size):
            daemon = stack.enter_context(contextlib.closing(Daemon())).start()
            join(stack, broker, daemon.unix, f"display{number}")
            watchers.append(stack.enter_context(Client(daemon.unix)))
            watchers[-1].ok("watch")
        client = stack.enter_context(broker.client())
        for sample in range(samples):
            time.sleep(0.1)
            sent = time.monotonic_ns()
            client.publish("all/line/1", f"sample {sample}.")
            for watcher in watchers:
                while f"sample {sample}." not in watcher.line():
                    pass
            times.append((time.monotonic_ns() - sent) / 1e6)
        return statistics.median(times)
