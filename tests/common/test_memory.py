import ctypes
import struct
import subprocess
import sys
from unittest import mock

import pytest

from cavalieri.common.memory import limit_memory


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS ignores the cap")
def test_an_allocation_fails_only_beyond_the_cap():
    code = """
from cavalieri.common.memory import limit_memory
limit_memory(2**27)
for size in (2**26, 2**28):
    print(len(bytearray(size)))
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout.split() == [str(2**26)]
    assert "MemoryError" in done.stderr


@pytest.mark.skipif(sys.maxsize < 2**32, reason="the offsets are those of 64-bit Windows")
def test_on_windows_the_process_joins_a_job_with_that_cap(monkeypatch):
    kernel, job, process = mock.Mock(), 2**40 + 4, 2**64 - 1
    kernel.CreateJobObjectW.return_value, kernel.GetCurrentProcess.return_value = job, process
    with monkeypatch.context() as patch:
        patch.setattr(ctypes, "WinDLL", {"kernel32": kernel}.get, raising=False)
        patch.setattr(sys, "platform", "win32")
        limit_memory(123_456)
    handle, kind, pointer, size = kernel.SetInformationJobObject.call_args.args
    # JOBOBJECT_EXTENDED_LIMIT_INFORMATION has 144 bytes: flags at 16, the process's cap at 112.
    assert ctypes.string_at(pointer, size) == struct.pack("<16xI92xQ24x", 0x500, 123_456)
    assert (handle.value, kind) == (job, 9)
    assert [h.value for h in kernel.AssignProcessToJobObject.call_args.args] == [job, process]
