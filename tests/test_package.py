import gzip
import re
import shutil
import subprocess

import pytest

from conftest import Database
from harness import ROOT, SAMPLE, TARGET, private_server


@pytest.mark.skipif(not shutil.which("dpkg-deb"), reason="needs Debian's packaging tools")
def test_package_alone_runs_the_main_job():
    subprocess.run([ROOT / "scripts" / "package"], check=True, capture_output=True)
    [package] = (TARGET / "package").glob("*.deb")
    assert "libpq5" in subprocess.check_output(["dpkg-deb", "--field", package, "Depends"], text=True)
    with private_server(start=False) as server:
        tree = server.folder / "install"
        for path in list(tree.rglob("pgbody*")):
            path.unlink()
        subprocess.run(["dpkg-deb", "--extract", package, tree], check=True)
        server.script("start")
        database = Database(server)
        database.command(tree / "usr" / "bin" / "pgbody", "import", SAMPLE, cwd="/")
        query = "SELECT count(*) FROM elements r JOIN elements f ON within(f.shape, r.shape) WHERE r.name = 'Room 347'"
        assert database.value(query + " AND f.class = 'IfcSpaceHeater'") == 3
        share = tree / "usr" / "share"
        assert b"\\-\\-model" in gzip.decompress((share / "man" / "man1" / "pgbody-import.1.gz").read_bytes())
        assert (share / "zsh" / "vendor-completions" / "_pgbody").read_text().startswith("#compdef pgbody")
        assert b"pgbody 0." in gzip.decompress((share / "man" / "man1" / "pgbody-models-drop.1.gz").read_bytes())
        notices = next(share.glob("doc/*/copyright")).read_text()
        assert re.search(r"acadrust v.*: MPL-2.0, https:", notices)
        assert all(holder in notices for holder in ["three.js authors", "Marijn Haverbeke", "Andrew Gallant"])
        sums = subprocess.check_output(["dpkg-deb", "--info", package, "md5sums"])
        subprocess.run(["md5sum", "--check", "--quiet"], input=sums, cwd=tree, check=True)
        typed = "COMP_WORDS=(pgbody imp); COMP_CWORD=1; _pgbody pgbody imp pgbody; echo $COMPREPLY"
        completions = share / "bash-completion" / "completions" / "pgbody"
        assert database.command("bash", "-c", f'source "$0"; {typed}', completions) == "import\n"
