"""Output files are written whole or not at all. Pipes, devices and open descriptors are written through."""

import errno
import os
import secrets
import shutil
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from numeric.errors import InputError
from verify.files import streams

_MOST_LINKS = 40


def check_writable(path: Path, *suffixes: str) -> None:
    """Refuse a bad destination before the work, not after it. A stream needs none of the `suffixes`."""
    with _writing(path):
        found = _status(path)
        if found and stat.S_ISDIR(found.st_mode):
            raise InputError(f"{path}: this is a folder, not a file")
        if found and (_descriptor(path) is not None or not stat.S_ISREG(found.st_mode)):
            return
        if suffixes:
            check_suffix(path, *suffixes)
        folder = path.resolve().parent if path.is_symlink() else path.parent
        if not folder.is_dir():
            raise InputError(f"{path}: there is no folder {folder}")
        if not os.access(path if found else folder, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))


def check_suffix(path: Path, *suffixes: str) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in {' or '.join(suffixes)}")


def write_whole(path: Path, data: str | bytes) -> None:
    content = data.encode() if isinstance(data, str) else data
    check_writable(path)
    with _writing(path):
        found, descriptor = _status(path), _descriptor(path)
        if descriptor is not None:
            # Opening it again would lose its place in the file, and what the shell's >> had kept.
            sys.stdout.flush()
            with open(descriptor, "wb", closefd=False) as stream:
                stream.write(content)
        elif found and not stat.S_ISREG(found.st_mode):
            path.write_bytes(content)
        elif (found and found.st_nlink > 1) or not _replace(path.resolve(), content, found):
            _overwrite(path, content)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError as error:
        streams.failures.append(error)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def _status(path: Path) -> os.stat_result | None:
    try:
        return path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None


def _descriptor(path: Path) -> int | None:
    """The open descriptor that the path leads to, as /dev/stdout leads to 1."""
    own = Path("/dev/fd").resolve()
    for _ in range(_MOST_LINKS):
        if path.name.isdecimal() and path.parent.resolve() == own:
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def _replace(target: Path, content: bytes, old: os.stat_result | None) -> bool:
    """Put a finished draft in the target's place, unless that would change its owner or is not allowed."""
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as file:
            if old:
                new = draft.stat()
                if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
                    os.chown(draft, old.st_uid, old.st_gid)
                shutil.copystat(target, draft)
                os.utime(draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        # EBUSY is a file mounted on its own, as in a container.
        if old and error.errno in (errno.EACCES, errno.EPERM, errno.EINVAL, errno.EBUSY, errno.EROFS):
            return False
        raise
    finally:
        if draft.exists():
            draft.unlink()
    return True


def _overwrite(path: Path, content: bytes) -> None:
    """Write in place. The file grows first, so that a full disk leaves what it held."""
    with path.open("r+b", buffering=0) as file:
        size = file.seek(0, os.SEEK_END)

        def write(rest: bytes) -> None:
            while rest:
                rest = rest[file.write(rest) :]
            os.fsync(file.fileno())

        try:
            write(content[size:])
        except OSError:
            file.truncate(size)
            raise
        file.seek(0)
        write(content[:size])
        file.truncate(len(content))
