#!/usr/bin/env python3
"""Usage: scripts/web/assemble.py VERSION FOLDER, as `make web` calls it.

Prints the web page: data/web/page.html with the program, the scripts and the licences inside it.
"""
import base64
import gzip
import hashlib
import html
import re
import subprocess
import sys
from pathlib import Path

WORKER = ["files.js", "system.js", "worker.js"]
SCRIPT = ["program.js", "results.js", "inputs.js", "page.js"]

SOURCE_NOTE = """The source of this page, with that of its libraries, is pulselock-web-source.tar.gz,
which `make web-source` builds. Ask for it where you got the page."""


def read(path: Path | str) -> str:
    return Path(path).read_text(encoding="utf-8")


def script(names: list[str]) -> str:
    text = "\n".join(['"use strict";', *(read(f"data/web/{name}") for name in names)])
    if re.search(r"</script|<!--", text, re.IGNORECASE):
        sys.exit("assemble: a script holds text that would end its element: write it in two parts")
    return text


def library_notice(source: Path) -> tuple[str, str]:
    version = subprocess.run(["dpkg-parsechangelog", "-l", source / "debian/changelog", "-S", "Version"],
                             check=True, capture_output=True, text=True).stdout.strip()
    return f"{source.name} {version}, from Debian", read(source / "debian/copyright")


def notices(sources: Path) -> str:
    parts = [("This page", f"{read('data/notices.txt')}\n{SOURCE_NOTE}"), ("pulselock", read("LICENSE"))]
    parts += [library_notice(path.parent.parent) for path in sorted(sources.glob("*/debian/copyright"))]
    parts += [("wasi-libc, from Debian", read("/usr/share/doc/wasi-libc/copyright"))]
    parts += [(name, read(f"/usr/share/common-licenses/{name}")) for name in ("GPL-2", "LGPL-2.1", "Apache-2.0")]
    return "\n\n".join(f"==== {title} ====\n\n{text.strip()}" for title, text in parts).replace("\f", "")


def main(version: str, folder: Path) -> None:
    page_script = script(SCRIPT)
    parts = {
        "version": version,
        "style": read("data/report.css") + read("data/web/page.css"),
        "notices": html.escape(notices(folder / "sources"), quote=False),
        "program": base64.b64encode(gzip.compress((folder / "pulselock.wasm").read_bytes(), mtime=0)).decode(),
        "worker": script(WORKER),
        "script": page_script,
        "script_hash": "sha256-" + base64.b64encode(hashlib.sha256(page_script.encode()).digest()).decode(),
    }
    page = re.sub(r"\{\{(\w+)\}\}", lambda found: parts[found[1]], read("data/web/page.html"))
    sys.stdout.buffer.write(page.encode())


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
