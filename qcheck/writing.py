"""The one way to write a user's file: whole or not at all, whenever the run is killed or the disk fills."""

from __future__ import annotations

import errno
import os
import stat
from contextlib import suppress


def write_whole(path: str | os.PathLike[str], data: bytes, *, replace: bool) -> None:
    """Makes the folder too. Raises OSError, which without `replace` is FileExistsError for a name that is taken.

    A replaced file keeps its permissions and the symbolic links to it. Its other hard links keep the old contents.
    """
    path = os.fspath(path)
    if replace and is_stream(path):
        return append(path, data)
    target = os.path.realpath(path) if replace else path
    folder = os.path.dirname(target) or os.curdir
    os.makedirs(folder, exist_ok=True)
    if replace and os.path.lexists(target):
        os.close(os.open(target, os.O_WRONLY))  # a rename would not ask whether the file may be written
        if not os.access(folder, os.W_OK):
            return _overwrite(target, data)
    draft = os.path.join(folder, f".qcheck-{os.urandom(8).hex()}.part")
    try:
        with open(draft, "xb") as file:
            file.write(data)
        (_replace if replace else _create)(draft, target)
    finally:
        with suppress(OSError):
            os.remove(draft)


def _replace(draft: str, target: str) -> None:
    with suppress(OSError):
        os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
    try:
        os.replace(draft, target)
    except OSError as error:
        if error.errno != errno.EBUSY:
            raise
        with open(draft, "rb") as file:  # the target is mounted on its own, as into a container
            _overwrite(target, file.read())


def _create(draft: str, target: str) -> None:
    try:
        os.link(draft, target)
    except FileExistsError:
        raise
    except OSError:  # this file system has no hard links, so the name is taken first
        open(target, "xb").close()
        os.replace(draft, target)


def _overwrite(target: str, data: bytes) -> None:
    """For a file that may be written but not renamed over. A failure leaves it empty."""
    try:
        with open(target, "wb") as file:
            file.write(data)
    except OSError:
        os.truncate(target, 0)
        raise


def append(path: str, data: bytes) -> None:
    with open(path, "ab") as file:
        file.write(data)


def is_stream(path: str) -> bool:
    """Whether it is a pipe, a device, or a name such as /dev/stdout for something that is already open."""
    if not os.path.exists(path) or os.path.isdir(path):
        return False
    path = os.path.abspath(path)
    return not os.path.isfile(path) or path.startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/"))


def identity(path: str) -> object:
    """Equal for two names of one file, through links of either kind. It need not exist yet."""
    try:
        status = os.stat(path)
    except OSError:
        return os.path.realpath(path)
    except ValueError:  # a NUL in the name
        return path
    return status.st_dev, status.st_ino
