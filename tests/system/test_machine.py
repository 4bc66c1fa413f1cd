"""The shipped units, user and udev rules, on a real kernel. Each class is one boot, told in order."""
import contextlib
import json
import re

import pytest

from harness.daemon import ROOT, padded
from harness.recipes import read_recipes
from machine import Machine
from pins import Parallel, Serial

CONFIG = "/etc/paneld/paneld.yaml"
FEEDS = "/etc/paneld/feeds.yaml"
SOCKET = "/run/paneld/paneld.sock"


def configuration(display, **others):
    """The shipped file with another display. No repair redraws what a test waits to see redrawn."""
    shipped = (ROOT / "conf/paneld.yaml").read_text()
    sections = {"display": {**display, "repair_every": "off"}, **others}
    lines = [f"{key}: {json.dumps(value)}\n" for key, value in sections.items()]
    return "".join(lines) + shipped[shipped.index("\nstate_file:"):]


def as_user(groups, command):
    return f"systemd-run -q --wait --pipe -p User=nobody -p SupplementaryGroups={groups} {command}"


class TestParallel:
    """Enabled before the boot, on plain Debian."""

    DISPLAY = {"module": "hd44780-20x4", "bus": {"type": "gpio", "rs": 0, "e": 1, "data": [2, 3, 4, 5]},
               "backlight": {"led": "lcd:backlight"}}
    SHOWN = padded("Booted", "Over TCP", "Over the socket", "Over HTTP")

    @pytest.fixture(scope="class")
    def machine(self, tmp_path_factory):
        files = {CONFIG[1:]: configuration(self.DISPLAY, startup=["line 1 Booted"])}
        with contextlib.closing(Machine(tmp_path_factory.mktemp("gpio"), "parallel.dts", files,
                                        ["paneld"])) as it:
            it.answer()
            yield it

    @pytest.fixture(scope="class")
    def glass(self, machine):
        return Parallel(machine.trace)

    def test_the_display_is_lit_at_boot_without_a_client(self, machine, glass):
        machine.wait_equal(glass.rows, padded("Booted"))
        assert glass.levels[6] == 1
        assert machine.show("StatusText").startswith("Display online")

    def test_it_runs_unprivileged(self, machine):
        process = f"/proc/{machine.show('MainPID')}"
        status = dict(line.split(":", 1) for line in machine.run(f"cat {process}/status").splitlines())
        assert status["Uid"].split() == [machine.run("id -u paneld")] * 4 != ["0"] * 4
        for name, value in {"CapEff": 0, "CapBnd": 0, "NoNewPrivs": 1, "Seccomp": 2}.items():
            assert int(status[name], 16) == value, name
        assert machine.run("stat -c '%U:%G %a' /dev/gpiochip0") == "root:gpio 660"

    def test_lines_sent_to_the_activated_sockets_reach_the_pins(self, machine, glass):
        assert machine.run("journalctl -u paneld -o cat").count(", from systemd)") == 4
        assert machine.run("echo 'line 2 Over TCP' | nc -N 127.0.0.1 13667") == "OK"
        machine.run(as_user("paneld", "/usr/local/bin/panelctl line 3 Over the socket"))
        assert machine.run("wget -qO- --post-data 'line 4 Over HTTP' http://127.0.0.1:13668/commands") == "OK"
        assert machine.run("echo hello | nc -N 127.0.0.1 13666").startswith("connect LCDproc")
        machine.wait_equal(glass.rows, self.SHOWN)

    def test_the_socket_is_for_the_group_which_gets_nothing_else(self, machine):
        assert machine.run(f"stat -c '%G %a' {SOCKET}") == "paneld 660"
        for groups, command in (("users", "/usr/local/bin/panelctl ping"), ("paneld", "cat /dev/gpiochip0"),
                                ("paneld", "cat /run/paneld/state")):
            said, status = machine.attempt(as_user(groups, command))
            assert status and "denied" in said.lower()

    def test_the_led_is_switched(self, machine, glass):
        machine.run("panelctl backlight off")
        machine.wait_equal(lambda: glass.rows() and glass.levels[6], 0)

    def test_a_hung_daemon_is_restarted_and_its_content_comes_back(self, machine, glass):
        boot_id = machine.run("cat /proc/sys/kernel/random/boot_id")
        machine.wait_equal(lambda: machine.attempt("grep -q 'backlight off' /run/paneld/state")[1], 0)
        assert boot_id in machine.run("cat /run/paneld/state")
        assert machine.show("NRestarts") == "0"
        machine.run(f"kill -STOP {machine.show('MainPID')}")
        glass.forget()
        machine.wait_equal(glass.rows, self.SHOWN)
        assert machine.show("NRestarts") == "1"
        assert "Watchdog timeout (limit 1min)" in machine.run("journalctl -u paneld -o cat")
        assert machine.run("echo ping | nc -N 127.0.0.1 13667") == "OK"

    def test_stop_shows_the_farewell_and_frees_the_ports_and_start_brings_all_back(self, machine, glass):
        machine.run("systemctl stop paneld")
        machine.wait_equal(glass.rows, padded("paneld stopped"))
        machine.wait_equal(lambda: machine.run("netstat -ltn").count("LISTEN"), 0)
        machine.run("systemctl start paneld && panelctl ping")
        machine.wait_equal(glass.rows, self.SHOWN)

    def test_a_failed_unit_is_shown(self, machine, glass):
        machine.attempt("systemd-run --unit=backup -p OnFailure=paneld-failure@backup.service.service false")
        machine.wait_equal(lambda: "backup.service: failed" in " ".join(" ".join(glass.rows()).split()), True)
        machine.run("panelctl dismiss all")

    def test_a_clock_follows_a_step_of_the_time_at_once(self, machine, glass):
        """Its next tick is a minute away each time, so only the step can have redrawn it."""
        machine.run("date -s '2031-05-06 07:08:00' && panelctl clear")
        machine.run("""echo 'layout 1 clock format="%Y %H:%M"' | nc -N 127.0.0.1 13667""")
        machine.wait_equal(lambda: glass.rows()[0].strip(), "2031 07:08")
        machine.run("date -s '2041-05-06 11:12:00'")
        machine.wait_equal(lambda: glass.rows()[0].strip(), "2041 11:12", patience=20)


