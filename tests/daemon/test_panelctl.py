"""panelctl: commands, addresses, files, pipes and what goes wrong."""
import contextlib
import re
import socket
import subprocess

import pytest

from harness.daemon import PANELCTL, PATIENCE, padded
from harness.programs import (CLIENTS, OFFLINE, TOKEN, Program, closed_port, environment, guarded, impostor,
                              run)

SILENT = (0, "", "")


def panelctl(address, *words, **options):
    return run([PANELCTL, "--timeout", str(PATIENCE), *words], address, **options)


def test_a_command_succeeds_silently_and_data_is_printed(daemon):
    assert panelctl(daemon.unix, "line", "1", "-5", "--help", "a  b") == SILENT
    assert panelctl(daemon.unix, "line 2 one word") == SILENT
    assert panelctl(daemon.unix, "PUT", "3", "2", "x") == SILENT
    assert daemon.rows() == padded("-5 --help a  b", "one word", " x")
    assert panelctl(daemon.unix, "get") == (0, "\n".join(daemon.ok("get")) + "\n", "")


def test_a_refusal_has_the_words_of_the_daemon(daemon):
    message = daemon.error("line 9 x").split(" ", 2)[2]
    assert panelctl(daemon.unix, "line", "9", "x") == (1, "", f"panelctl: {message}\n")


@pytest.mark.parametrize("ending", ["\n", "\r", "\r\n"])
def test_a_line_break_in_a_word_is_no_second_command(daemon, ending):
    assert panelctl(daemon.unix, "line", "1", f"a{ending}line 2 b") == SILENT
    assert daemon.rows() == padded(f"a{' ' * len(ending)}line 2 b")


@pytest.mark.parametrize("option, shown", [
    ("template=CPU {cpu}", "CPU 7"),
    ('template="CPU {cpu}"', "CPU 7"),
    ('template="a" {cpu} "b"', '"a" 7 "b"'),
    ("template={cpu}\\", "7\\"),
    ('template=a=b \\" {cpu}', 'a=b \\" 7'),
])
def test_a_layout_option_gets_its_quotes_back(daemon, option, shown):
    daemon.ok("set cpu 7")
    assert panelctl(daemon.unix, "layout", "1", "format", option, "ttl=1h") == SILENT
    assert daemon.rows() == padded(shown)


def test_every_form_of_address(start_daemon, tmp_path):
    path = tmp_path / "paneld" / "paneld.sock"
    path.parent.mkdir()
    daemon = start_daemon(listen={"unix": str(path), "tcp": "127.0.0.1:0"})
    daemon.unix, port = path, daemon.tcp[1]
    assert panelctl(daemon.tcp, "line 1 variable") == SILENT
    assert panelctl("/nonexistent", "--host", f"localhost:{port}", "line 2 option") == SILENT
    assert panelctl(f"[::ffff:127.0.0.1]:{port}", "line 3 brackets") == SILENT
    assert panelctl("", "line 4 default", XDG_RUNTIME_DIR=str(tmp_path)) == SILENT
    assert daemon.rows() == padded("variable", "option", "brackets", "default")


@pytest.mark.parametrize("words, cause", [
    (["--bogus"], "--bogus is not an option"),
    (["--host"], "--host needs a value"),
    (["--timeout", "soon", "ping"], "--timeout must be"),
    (["--timeout", "nan", "ping"], "--timeout must be"),
    *[(["--host", bad, "ping"], "is not an address")
      for bad in ("13667", ":1", "localhost:", "localhost:65536", "[::1", "[::1]1", "http://localhost:1")],
    (["--host", "/" + "x" * 200, "ping"], "at most 107 bytes"),
    (["--token", "secret", "ping"], "--token-file FILE"),
    (["--token=secret", "ping"], "--token-file FILE"),
    (["auth", "secret"], "--token-file FILE"),
    (["--token-file", "/dev/null", "ping"], "holds no token"),
    (["-f", "/nonexistent"], "cannot read /nonexistent: No such file"),
    (["-f", "/"], "cannot read /: Is a directory"),
    (["-f", "/dev/null", "ping"], "not both"),
    (["-f", "/dev/null", "-f", "/dev/null"], "takes one file"),
    ([""], "is not a command"),
    (["#ping"], "is not a command"),
    (["show", "--host", "x"], "options go before"),
    (["pipe"], "take one row"),
    (["pipe", "1", "2"], "take one row"),
    (["pipe", "--value"], "--value and one name"),
    (["pipe", "--percent"], "take one row"),
    (["pipe", "1", "--total"], "--total takes a whole number"),
    (["pipe", "--total", "0", "1"], "--total takes a whole number"),
    (["pipe", "--total=4M", "1"], "--total takes a whole number"),
    (["pipe", "--host", "x", "1"], "--host is not an option of pipe"),
    (["screen", "a", "b"], "one page"),
    (["screen", "a:1 x"], "one page"),
    (["begin"], "begin has no commit"),
])
def test_bad_usage_names_the_cause(daemon, words, cause):
    code, out, err = panelctl(daemon.unix, *words)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err and "secret" not in err


