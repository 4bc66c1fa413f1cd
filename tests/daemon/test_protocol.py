"""The line protocol's commands and replies."""
import re
import socket

import pytest

from harness.daemon import Client, padded, rows_of, wait_equal


def test_get_tells_the_whole_state(daemon):
    assert daemon.ok("LINE 1 pi@nas $4 [ok] a_b", "line 2 {x|y} \"q\" 'r' \\n #", "icon 1 blink",
                     "icon battery 3 blink", "backlight 40", "invert on", "cursor 2 20 block", "get") == [
        "row 1 |pi@nas $4 [ok] a_b  |", "row 2 |{x|y} \"q\" 'r' \\n #  |", f"row 3 |{'':20}|",
        f"row 4 |{'':20}|", "icon bell blink", "icon battery 3 blink", "backlight 40", "display on",
        "invert on", "cursor 2 20 block", "showing page main", "virtual yes", "online yes"]


def test_text_is_what_follows_one_space(daemon):
    daemon.ok("  line\t1   indented", b"line 2 a\tb\0c\x7fd", b"line 3 \x1b[1;31mred\x1b[0m \x80 caf\xe9",
              "line 4 e\u0301 🇩🇪 漢")
    assert daemon.rows() == padded("  indented", "a b c d", "red € café", "é ⚑ ?")


def test_blank_lines_and_comments_get_no_reply(daemon):
    with Client(daemon.tcp) as client:
        client.send("", "  ", "# line 1 no", "quiet on", "line 1 yes", "line 9 no", "quiet off", "quit",
                    "ping")
        assert [line and line[:9] for line in iter(client.line, None)] == ["ERR value", "OK", "OK"]


@pytest.mark.parametrize("line, answer", [
    ("lnie 1 x", 'ERR unknown unknown command "lnie" (did you mean "line"?)'),
    ("Backup finished", 'ERR unknown unknown command "Backup"; to show text, send `line 1 TEXT`'),
    ("\x07[2J\x9b", 'ERR unknown unknown command "?[2J?'),
    ("\x1b[1mline 1 x", "ERR unknown the command word has a terminal colour code"),
    ("line", "ERR usage too few words; usage: line ROW [TEXT]"),
    ("line 5 x", 'ERR value the row must be a whole number from 1 to 4, not "5"; usage: line ROW [TEXT]'),
    ("line Hello", 'ERR value the row must be a whole number from 1 to 4, not "Hello"'),
    ("line 9net:1 x", 'ERR value "9net" is no page name; start with a letter'),
    ("line " + "n" * 65 + ":1 x", "ERR limit page names are at most 64 bytes"),
    ("put 1 1", "ERR usage the text is missing"),
    ("clear 1 2", 'ERR usage "2" is a word too many'),
    ("icon male on", 'ERR value unknown icon "male"'),
    ("icon 16 on", "ERR value an icon's number must be a whole number from 0 to 15"),
    ("icon mail 2", 'ERR value unknown state "2"; use off, on or blink'),
    ("icon battery 5", "ERR value the battery's level must be a whole number from 0 to 4"),
    ("glyph ab 0 0 0 0 0 0 0 0", 'ERR value "ab" is not one visible character'),
    ("glyph U+D800 0 0 0 0 0 0 0 0", 'ERR value "U+D800" is not one visible character'),
    ("glyph a 1 2 3", "ERR usage a glyph has 8 rows, not 3"),
    ("glyph a 0 0 0 0 0 0 0 20", "ERR value a row has five dots"),
    ("backlight 101", "ERR value the brightness must be a whole number from 0 to 100"),
    ("cursor 1", "ERR value the column must be"),
    ("page a priority=high", 'ERR value unknown priority "high"'),
    ("page a shwo", 'ERR value unknown action "shwo" (did you mean "show"?)'),
    ("alert a loud 5s x", 'ERR value unknown level "loud"; use info, warn or crit'),
    ("alert a info Disk full", "ERR value the time, unless it is hold, must be a duration"),
    ("alert a info 5s", "ERR usage the text is missing"),
    ("alert all info 5s x", 'ERR value "all" is kept for `dismiss all`'),
    ("contrast 30", "ERR unsupported the EA DIP204-6 (dip204-6) has no `contrast` feature"),
    ("commit", "ERR state no batch is open"),
    ("line 1 " + "x" * 4090, "ERR limit a line is at most 4096 bytes"),
    ("line 1 " + "x" * 300_000, "ERR limit a line is at most 4096 bytes"),
    ("line 1 x".encode("utf-16"), "ERR unknown this looks like UTF-16"),
], ids=lambda value: repr(value[:30]))
def test_a_wrong_command_says_why_and_changes_nothing(daemon, line, answer):
    before = daemon.ok("line 1 kept", "dump")
    assert daemon.error(line).startswith(answer)
    assert daemon.ok("dump") == before
    assert daemon.stats()["pages"] == 1


def test_the_longest_line_is_taken(daemon):
    text = "x" * (4096 - len("line 1 "))
    assert daemon.ok(f"line 1 {text}\r", "dump") == [f"cmd line 1 {text}"]


@pytest.mark.parametrize("module, has, lacks", [
    ("dogm204", ["contrast 10", "tall both", "invert on", "display sleep"], ["icon mail on"]),
    ("dip205-4", ["invert on", "display sleep"], ["icon mail on", "tall top"]),
    ("hd44780-16x2", ["display off", "cursor 2 16"], ["invert on", "display sleep", "contrast 1"]),
])
def test_a_module_is_named_for_what_it_lacks(start_daemon, module, has, lacks):
    daemon = start_daemon(display={"module": module})
    state = daemon.ok(*has, "get")
    assert all(any(line.startswith(command) for line in state) for command in has)
    for command in lacks:
        assert re.match(f"ERR unsupported .*{module}", daemon.error(command))


