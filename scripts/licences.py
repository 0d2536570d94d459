"""Fails if a crate or a package of the page may be used only under a licence that is not on the list."""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from license_expression import Licensing

ROOT = Path(__file__).resolve().parent.parent
# None of these extends to the code that uses the library. The package lists who is under which.
ALLOWED = {
    "0BSD", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "BSL-1.0", "CC0-1.0", "ISC", "MIT", "MPL-2.0",
    "NCSA", "Unicode-3.0", "Unlicense", "Zlib",
}  # fmt: skip


def is_allowed(expression: str) -> bool:
    licensing = Licensing()
    # Older crates write a choice with a slash.
    parsed = licensing.parse(expression.replace("/", " OR "))
    if parsed is None:
        return False
    truth = {term: licensing.TRUE if str(term) in ALLOWED else licensing.FALSE for term in parsed.get_symbols()}
    return bool(parsed.subs(truth, simplify=True) == licensing.TRUE)


def crates() -> Iterator[tuple[str, str]]:
    command = "cargo tree --locked --workspace --all-features --edges normal,build --prefix none --format {p}|{l}|"
    for line in subprocess.check_output(command.split(), cwd=ROOT, text=True).splitlines():
        if line:
            name, licence, _ = line.split("|")
            yield name, licence


def page_packages() -> Iterator[tuple[str, str]]:
    lock = json.loads((ROOT / "crates" / "cli" / "page" / "package-lock.json").read_text())
    for path, package in lock["packages"].items():
        if path:
            yield path.removeprefix("node_modules/"), package.get("license", "")


def main() -> None:
    dependencies = sorted({*crates(), *page_packages()})
    refused = [f"{name}: {licence or 'no licence'}" for name, licence in dependencies if not is_allowed(licence)]
    if refused:
        sys.exit("These dependencies have a licence that is not allowed:\n" + "\n".join(refused))
    print(f"The licences of all {len(dependencies)} dependencies are allowed")


if __name__ == "__main__":
    main()
