"""What is committed, cloned and built as a stranger would, and run with the clone gone."""
import os
import re
import shutil

import pytest

from harness.daemon import ROOT
from harness.install import files_under, run, show_a_line

JOBS = f"-j{os.cpu_count()}"


@pytest.fixture
def clone(tmp_path):
    run("git", "clone", "--quiet", f"file://{ROOT}", tmp_path / "clone")
    return tmp_path / "clone"


def test_from_a_clone(clone, tmp_path):
    prefix = tmp_path / "prefix"
    run("make", JOBS, cwd=clone)
    run("make", "install", f"PREFIX={prefix}", f"SYSCONFDIR={prefix}/etc", cwd=clone)
    assert run("git", "status", "--porcelain", cwd=clone).stdout == ""
    shutil.rmtree(clone)
    show_a_line(prefix / "bin", tmp_path, config=prefix / "etc/paneld/paneld.yaml")


def test_from_the_debian_package(clone, tmp_path):
    root = tmp_path / "root"
    nobody = {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1", "DEBEMAIL": "", "DEBFULLNAME": ""}
    run("make", "deb", cwd=clone, env=nobody)
    maintainer = run("dpkg-deb", "--field", *clone.glob("build/paneld_*.deb"), "Maintainer").stdout
    assert maintainer.endswith(f"@{os.uname().nodename}>\n")
    run("git", "config", "user.name", "R&D | Tests", cwd=clone)
    run("git", "config", "user.email", "tests@example.org", cwd=clone)
    run("make", "deb", cwd=clone, env=nobody, umask=0o077)
    [package] = clone.glob("build/paneld_*.deb")
    listing = run("dpkg-deb", "--contents", package).stdout.splitlines()
    assert {" ".join(line.split()[:2]) for line in listing} == {
        "drwxr-xr-x root/root", "-rwxr-xr-x root/root", "-rw-r--r-- root/root"}
    run("dpkg-deb", "--raw-extract", package, root)
    shutil.rmtree(clone)

    control = (root / "DEBIAN/control").read_text()
    assert "\nMaintainer: R&D | Tests <tests@example.org>\n" in control
    assert re.search(r"^Depends: .*libevent-core.*libgpiod.*libyaml", control, re.M)
    assert (root / "DEBIAN/conffiles").read_text().split() == ["/etc/paneld/feeds.yaml", "/etc/paneld/paneld.yaml"]
    assert files_under(root / "DEBIAN") == {"control", "conffiles", "md5sums", "postinst", "prerm", "postrm"}
    run("md5sum", "--check", "--quiet", "DEBIAN/md5sums", cwd=root)
    run(root / "usr/bin/paneld", "--check", "--config", root / "etc/paneld/paneld.yaml")
    show_a_line(root / "usr/bin", tmp_path)
