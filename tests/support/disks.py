"""Small disks, for tests of what happens when one is full."""

import shutil
import subprocess
from contextlib import contextmanager
from types import SimpleNamespace

import pytest

MB = 2**20


def used_bytes(folder):
    return sum(file.stat().st_size for file in folder.iterdir())


@contextmanager
def mounted_disk(folder, size_mb):
    """A real file system, which needs the right to mount one."""
    mount = ["mount", "-t", "tmpfs", "-o", f"size={size_mb}m", "tmpfs", folder]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("a tmpfs cannot be mounted here")
    try:
        yield folder
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


@contextmanager
def reported_disk(folder, size_mb):
    """The folder is only reported to be small. SQLite's own limit on pages then enforces that."""

    def usage(_):
        return SimpleNamespace(total=size_mb * MB, free=max(size_mb * MB - used_bytes(folder), 0))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shutil, "disk_usage", usage)
        yield folder
