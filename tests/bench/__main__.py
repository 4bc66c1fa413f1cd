"""Measures paneld and LCDd side by side, and prints a Markdown table. Arguments pick sections by name."""
import contextlib
import os
import platform
import re
import resource
import sys
from pathlib import Path

from bench import feeding, measures
from bench.servers import Lcdd, Lcdproc, Native, Paneld

# 80 data and 4 address writes, with the controller's oscillator at 190 kHz instead of 270.
FRAME_LIMIT = (80 * 0.043 + 4 * 0.039) * 270 / 190
BUS_NAMES = {"spi": "SPI", "gpio4": "4-bit GPIO", "pcf8574": "PCF8574 at 100 kHz"}
MISSES = []


def row(measure, theirs, ours, bound="", within=True):
    """A figure outside its bound is named below the table, as a likely regression."""
    print(f"| {measure} | {theirs} | {ours} |", flush=True)
    if not within:
        MISSES.append(f"{measure}: expected {bound}")


def run(server, measure, *arguments, **settings):
    with server(**settings) as running:
        return measure(running, *arguments)


def both(measure, *arguments, **settings):
    return run(Lcdd, measure, *arguments, **settings), run(Paneld, measure, *arguments, **settings)


def latency():
    for wiring, factor in ("spi", 100), ("pcf8574", 40):
        theirs, ours = both(measures.latency, wiring=wiring)
        row(f"Command to glass, one cell, median, {BUS_NAMES[wiring]}", f"{theirs:.1f} ms",
            f"{ours:.2f} ms ({theirs / ours:.0f} times less)", f"{factor} times less",
            theirs / ours >= factor)


def writes():
    theirs, ours = both(measures.dashboard)
    row("Writes for a dashboard", f"{theirs:.2f} times the fewest", f"{ours:.2f} times the fewest",
        "the fewest", ours <= 1)


def frames():
    def describe(time, calls, note=""):
        return f"{time:.2f} ms{note}, {calls:.0f} system call{'s' * (calls != 1)}"

    theirs, (time, calls) = both(measures.full_frame)
    row("Full frame, SPI", describe(*theirs),
        describe(time, calls, f" ({time / FRAME_LIMIT:.2f} times the limit)"),
        "1.25 times the limit, 1 system call", time <= 1.25 * FRAME_LIMIT and calls <= 1)
    time, calls = run(Paneld, measures.full_frame, Native, wiring="gpio4")
    row("Full frame, 4-bit GPIO", "cannot drive it here",
        describe(time, calls, f" ({time / FRAME_LIMIT:.2f} times the limit)") + f" ({calls / 84:.1f} a byte)",
        "1.25 times the limit, about 4 system calls a byte", time <= 1.25 * FRAME_LIMIT and calls / 84 < 4.5)
    theirs, (time, calls) = both(measures.full_frame, wiring="pcf8574")
    row("Full frame, PCF8574 at 100 kHz", describe(*theirs),
        describe(time, calls, f" ({theirs[0] / time:.1f} times less)"), "3 times less", theirs[0] / time >= 3)


def expanders():
    theirs, (time, _) = both(measures.full_frame, wiring="mcp23017")
    row("Full frame, MCP23017 at 100 kHz (LCDd's `piplate`)", f"{theirs[0]:.2f} ms",
        f"{time:.2f} ms ({theirs[0] / time:.1f} times less)", "3 times less", theirs[0] / time >= 3)
    (usual, _), (time, calls) = (run(Paneld, measures.full_frame, wiring=x) for x in ("pcf8574", "mcp23008"))
    row("Full frame, MCP23008 at 100 kHz", "",
        f"{time:.2f} ms ({time / usual:.2f} times the PCF8574's), {calls:.0f} system calls",
        "1.1 times the PCF8574's", time <= 1.1 * usual)


def throughput():
    theirs, _ = run(Lcdd, measures.throughput)
    for name, protocol in ("LCDproc", Lcdproc), ("native", Native):
        ours, share = run(Paneld, measures.throughput, protocol)
        row(f"Pipelined commands a second, {name} protocol", f"{theirs:,.0f}" if protocol is Lcdproc else "",
            f"{ours:,.0f} ({ours / theirs:.1f} times more; the client took {share:.0%} of a core)",
            "3 times more", ours >= 3 * theirs)


def memory():
    theirs, ours = both(measures.memory, 0)
    row("Private memory", f"{theirs:.2f} MB", f"{ours:.2f} MB", "at most 1 MB", ours <= 1)
    ours = run(Paneld, measures.memory, 1000)  # LCDd would take a minute to let them all in
    row("Private memory with 1000 idle clients", "", f"{ours:.2f} MB", "under 8 MB", ours < 8)


