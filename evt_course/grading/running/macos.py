"""Confinement on macOS, by Seatbelt. It has not been run there: the canaries decide if it holds."""

import ctypes
import json
from collections.abc import Iterable
from pathlib import Path

PROFILE = """\
(version 1)
(deny default)
(deny process-info*)
(allow process-info* signal (target self))
(allow sysctl-read (sysctl-name-prefix "hw.") (sysctl-name-prefix "machdep.cpu.")
  (sysctl-name-prefix "kern.os") (sysctl-name "kern.hostname" "kern.version" "kern.usrstack64"))
(allow file-read-metadata)
(allow file-read* file-map-executable {readable})
(allow file-read* file-write* (literal "/dev/null") {scratch})
"""


def _filters(kind: str, paths: Iterable[Path]) -> list[str]:
    return [f"({kind} {json.dumps(path.as_posix(), ensure_ascii=False)})" for path in sorted(paths)]


def profile(readable: Iterable[Path], listed: Iterable[Path], scratch: Path) -> str:
    """Return the rules. What they leave out is denied, such as the network and new processes."""
    seen = "\n  ".join(_filters("subpath", readable) + _filters("literal", listed))
    return PROFILE.format(readable=seen, scratch=_filters("subpath", [scratch])[0])


def restrict(readable: Iterable[Path], listed: Iterable[Path], scratch: Path) -> None:
    """Confine this process."""
    rules, fault = profile(readable, listed, scratch).encode(), ctypes.c_char_p()
    if ctypes.CDLL(None).sandbox_init(rules, ctypes.c_uint64(0), ctypes.byref(fault)):
        raise OSError(f"Seatbelt refused the rules: {(fault.value or b'').decode()}")
