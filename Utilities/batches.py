"""Checks C++ sources in batches, for the linters that only run a compiler's front end.

Most of the time on a source goes into the headers that nearly all sources share. So several sources are checked
together, as one translation unit. Two of them may then clash, for example by giving one name to two local functions. A
batch that fails is therefore split and checked again, and only the verdict on a single source counts as a failure.
"""

import os
import re
import subprocess
from collections import defaultdict
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# Larger batches clash more often, and the headers are already a small part of the time at this size.
BATCH_SIZE = 8

# Returns the command that checks a batch. It includes all sources but the last, and compiles the last.
CommandFor = Callable[[list[Path]], list[str]]


def make_batches(sources: Iterable[Path], group_of: Callable[[Path], str]) -> list[list[Path]]:
    """Returns batches of sources that are in one group. The largest come first, so that none is left to the end."""
    groups = defaultdict(list)
    for source in sorted(sources):
        # Two programs both define main, and vector code includes itself once for each instruction set.
        alone = re.search(r"^(main\(|LLVMFuzzerTestOneInput\(|#define HWY_TARGET_INCLUDE)", source.read_text(), re.M)
        groups[str(source) if alone else group_of(source)].append(source)
    batches = [group[at : at + BATCH_SIZE] for group in groups.values() for at in range(0, len(group), BATCH_SIZE)]
    return sorted(batches, key=lambda batch: -sum(source.stat().st_size for source in batch))


def check_batch(command_for: CommandFor, batch: list[Path]) -> int:
    """Prints what the command finds, and returns how many sources of the batch fail."""
    done = subprocess.run(command_for(batch), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if done.returncode == 0:
        return 0
    if len(batch) == 1:
        print(f"{batch[0]}:\n{done.stdout}", flush=True)
        return 1
    blamed = [source for source in batch if re.search(rf"{re.escape(str(source))}:\d+:\d+: error", done.stdout)]
    if len(blamed) in (0, len(batch)):
        blamed = batch[: len(batch) // 2]
    others = [source for source in batch if source not in blamed]
    return check_batch(command_for, blamed) + check_batch(command_for, others)


def count_failures(command_for: CommandFor, batches: list[list[Path]]) -> int:
    """Checks the batches on all cores, and returns how many sources fail."""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return sum(pool.map(lambda batch: check_batch(command_for, batch), batches))