class TestDashboard:
    """With the units that the package enables, and feeds.yaml as it is installed."""

    @pytest.fixture(scope="class")
    def machine(self, tmp_path_factory):
        files = {CONFIG[1:]: configuration(TestParallel.DISPLAY), "etc/hostname": "board\n"}
        with contextlib.closing(Machine(tmp_path_factory.mktemp("feed"), "parallel.dts", files,
                                        ["paneld", "panelfeed"])) as it:
            it.answer()
            yield it

    @pytest.fixture(scope="class")
    def glass(self, machine):
        return Parallel(machine.trace)

    @staticmethod
    def wait_match(machine, glass, pattern):
        machine.wait_equal(lambda: re.fullmatch(pattern, shown := "|".join(map(str, glass.rows())), re.S)
                           and pattern or shown, pattern)

    @staticmethod
    def wait_log(machine, text):
        machine.wait_equal(lambda: text in machine.run("journalctl -u panelfeed -o cat"), True)

    def test_it_boots_to_the_dashboard_with_nothing_typed(self, machine, glass):
        self.wait_match(machine, glass, r"board +\d\d:\d\d\|no address +\|CPU .* \d+%\|RAM \d+% +Disk .*")

    def test_it_runs_unprivileged_and_sees_a_new_host_name(self, machine, glass):
        status = machine.run(f"cat /proc/{machine.show('MainPID', 'panelfeed')}/status")
        user = machine.run("id -u panelfeed")
        assert re.search(rf"^Uid:\s+{user}\s.*^CapBnd:\s+0+$.*^Seccomp:\s+2$", status, re.M | re.S)
        machine.run("hostname renamed")
        self.wait_match(machine, glass, "renamed .*")

    def test_a_reload_starts_a_command_whose_value_lives_as_long_as_panelfeed(self, machine, glass):
        machine.write(FEEDS, json.dumps({"values": {"a": {"follow": "id -un; sleep 9999"}},
                                         "show": 'layout 1 left template="{a}"'}))
        machine.run("systemctl reload panelfeed")
        machine.wait_equal(glass.rows, padded("panelfeed"))
        machine.run("sleep 20")  # longer than the 15 seconds that one renewal lasts
        assert glass.rows() == padded("panelfeed")
        process = machine.show("MainPID", "panelfeed")
        machine.run(f"kill -STOP {process}")
        self.wait_match(machine, glass, r".*\?.*")
        machine.run(f"kill -CONT {process}")
        machine.wait_equal(glass.rows, padded("panelfeed"))
        machine.write(FEEDS, "values: 7\n")
        assert machine.attempt("systemctl reload panelfeed")[1]
        assert machine.show("MainPID", "panelfeed") == process

    def test_its_commands_can_power_the_board_off_only_with_the_shipped_rule(self, machine, glass):
        machine.write(FEEDS, "values: {off: {command: systemctl poweroff, every: 1d, timeout: 5m}}\n")
        machine.run("systemctl reload panelfeed")
        self.wait_log(machine, "off: the command ended with status 1")
        machine.run("mkdir -p /etc/polkit-1/rules.d && cp /usr/local/share/doc/paneld/examples/"
                    "panelfeed-power.rules /etc/polkit-1/rules.d/ && systemctl restart polkit")
        machine.run("systemctl reload panelfeed")
        assert machine.wait_off() == 0
        assert glass.rows() == padded("paneld stopped")


