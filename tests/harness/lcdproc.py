"""A client of the LCDproc protocol, and the buttons in front of the display."""
import re

from harness.daemon import Client

GREETING = "connect LCDproc 0.5.9 protocol 0.3 lcd wid 20 hgt 4 cellwid 5 cellhgt 8"
OK, HUH = "success", "huh?"


class LcdClient(Client):
    """Keeps events apart from replies. Bytes that are not UTF-8 come back as surrogates."""

    def __init__(self, address, greet=True):
        super().__init__(address)
        self.events = []
        if greet:
            self.send("hello")
            assert self.line().startswith("connect ")

    def line(self):
        line = self.input.readline()
        return line.decode(errors="surrogateescape").removesuffix("\n") if line else None

    def _sort_next_line(self, replies):
        line = self.line()
        assert line is not None, f"the daemon hung up after {replies}"
        if line.startswith(HUH):
            assert re.fullmatch(r"huh\? [ -~]{5,75}", line)
        (self.events if re.match("(listen|ignore|key|menuevent) ", line) else replies).append(line)

    def ask(self, *lines):
        """Every reply to the lines, none of which may be `noop`."""
        replies = []
        self.send(*lines, "noop")
        while replies[-1:] != ["noop complete"]:
            self._sort_next_line(replies)
        return replies[:-1]

    def kinds(self, *lines):
        """The replies, without the wording of errors."""
        return [HUH if reply.startswith(HUH) else reply for reply in self.ask(*lines)]

    def ok(self, *lines):
        for start in range(0, len(lines), 1000):
            assert set(self.ask(*lines[start:start + 1000])) == {OK}

    def error(self, line):
        """Runs a command that must earn one error and nothing else, and returns that."""
        replies = self.ask(line)
        assert len(replies) == 1 and replies[0].startswith(HUH), f"{line!r}: {replies}"
        return replies[0]

    def show(self, screen, text, *options):
        """Adds a screen with the text in its widget `w`. It keeps its turn for an hour."""
        self.ok(f"screen_add {screen}", " ".join([f"screen_set {screen} -duration 28800", *options]),
                f"widget_add {screen} w string", f"widget_set {screen} w 1 1 {{{text}}}")

    def expect(self, *events):
        """The next events must be these."""
        replies = []
        while len(self.events) < len(events):
            self._sort_next_line(replies)
        got, self.events = self.events[:len(events)], self.events[len(events):]
        assert (got, replies) == (list(events), [])


def press(daemon, keys):
    daemon.ok(*(f"key {key}" for key in keys.split()))


def expect_no_more(daemon, client):
    """Events keep their order, so if a last key is the next one there was nothing before it."""
    client.ok("client_add_key -exclusively Last")
    press(daemon, "Last")
    client.expect("key Last")
    client.ok("client_del_key Last")


def title(text):
    return f"██ {text} ".ljust(20, "█")
