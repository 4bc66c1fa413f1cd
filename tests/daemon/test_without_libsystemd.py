"""`make LIBSYSTEMD=no`: that build needs no libsystemd, and still passes the tests of systemd's protocols."""
import os
import shutil
import subprocess
import sys

import pytest

from harness.daemon import BUILD, ROOT, is_sanitized


@pytest.mark.skipif(is_sanitized(), reason="it reuses the objects of a plain build")
def test_the_build_without_libsystemd(tmp_path):
    shutil.copytree(BUILD / "obj", tmp_path / "obj")
    for name in "sysconfdir", "libsystemd", "sim.so":
        shutil.copy2(BUILD / name, tmp_path)
    lacking = tmp_path / "pkg-config"
    lacking.write_text('#!/bin/sh\ncase "$*" in *libsystemd*) exit 1 ;; esac\nexec pkg-config "$@"\n')
    lacking.chmod(0o755)
    env = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "PYTEST"))}
    make = ["make", "-s", "-C", ROOT, f"B={tmp_path}", f"PKG_CONFIG={lacking}", tmp_path / "paneld"]
    assert "LIBSYSTEMD=no" in subprocess.run(make, env=env, capture_output=True, text=True).stderr
    subprocess.run([*make, "LIBSYSTEMD=no"], env=env, check=True)
    assert b"libsystemd" not in subprocess.check_output(["readelf", "--dynamic", tmp_path / "paneld"])
    subprocess.run([sys.executable, "-m", "pytest", "-q", "-c", ROOT / "tests/pytest.ini",
                    ROOT / "tests/daemon/test_systemd.py"],
                   env={**env, "PANELD_BUILD": str(tmp_path)}, check=True)