def test_help_and_version_need_no_daemon():
    assert re.fullmatch(r"panelctl \d+\.\d+\.\d+\n", panelctl("/nonexistent", "--version")[1])
    code, out, err = panelctl("/nonexistent", "--help")
    assert (code, err) == (0, "") and out.startswith("Usage: panelctl")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_token_from_a_file_or_the_environment(start_daemon, tmp_path, encoding):
    daemon = start_daemon(access=guarded(tmp_path))
    (tmp_path / "mine").write_bytes(f"{TOKEN} \r\n".encode(encoding))
    assert panelctl(daemon.tcp, "--token-file", tmp_path / "mine", "line 1 file", PANELD_TOKEN="x") == SILENT
    assert panelctl(daemon.tcp, "line 2 variable", PANELD_TOKEN=TOKEN) == SILENT
    assert panelctl(daemon.unix, "line 3 socket", PANELD_TOKEN="for another daemon") == SILENT
    assert daemon.rows() == padded("file", "variable", "socket")


@pytest.mark.parametrize("token", ["", "wrong"])
@pytest.mark.parametrize("words", [[], ["show"], ["watch"], ["pipe", "1"]])
def test_being_kept_out_is_said_once(start_daemon, tmp_path, token, words):
    daemon = start_daemon(access=guarded(tmp_path))
    code, out, err = panelctl(daemon.tcp, *words, input=b"line 1 a\nline 2 b\n", PANELD_TOKEN=token)
    assert (code, out, err.count("\n")) == (5, "", 1)
    assert "--token-file" in err


def test_an_allow_list_that_leaves_us_out(start_daemon):
    code, _, err = panelctl(start_daemon(access={"allow": ["192.0.2.0/24"]}).tcp, "ping")
    assert code == 5 and "allow" in err


def test_nobody_is_listening(tmp_path):
    with closed_port() as address:
        code, _, err = panelctl(address, "ping")
    assert code == 3 and f"cannot connect to 127.0.0.1:{address[1]}: Connection refused; check" in err
    code, _, err = panelctl(tmp_path / "gone", "ping")
    assert code == 3 and "No such file or directory; start paneld" in err


@pytest.mark.parametrize("words", [["ping"], ["show"], []])
def test_a_silent_server_times_out(words):
    with impostor(b"") as address:
        code, _, err = panelctl(address, "--timeout", "100ms", *words, input=b"ping\n" * 1000)
    assert code == 4 and "within 0.1 s" in err


@pytest.mark.parametrize("family", [socket.AF_INET, socket.AF_UNIX])
def test_connecting_times_out(tmp_path, family):
    with contextlib.ExitStack() as stack:
        server, filler = (stack.enter_context(socket.socket(family)) for _ in range(2))
        server.bind(("127.0.0.1", 0) if family == socket.AF_INET else str(tmp_path / "full"))
        server.listen(0)
        filler.connect(server.getsockname())
        code, _, err = panelctl(server.getsockname(), "--timeout", "100ms", "ping")
    assert code == 4 and "cannot connect" in err


@pytest.mark.parametrize("answer, quoted", [
    (b"HTTP/1.1 400 Bad Request\r\n", "HTTP/1.1 400 Bad Request"),
    (b"huh? Invalid\n", "huh? Invalid"),
    (b"x" * 100000, "an endless line"),
], ids=["http", "lcdproc", "endless"])
def test_another_kind_of_server(answer, quoted):
    with impostor(answer) as address:
        code, out, err = panelctl(address, "ping")
    assert (code, out) == (3, "") and "does not speak paneld's line protocol" in err
    assert f'(it sent "{quoted}")' in err


