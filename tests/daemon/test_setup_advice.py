"""The commands that paneld-setup suggests at its end."""
import contextlib
import re
import subprocess

from harness.daemon import BUILD, wait_for
from harness.person import Machine, Person
from harness.sim import Sim


def test_they_show_text_and_then_bring_the_dashboard_back(tmp_path):
    with Sim("hd44780-20x4", "pcf8574", i2c_hz=400_000, spin=False) as sim:
        sim.publish_i2c_clock()
        with contextlib.closing(Machine(tmp_path, sim)) as pi:
            (pi.bin / "feeds.yaml").write_text(f"paneld: {pi.socket}\n")
            person = Person(pi)
            assert person.converse() == 0, person.transcript
            pi.send()
            suggested = re.findall(r"^ +sudo panelctl (.*)", person.transcript, re.M)
            assert len(suggested) == 2, person.transcript
            for words, shown in zip(suggested, ("Hello", "CPU")):
                subprocess.run([BUILD / "panelctl", "--host", pi.socket, *words.split()], check=True)
                wait_for(lambda: shown in "".join(sim.text()), sim.text)