def ping():
    def describe(time, busy):
        return f"{time:.1f} ms (bus {busy:.0%} busy)"

    theirs = run(Lcdd, measures.ping_under_load, Lcdproc, wiring="pcf8574")
    for protocol in Lcdproc, Native:
        time, busy = run(Paneld, measures.ping_under_load, protocol, wiring="pcf8574")
        row(f"`{protocol.ping}` while a PCF8574 is saturated, 99th percentile",
            describe(*theirs) if protocol is Lcdproc else "", describe(time, busy), "under 10 ms",
            time < 10 and busy > 0.9)


def scaling():
    for measure, sizes, what in ((measures.cost_with_clients, (10, 100, 1000), "clients"),
                                 (measures.cost_with_screens, (10, 100), "screens of 100 widgets")):
        # LCDd answers 32 times a second, so clients that take turns would keep it for half an hour.
        theirs = [run(Lcdd, measure, n, spin=False) for n in sizes if measure is measures.cost_with_screens]
        ours = [run(Paneld, measure, n, spin=False) for n in sizes]
        row(f"Processor time a command with {' / '.join(map(str, sizes))} {what}",
            *(" / ".join(f"{cost:.2f}" for cost in costs) + " µs" * bool(costs) for costs in (theirs, ours)),
            "level: within 1.5 times the first", max(ours) <= 1.5 * ours[0])


def values():
    def costs(cases):
        return [run(Paneld, measures.cost_with_values, *case, spin=False) for case in cases]

    ours = costs([(4, 0, 0), (256, 0, 0), (256, 0, 252)])
    row("Processor time a `set` with 4 values / 256 values / also 252 rows that name none of them", "",
        " / ".join(f"{cost:.2f}" for cost in ours) + " µs", "level: within 1.5 times the first",
        max(ours) <= 1.5 * ours[0])
    row("Processor share for 256 values that change every second, named by 0 / 1 / 4 rows, SPI", "",
        " / ".join(f"{cost * 256 / 1e6:.4%}" for cost in [ours[1], *costs([(256, 1, 0), (256, 4, 0)])]))


def rest():
    """A whole minute, so that it holds two of paneld's repairs."""
    pairs = [(Lcdd, "spi"), (Paneld, "spi"), (Lcdd, "pcf8574"), (Paneld, "pcf8574"), (Paneld, "gpio4")]
    with contextlib.ExitStack() as stack:
        still = [stack.enter_context(server(spin=False)) for server in (Lcdd, Paneld)]
        typical = [stack.enter_context(server(wiring, spin=False)) for server, wiring in pairs]
        (theirs, ours), shares = measures.rest_and_run(still, typical, 60)
    row("Wake-ups a second with still content, SPI", f"{theirs[1]:.1f}",
        f"{ours[1]:.2f} ({ours[0]:.2f} with the waits for transfers)", "at most 0.1", ours[1] <= 0.1)
    shares = {pair: f"{share:.3%}" for pair, share in zip(pairs, shares)}
    for wiring, name in BUS_NAMES.items():
        row(f"Processor share for a clock, a scrolling row and a bar, {name}", shares.get((Lcdd, wiring), ""),
            shares[Paneld, wiring])


def feed():
    (theirs, ours, their_daemon, our_daemon), megabytes = feeding.dashboards()
    row("Processor share for a dashboard: `lcdproc C M L`, and panelfeed",
        f"{theirs:.3%} (and paneld {their_daemon:.3%})",
        f"{ours:.4%} ({theirs / ours:.0f} times less; and paneld {our_daemon:.4%})", "5 times less",
        theirs >= 5 * ours)
    row("Private memory of panelfeed", "", f"{megabytes:.2f} MB", "under 2 MB", megabytes < 2)


def mqtt():
    time = run(Paneld, feeding.publish_to_glass)
    row("MQTT publish to glass, one cell, median, SPI", "", f"{time:.2f} ms", "under 5 ms", time < 5)
    few, many = map(feeding.publish_to_fleet, (10, 100))
    row("One publish to all of 10 / 100 displays, median", "",
        f"{few:.1f} / {many:.1f} ms ({many / few:.1f} times)", "at most 10 times", many <= 10 * few)


SECTIONS = {section.__name__: section
            for section in (latency, writes, frames, expanders, throughput, memory, ping, scaling, values,
                            rest, feed, mqtt)}


def main(names):
    if unknown := [name for name in names if name not in SECTIONS]:
        sys.exit(f"bench: there is no section called {unknown[0]}; use any of: {' '.join(SECTIONS)}")
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(4096, most_files), most_files))
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.M)
    print(f"Simulated modules at 72% oscillator speed; {model[1] if model else platform.machine()}, "
          f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}. "
          f"The limit for a full frame is {FRAME_LIMIT:.1f} ms.\n")
    print("| Measure | LCDd | paneld |\n|---|---|---|")
    for name in names or SECTIONS:
        SECTIONS[name]()
    for miss in MISSES:
        print(f"\nWorse than usual, unless the machine was busy. {miss}.")


main(sys.argv[1:])