@pytest.mark.parametrize("command, last", [("get", b"OK"), ("show", b"OK"), ("get", b"ERR value %s"),
                                           ("get", b"%s")])
def test_a_server_cannot_send_terminal_escapes(command, last):
    nasty = b"<\x1b[2J\x07\r\x9b\xc2\x9b\xc0\x9b\x7f>"
    lines = [b"row 1 |%s|", b"icon %s", b"showing %s", b"alert %s", last, b""]
    with impostor(b"\n".join(lines).replace(b"%s", nasty)) as address:
        _, out, err = panelctl(address, command)
    assert (out + err).count("<?[2J??????>") == 4 + (last != b"OK")
    assert (out + err).replace("\n", "").isprintable()


def test_sync_on_an_offline_display(start_daemon):
    code, _, err = panelctl(start_daemon(display=OFFLINE).unix, "sync")
    assert code == 6 and "/nonexistent/spidev0.0" in err


@pytest.mark.parametrize("words", [["line", "1", "x"], [], ["pipe", "1"], ["screen"]])
def test_text_for_an_offline_display_gets_one_warning(start_daemon, words):
    code, _, err = panelctl(start_daemon(display=OFFLINE).unix, *words, input=b"line 1 a\nline 2 b\n")
    assert (code, err.count("\n")) == (0, 1)
    assert err.startswith("panelctl: warning: the display is offline: ") and "/nonexistent/spidev0.0" in err


def test_help_is_printed_without_its_leading_word(daemon):
    assert panelctl(daemon.unix, "help")[1].splitlines() == [line[5:] for line in daemon.ok("help")]


def test_output_that_cannot_be_written_is_an_error(daemon):
    for command in ("dump", "watch"):
        daemon.ok("line 1 x")
        code, _, err = run(["sh", "-c", '"$0" "$1" >/dev/full', PANELCTL, command], daemon.unix)
        assert (code, err) == (2, "panelctl: cannot write to standard output\n")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_files_as_they_are_saved(daemon, tmp_path, encoding, mark, ending):
    lines = ["# first", "line 1 Grüße 🔔", "", " \t", "layout 2 right", "line 2 Ċ", "line 3 last"]
    (tmp_path / "f").write_bytes((mark + ending.join(lines)).encode(encoding))
    assert panelctl(daemon.unix, "-f", tmp_path / "f") == SILENT
    assert daemon.rows() == padded("Grüße 🔔", "Ċ".rjust(20), "last")


def test_characters_that_straddle_two_reads(daemon):
    text = "".join(f"set v{n} {'🔔' * 50}.\n" for n in range(100))
    assert panelctl(daemon.unix, input=text.encode("utf-16")) == SILENT
    assert panelctl(daemon.unix, "dump")[1].count("🔔") == 5000


def test_windows_1252_and_joined_files(daemon):
    assert panelctl(daemon.unix, "-", input=b"line 1 5 \x80\n\xef\xbb\xbf# two\nline 2 a\0b\rc\n") == SILENT
    assert daemon.rows() == padded("5 €", "a b c")


def test_lines_that_end_in_cr_alone_are_refused(daemon):
    code, _, err = panelctl(daemon.unix, input=b"# old\rline 1 a\r")
    assert code == 2 and "CR alone" in err


@pytest.mark.parametrize("line, cause", [("line\xa01 a", "no-break space"),
                                         ("\033[32mline 1 a", "colour code")])
def test_what_cannot_be_seen_in_a_pasted_command_is_named(daemon, line, cause):
    code, _, err = panelctl(daemon.unix, input=line.encode())
    assert code == 1 and cause in err


def test_errors_name_their_lines_whatever_comes_between(daemon, tmp_path):
    file = tmp_path / "screen"
    file.write_text("\n".join([
        "# comment", "", "QUIET on", "line 1 one", "lien 2 x", "#" + "x" * 9000, "line 2 " + "x" * 9000,
        " " * 9000 + "ping", "quiet maybe", "get", "line 9 x", "line 2 two", "quit", "line 3 never", "bad"]))
    code, out, err = panelctl(daemon.unix, "--file", file)
    assert code == 1 and "row 1 |one " in out
    assert re.findall(rf"^panelctl: {file}:(\d+): ", err, re.M) == ["5", "7", "8", "9", "11"]
    assert daemon.rows() == padded("one", "two")


