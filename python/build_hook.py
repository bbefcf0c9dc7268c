"""Builds the library and the command with cargo, and puts them in the wheel."""

from __future__ import annotations

import os
import platform
import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Cargo(BuildHookInterface[Any]):
    """For this machine's glibc, or with FASTMPN_GLIBC set, for that version by cargo-zigbuild."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Runs before the wheel's files are gathered."""
        if platform.system() != "Linux" or not shutil.which("cargo"):
            raise SystemExit("fastmpn needs Linux, and Rust to build it: see https://rustup.rs")
        machine, glibc = platform.machine(), os.environ.get("FASTMPN_GLIBC")
        folder = Path(self.root, os.environ.get("CARGO_TARGET_DIR", "target"))
        command, system = ["cargo", "build"], "linux"
        if glibc:
            target = f"{machine}-unknown-linux-gnu"
            command = ["cargo", "zigbuild", f"--target={target}.{glibc}"]
            folder, system = folder / target, "manylinux_" + glibc.replace(".", "_")
        command += ["--release", "--locked", "--package=fastmpn-cli"]
        subprocess.run(command, cwd=self.root, check=True)

        library, program = folder / "release/package/libfastmpn.so", folder / "release/fastmpn"
        build_data["force_include"][str(library)] = "fastmpn/libfastmpn.so"
        build_data["shared_scripts"][str(program)] = "fastmpn"
        build_data["tag"] = f"py3-none-{system}_{machine}"
        build_data["pure_python"] = False