class TestSerial:
    """Enabled by hand, with its device late, port 13666 taken, and another's rule for the I2C node."""

    DISPLAY = {"module": "dip204-6", "bus": {"type": "spi", "device": "/dev/spidev0.0"}}
    SHOWN = padded("Before the device", "Decoded from SPI 123")

    @pytest.fixture(scope="class")
    def machine(self, tmp_path_factory):
        files = {CONFIG[1:]: configuration(self.DISPLAY),
                 "etc/udev/rules.d/50-theirs.rules": 'SUBSYSTEM=="i2c-dev", GROUP="dialout", MODE="0660"\n'}
        with contextlib.closing(Machine(tmp_path_factory.mktemp("spi"), "serial.dts", files, [],
                                        ["modprobe.blacklist=spi_gpio"])) as it:
            it.answer()
            yield it

    @pytest.fixture(scope="class")
    def glass(self, machine):
        return Serial(machine.trace)

    def test_it_starts_without_its_device_and_without_port_13666(self, machine):
        machine.run("systemd-run --unit=LCDd nc -lk 127.0.0.1 13666")
        machine.wait_equal(lambda: ":13666" in machine.run("netstat -ltn"), True)
        machine.run("systemctl enable --now paneld")
        assert machine.show("StatusText").startswith("Display offline: /dev/spidev0.0 does not exist")
        assert "going without the lcdproc listener" in machine.run("journalctl -u paneld -p 4..4 -o cat")
        machine.run("panelctl line 1 Before the device")

    def test_a_line_sent_to_the_activated_socket_reaches_the_late_device(self, machine, glass):
        machine.run("modprobe spi-gpio")
        assert machine.run("echo 'line 2 Decoded from SPI 123' | nc -N 127.0.0.1 13667") == "OK"
        machine.wait_equal(glass.rows, self.SHOWN)
        assert machine.run("stat -c '%U:%G %a' /dev/spidev0.0") == "root:spi 660"

    def test_a_reload_takes_a_private_token_and_a_bad_one_changes_nothing(self, machine):
        process = machine.show("MainPID")
        machine.run("install -m 400 -o paneld /dev/null /etc/paneld/token && echo word >/etc/paneld/token")
        machine.write(CONFIG, configuration(self.DISPLAY, access={"token_file": "/etc/paneld/token"}))
        machine.run("systemctl reload paneld")
        machine.wait_equal(lambda: machine.run("echo ping | nc -N 127.0.0.1 13667")[:8], "ERR auth")
        machine.write(CONFIG, "display: {module: none such}\n")
        assert machine.attempt("systemctl reload paneld")[1]
        assert machine.run("printf 'auth word\\nping\\n' | nc -N 127.0.0.1 13667").split() == ["OK", "OK"]
        assert machine.show("MainPID") == process

    def test_a_bad_configuration_is_not_retried_even_for_a_client(self, machine):
        assert machine.attempt("systemctl restart paneld")[1]
        assert (machine.show("ExecMainStatus"), machine.show("ActiveState")) == ("78", "failed")
        assert machine.attempt("echo ping | nc -N 127.0.0.1 13667")[0] == ""
        assert (machine.show("ActiveState"), machine.show("NRestarts")) == ("failed", "0")
        assert machine.show("SubState", "paneld-tcp.socket") == "listening"

    def test_a_socket_is_opened_to_the_network_as_the_recipe_says(self, machine, glass):
        machine.write("/run/open", read_recipes()["Opening it to the LAN"].steps[1].replace("sudo ", ""))
        machine.write(CONFIG, configuration(self.DISPLAY, access={"allow": ["127.0.0.2"]}))
        glass.forget()
        machine.run("systemctl stop LCDd && sh -e /run/open")
        machine.wait_equal(glass.rows, self.SHOWN)
        assert machine.run("echo ping | nc -N -s 127.0.0.2 127.0.0.3 13667") == "OK"
        assert "OK" not in machine.attempt("echo ping | nc -N -s 127.0.0.4 127.0.0.3 13667")[0]
        assert machine.show("SubState", "paneld-lcdproc.socket") == "running"

    def test_i2c_stays_with_another_rule_s_group_and_opens_once_paneld_is_in_it(self, machine):
        assert machine.run("stat -c %G /dev/i2c-0") == "dialout"
        machine.write(CONFIG, 'display: {bus: {type: pcf8574, device: /dev/i2c-0}}\n'
                              "access: {allow: [127.0.0.1]}\nstate_file: /var/lib/paneld/state\n")
        machine.run("systemd-sysusers --inline 'm paneld dialout' && systemctl restart paneld")
        machine.run("panelctl line 1 Kept && panelctl sync && systemctl stop paneld")
        assert "Kept" in machine.run("cat /var/lib/paneld/state")
