"""The installed package. `enable` cannot be undone, so each case has an interpreter of its own."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import fastmpn

WORK = {
    "gmpy2": "x = gmpy2.mpz(3) ** 400000; y = gmpy2.isqrt(x * (x + 2) // 7**90000) % 1000003",
    "mpmath": "mpmath.mp.dps = 60000; y = int(mpmath.exp(mpmath.mpf(1) / 3) * 10**59990) % 1000003",
    "sympy": "y = sympy.ZZ(3) ** 300000 * sympy.ZZ(7) ** 200000 % 1000003",
}
REPORT = "import json; print(json.dumps([int(y), fastmpn.stats()]))"


def python(*arguments, interpreter=sys.executable, **options):
    options.setdefault("env", {})
    return subprocess.run([interpreter, *arguments], capture_output=True, text=True, **options)


def outcome(*lines, **options):
    done = python("-W", "error::RuntimeWarning", "-c", "\n".join(lines), **options)
    assert done.returncode == 0 and not done.stderr, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("module", WORK)
def test_a_module_is_sped_up_whether_it_is_used_before_or_imported_after(module):
    load, work, enable = f"import {module}", WORK[module], "assert fastmpn.enable()"
    expected, counts = outcome("import fastmpn", load, work, REPORT)
    assert counts == {}
    warm_up = work.replace("3", "5")
    for steps in ([enable, load, work], [load, warm_up, enable, work]):
        found, counts = outcome("import fastmpn", *steps, REPORT)
        assert found == expected and counts["mpn_mul"] > 0


def test_debians_gmpy2(tmp_path):
    (tmp_path / "fastmpn").symlink_to(Path(fastmpn.__file__).parent)
    steps = ["import fastmpn, gmpy2", WORK["gmpy2"], "[gmp] = fastmpn.enable()", WORK["gmpy2"]]
    check = "assert gmp.name == gmpy2.mp_version() and gmp.path.endswith('/libgmp.so.10'), gmp"
    _, counts = outcome(*steps, check, REPORT, interpreter="/usr/bin/python3", cwd=tmp_path)
    assert counts["mpn_mul"] > 0 and counts["mpn_tdiv_qr"] > 0


def test_with_no_gmp_it_warns_and_still_reaches_one_that_comes_later():
    _, counts = outcome(
        "import fastmpn, pytest, sys",
        "sys.modules['gmpy2'] = None",
        "with pytest.warns(fastmpn.NotReachedWarning, match='gmpy2'): assert not fastmpn.enable()",
        "del sys.modules['gmpy2']; import gmpy2",
        WORK["gmpy2"],
        REPORT,
    )
    assert counts["mpn_mul"] > 0


def test_the_thread_count_can_be_changed():
    assert outcome(
        "import fastmpn, gmpy2, os",
        "def threads_after_a_product(count):",
        "    fastmpn.enable(threads=count), gmpy2.mpz(3) ** 10**7",
        "    return len(os.listdir('/proc/self/task'))",
        "print([threads_after_a_product(count) for count in (None, 1, 3)])",
    ) == [1, 1, 3]


@pytest.mark.parametrize(
    ("threads", "error"),
    [(0, ValueError), (2**40, ValueError), ("2", ValueError), (2.0, TypeError), (True, TypeError)],
)
def test_a_bad_thread_count_raises_before_anything_is_loaded(threads, error):
    with pytest.raises(error, match="threads must be"):
        fastmpn.enable(threads)
    assert "libfastmpn" not in Path("/proc/self/maps").read_text()


def test_a_script_gets_its_arguments_folder_and_status(tmp_path):
    (tmp_path / "beside.py").write_text("import gmpy2\n" + WORK["gmpy2"])
    (tmp_path / "a b.py").write_text(
        "import beside, fastmpn, sys\n"
        "print(__name__, sys.argv[1:], 'mpn_mul' in fastmpn.stats()); sys.exit(7)"
    )
    arguments = ["--threads", "--", "-m"]
    for start, folder in [([tmp_path / "a b.py"], "/"), (["-m", "a b"], tmp_path)]:
        done = python("-m", "fastmpn", "--threads", "auto", *start, *arguments, cwd=folder)
        assert (done.returncode, done.stdout) == (7, f"__main__ {arguments} True\n"), done.stderr


@pytest.mark.parametrize(
    "arguments", [[], ["missing.py"], ["--threads", "0", __file__], ["-m", "no.such_module"]]
)
def test_a_bad_command_line_gets_a_plain_message(arguments):
    done = python("-m", "fastmpn", *arguments)
    assert done.returncode == 2 and "error: " in done.stderr and "Traceback" not in done.stderr


def test_the_command_is_installed_and_its_library_is_the_one_that_is_used(tmp_path):
    script = f"import fastmpn, gmpy2; assert fastmpn.enable(); {WORK['gmpy2']}; {REPORT}"
    command = Path(sys.executable).with_name("fastmpn")
    arguments = ["run", "--stats", sys.executable, "-c", script]
    done = python(*arguments, interpreter=command, env={"HOME": str(tmp_path)})
    assert json.loads(done.stdout)[1]["mpn_mul"] > 0 and "mpn_mul " in done.stderr
