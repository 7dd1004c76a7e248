"""Confinement on Linux 5.13 and later: Landlock for files, and seccomp for everything else.

Landlock alone leaves UDP, a file's mode and, on most kernels, signals and local sockets open. So a
system call is refused unless it is listed here.
"""

import ctypes
import errno
import os
import signal
import socket
import termios
from collections.abc import Iterable, Iterator
from pathlib import Path

try:
    import pyseccomp as seccomp
except RuntimeError as error:  # the fork server goes on after an ImportError, for --unconfined
    raise ImportError("libseccomp is not installed") from error
from landlock import FSAccess, Ruleset

HARMLESS = """
brk mmap mmap2 mremap munmap mprotect madvise mincore msync mbind get_mempolicy membarrier
read readv pread64 preadv write writev pwrite64 pwritev lseek close close_range dup dup2 dup3
fsync fdatasync ftruncate fadvise64 sendfile copy_file_range pipe pipe2 eventfd2
stat lstat fstat newfstatat statx statfs fstatfs access faccessat faccessat2 readlink readlinkat
getdents getdents64 getcwd chdir fchdir umask
mkdir mkdirat rmdir unlink unlinkat rename renameat renameat2
poll ppoll select pselect6 epoll_create1 epoll_ctl epoll_wait epoll_pwait
sendto recvfrom getsockname getpeername getsockopt shutdown
futex set_robust_list set_tid_address rseq sched_yield sched_getaffinity getcpu exit exit_group
rt_sigaction rt_sigprocmask rt_sigreturn rt_sigtimedwait sigaltstack restart_syscall
alarm setitimer getitimer pause nanosleep clock_nanosleep clock_gettime clock_getres gettimeofday
time times getrusage getrlimit getrandom sysinfo uname
getpid getppid gettid getpgrp getuid geteuid getgid getegid
"""
# These succeed and do nothing, so that `shutil.copy` works.
IGNORED = "chmod fchmod fchmodat utimensat listxattr llistxattr"
FORBIDDEN = "socket fork vfork execve"  # "not permitted" tells a student more than the default
CLONE_THREAD, PR_SET_PDEATHSIG = 0x10000, 1
FCNTL = (0, 1, 2, 3, 4, 1030)  # to copy a descriptor or set its flags; F_SETOWN sends signals
IOCTL = (termios.TCGETS, termios.FIONBIO, termios.FIONREAD, termios.FIOCLEX, termios.FIONCLEX)


def _restrict_files(readable: Iterable[Path], listed: Iterable[Path], scratch: Path) -> None:
    ctypes.set_errno(0)  # the wrapper takes any earlier error for its own
    rules = Ruleset()
    for path in readable:
        below = FSAccess.READ_DIR if path.is_dir() else FSAccess(0)
        rules.allow(path, rules=FSAccess.READ_FILE | below)
    rules.allow(*listed, rules=FSAccess.READ_DIR)
    rules.allow(os.devnull, rules=FSAccess.READ_FILE | FSAccess.WRITE_FILE)
    rules.allow(scratch)
    rules.apply()


def _conditional() -> Iterator[tuple[str, seccomp.Arg]]:
    """Yield the calls that are allowed with some arguments only."""
    arg, masked, equal = seccomp.Arg, seccomp.MASKED_EQ, seccomp.EQ
    yield "clone", arg(0, masked, CLONE_THREAD, CLONE_THREAD)
    yield "socketpair", arg(1, masked, 0xF, socket.SOCK_STREAM)  # for asyncio; it reaches nobody
    yield "prlimit64", arg(0, equal, 0)
    yield from ((call, arg(0, equal, os.getpid())) for call in ("kill", "tgkill"))
    yield from (("fcntl", arg(1, equal, command)) for command in FCNTL)
    yield from (("ioctl", arg(1, equal, request)) for request in IOCTL)
    for call, at in (("open", 1), ("openat", 2)):
        # Before Linux 6.2, Landlock lets a file that is opened for reading be emptied.
        yield call, arg(at, masked, os.O_TRUNC, 0)
        yield from ((call, arg(at, masked, os.O_ACCMODE, m)) for m in (os.O_WRONLY, os.O_RDWR))


def _restrict_calls() -> None:
    calls = seccomp.SyscallFilter(seccomp.ERRNO(errno.ENOSYS))  # then libc tries an older call
    refuse = seccomp.ERRNO(errno.EPERM)
    for names, action in (
        (HARMLESS, seccomp.ALLOW),
        (IGNORED, seccomp.ERRNO(0)),
        (FORBIDDEN, refuse),
    ):
        for name in names.split():
            calls.add_rule(action, name)
    for name, condition in _conditional():
        calls.add_rule(seccomp.ALLOW, name, condition)
    calls.add_rule(refuse, "clone", seccomp.Arg(0, seccomp.MASKED_EQ, CLONE_THREAD, 0))
    calls.load()


def restrict(readable: Iterable[Path], listed: Iterable[Path], scratch: Path) -> None:
    """Confine this process, and have it killed if the grader's fork server ends first."""
    if len(os.listdir("/proc/self/task")) > 1:
        raise OSError("a library has started a thread, which would stay unconfined")
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)
    _restrict_files(readable, listed, scratch)
    _restrict_calls()