@pytest.mark.parametrize("text, code, complaint", [
    ("begin\nline 1 a\nline 9 b\ncommit\n", 1, "standard input:4: nothing was changed"),
    ("begin\nline 1 a\nline 2 " + "b" * 5000 + "\ncommit\n", 1, "standard input:4: nothing was changed"),
    ("ping\nbegin\nline 1 a\n", 2, "standard input:2: begin has no commit"),
    ("stream 9\nline 1 a\n", 1, "standard input:1: the row must be"),
    ("ping\nwatch\nline 1 a\n", 2, "standard input:2: watch never ends"),
], ids=["batch", "overlong", "unfinished", "stream", "watch"])
def test_files_that_must_change_nothing(daemon, text, code, complaint):
    result = panelctl(daemon.unix, input=text.encode())
    assert result[0] == code and complaint in result[2]
    assert daemon.rows() == padded()


def test_after_stream_every_line_is_text(daemon):
    assert panelctl(daemon.unix, input=b"layout 1 log\nstream 1\n# one\n\nquit\nclear") == SILENT
    assert daemon.rows() == padded("# one", "", "quit", "clear")


def test_a_long_file_with_long_replies(daemon):
    text = "".join(f"line 1 {n:<400}\nhelp\n" for n in range(5000)) + "line 1 end\nbad\n"
    code, out, err = panelctl(daemon.tcp, input=text.encode())
    assert (code, out.count("\n")) == (1, 5000 * len(daemon.ok("help")))
    assert err.startswith("panelctl: standard input:10002: ")
    assert daemon.rows() == padded("end")


def test_a_dump_can_be_sent_again(start_daemon):
    source, copy = start_daemon(), start_daemon()
    source.ok('layout 1 format template="\\"{a}\\" \\\\"', "set a cmd é ", "line 2   cmd x", "layout 3 bar",
              "line 3 disk 73", "icon mail blink")
    assert run(["sh", "-c", '"$0" dump | "$0" --host "$1"', PANELCTL, copy.unix], source.unix) == SILENT
    assert copy.ok("get") == source.ok("get")
    assert run(["sh", "-c", '"$0" dump | "$0"', PANELCTL], source.unix) == SILENT
    assert copy.ok("dump") == source.ok("dump")


def test_a_slow_pipe_is_sent_as_it_comes(daemon):
    with Program([PANELCTL], environment(daemon.unix)) as program:
        program.write(b"line 1 one\nline 2 t")
        daemon.wait_rows("one")
        program.write(b"wo\nbad\n")
        program.wait_output("standard input:3: unknown command")
        assert daemon.rows() == padded("one", "two")
        program.process.stdin.close()
        assert program.wait() == 1


def complete(line):
    script = '. "$0"; COMP_LINE=$1 COMP_POINT=${#1}; _panelctl; echo "${COMPREPLY[@]}"'
    return subprocess.check_output(["bash", "-c", script, CLIENTS / "panelctl" / "panelctl.bash", line],
                                   text=True).split()


@pytest.mark.parametrize("line, offered", [
    ("panelctl --t", "--token-file --timeout"),
    ("panelctl --host [::1]:1 -t 1 la", "layout"),
    ("panelctl -t ", ""),
    ("panelctl layout net:2 b", "bar big"),
    ("panelctl layout 1 left ttl=5 overflow=b", "bounce"),
    ("panelctl icon battery ", "0 1 2 3 4"),
    ("panelctl alert door ", "info warn crit"),
    ("panelctl line 1 -", ""),
    ("panelctl pipe --", "--percent --total --value"),
    ("panelctl pipe --percent ", "1 2 3 4 --value"),
    ("panelctl pipe --value ", ""),
    ("panelctl screen ", "main"),
])
def test_completion(line, offered):
    assert complete(line) == offered.split()


def test_completion_keeps_up_with_the_daemon(daemon):
    commands = {line.split()[1] for line in daemon.ok("help")}
    assert set(complete("panelctl help ")) == commands
    assert set(complete("panelctl ")) - commands == {"show", "pipe", "screen"}
    layouts = dict(re.findall(r"layout ROW ([a-z]+) .*; takes (.*)", "\n".join(daemon.ok("help layout"))))
    assert complete("panelctl layout 1 ") == list(layouts)
    for kind, options in layouts.items():
        assert set(complete(f"panelctl layout 1 {kind} ")) == {f"{o}=" for o in re.split(", | or ", options)}
    assert complete("panelctl icon ") == re.split(", | or ", daemon.ok("help icon")[-1].split(" is ")[1])