def test_a_small_display_has_fewer_rows(start_daemon):
    daemon = start_daemon(display={"module": "hd44780-16x2"})
    assert rows_of(daemon.ok("layout 2 right", "line 2 end", "get")) == [" " * 16, "end".rjust(16)]
    assert "from 1 to 2" in daemon.error("line 3 x")


def test_help_covers_every_command_and_layout(daemon):
    commands = [line.split()[1] for line in daemon.ok("help")]
    assert {"line", "layout", "alert", "watch", "quit"} < set(commands)
    for command in commands:
        assert daemon.ok(f"help {command}")[0].startswith(f"help {command} ")
    [bar] = daemon.ok("help bar")
    assert bar == ("help layout ROW bar - shows [LABEL] NUMBER, such as disk 73%, 23.4 °C or 3/10; "
                   "takes blink, template, min, max, value, track, ttl or stale")
    assert bar in daemon.ok("help layout") and daemon.ok("help layout BAR") == [bar]
    assert "{x:.1f} rounds" in daemon.ok("help format")[0]


def test_a_batch_takes_effect_in_one_frame(daemon):
    daemon.ok("sync")
    frames = daemon.stats()["frames_total"]
    with Client(daemon.tcp) as client:
        client.ok("begin", "line p:1 one", "layout p:2 bar", "line p:2 10", "page p show", "sync")
        assert daemon.rows() == padded()
        client.ok("commit", "sync")
    assert daemon.rows() == padded("one", "██")
    assert daemon.stats()["frames_total"] == frames + 1


@pytest.mark.parametrize("lines, cause", [
    (["line 9 x"], "command 2 of the batch failed"),
    (["x" * 5000], "command 2 of the batch failed"),
    (["begin"], "command 2 of the batch failed"),
    (["layout 2 bar", "line 2 words"], "command 3 of the batch failed: row 2 is a bar"),
    (["page nowhere show"], "no page is called"),
    ([f"line p{n}:1 x" for n in range(64)], "command 65 of the batch failed: there are 64 pages"),
    (["line 2 x"] * 256, "command 257 of the batch failed"),
], ids=range(7))
def test_a_batch_that_fails_changes_nothing(daemon, lines, cause):
    for line in "begin", "line 1 new", *lines:
        daemon.ask(line)
    assert cause in daemon.error("commit")
    assert daemon.ok("dump") == []
    assert daemon.ok("line 1 after", "dump") == ["cmd line 1 after"]


def test_a_batch_is_forgotten_on_abort_or_hang_up(daemon):
    daemon.ok("begin", "line 1 aborted", "abort")
    with Client(daemon.tcp) as client:
        client.ok("begin", "line 1 abandoned")
    wait_equal(lambda: daemon.stats()["clients"], 1)
    assert daemon.ok("dump") == []


def test_a_stream_takes_every_line_as_text(daemon):
    daemon.ok("layout 2 log", "layout other:1 clock", "page other priority=hidden")
    with Client(daemon.tcp) as client:
        assert "row 3 is covered" in client.error("stream 3")
        assert "takes no text" in client.error("stream other:1")
        client.send("stream 2", "gone", "quit", "# kept", "x" * 5000)
        client.sock.sendall(b"no newline")
        client.sock.shutdown(socket.SHUT_WR)
        assert list(iter(client.line, None)) == ["OK"]
    assert daemon.rows() == padded("", "quit", "# kept", "no newline")


def test_a_burst_is_merged_and_an_unchanged_frame_is_free(start_daemon):
    daemon = start_daemon(display={"max_fps": 2})
    daemon.ok("sync", *[f"line 1 {n}" for n in range(500)], "sync")
    before = daemon.stats()
    assert before["frames_total"] < 20
    daemon.ok("line 1 499", "sync")
    after = daemon.stats()
    assert all(before[name] == after[name] for name in before if re.match("frames|writes|instructions", name))


def test_a_dump_larger_than_any_buffer_rebuilds_the_content(daemon, start_daemon):
    daemon.ok(*[f"line p{page}:{row} {page} " + "é" * 2000 for page in range(63) for row in (1, 4)])
    dump, twin = daemon.ok("dump"), start_daemon()
    assert len(dump) == 126
    assert twin.ok(*[line.removeprefix("cmd ") for line in dump], "dump") == dump


def test_watch_reports_changes_and_keys_after_its_input_ends(daemon):
    with Client(daemon.tcp) as watcher:
        watcher.send("quiet on", "watch")
        watcher.sock.shutdown(socket.SHUT_WR)
        assert rows_of(watcher.reply()) == padded()
        daemon.ok("line 1 one", "sync", "line 1 one", "sync", "key enter", "line 1 two")
        assert rows_of(watcher.reply()) == padded("one")
        assert watcher.line() == "key Enter"
        assert rows_of(watcher.reply()) == padded("two")


@pytest.mark.parametrize("kind", ["tcp", "unix"])
def test_a_watcher_that_leaves_is_reaped_though_nothing_changes(daemon, kind):
    with Client(getattr(daemon, kind)) as watcher:
        watcher.ok("watch")
    wait_equal(lambda: daemon.stats()["clients"], 1)


def test_ttls_and_alerts_run_out_by_themselves(daemon):
    daemon.ok("layout 1 left ttl=100ms", "line 1 feed", "alert a crit 50ms brief")
    daemon.wait_rows("feed               ?")
    assert (daemon.stats()["stale_rows"], daemon.stats()["alerts"]) == (1, 0)
