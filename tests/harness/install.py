"""Runs the Makefile's installing targets, and tries out what they installed."""
import os
import subprocess

from harness.daemon import BUILD, PATIENCE, ROOT, wait_for

# A make that runs the tests would otherwise hand its options down.
ENVIRONMENT = {name: value for name, value in os.environ.items()
               if name not in ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "CFLAGS", "B")}


def run(*command, check=True, env=None, **options):
    result = subprocess.run(command, env={**ENVIRONMENT, **(env or {})}, text=True, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, **options)
    assert not check or result.returncode == 0, result.stdout
    return result


def make(*arguments, **options):
    """With the programs under test taken as they are, since other tests are running them."""
    return run("make", "--no-print-directory", "-C", ROOT, "--assume-old=all", f"B={BUILD}", *arguments,
               **options)


def files_under(root):
    return {str(path.relative_to(root)) for path in root.rglob("*") if not path.is_dir()}


def show_a_line(bindir, scratch, config=None):
    """Starts the installed daemon, sends a line with the installed panelctl, and sees it drawn."""
    sock, drawing = scratch / "paneld.sock", scratch / "drawing"
    path = config or scratch / "paneld.yaml"
    path.write_text(f"listen: {{unix: '{sock}'}}\n")
    with open(drawing, "w") as out:
        daemon = subprocess.Popen([bindir / "paneld", "--show", *([] if config else ["--config", path])],
                                  stdout=out, cwd="/")
    try:
        wait_for(lambda: run(bindir / "panelctl", "--host", sock, "line", "2", "Installed: 21°", cwd="/",
                             check=False).returncode == 0, "the daemon to answer")
        wait_for(lambda: "│Installed: 21°      │" in drawing.read_text(), drawing.read_text)
    finally:
        daemon.terminate()
    assert daemon.wait(PATIENCE) == 0
